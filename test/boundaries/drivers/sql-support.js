const { expect } = require('chai');
const { createApp } = require('../../support/app.js');
const { traced, tracing } = require('../support.js');

/**
 * Serves 200 requests at once. Each makes two queries in a row in one of the driver's `styles`, and names its own
 * number in them. A style is `(text, done) => {}`.
 */
const INTERLEAVED = `const http = require('node:http');
function answer(response, value) {
  response.end(String(value));
}
module.exports = (styles, close) => {
  const server = http.createServer(function handle(request, response) {
    const id = request.url.slice(1);
    const ask = styles[id % styles.length];
    ask('select 1 as first' + id, () => {
      ask('select 2 as second' + id, (row) => answer(response, row['second' + id]));
    });
  });
  require('./client.js')(server, close);
};`;

const CLIENT = `const http = require('node:http');
module.exports = (server, close) => server.listen(0, '127.0.0.1', async () => {
  const get = (id) => new Promise((resolve) => {
    const options = { host: '127.0.0.1', port: server.address().port, path: '/' + id, agent: false };
    http.get(options, (response) => response.once('data', resolve));
  });
  const answers = await Promise.all(Array.from({ length: 200 }, (_, id) => get(id)));
  console.log(answers.join(''));
  server.close();
  await close();
});`;

const below = (node) => node.children.flatMap((child) => [child, ...below(child)]);

/** Runs an app with and without the agent. `link` makes its packages resolvable. */
function tracedQueries(files, link, options) {
  const dir = createApp({ 'heddle.json': tracing(), 'interleaved.js': INTERLEAVED, 'client.js': CLIENT, ...files });
  link(dir);
  const outcome = traced(dir, options);
  return { ...outcome, queries: outcome.nodes.filter(({ kind }) => kind === 'query') };
}

function expectEachUnderItsRequest({ stdout, messages, nodes }, system) {
  expect(messages.join('\n')).not.to.match(/cannot|left out/);
  expect(stdout).to.include('2'.repeat(200));
  const requests = nodes.filter(({ kind }) => kind === 'request');
  expect(requests).to.have.length(200);
  for (const request of requests) {
    const id = request.url.slice(1);
    const own = below(request).filter(({ name }) => / as (first|second)\d|\.answer$/.test(name));
    const names = [`select ? as first${id}`, `select ? as second${id}`, 'interleaved.answer'];
    expect(own.map(({ name }) => name)).to.have.members(names);
    for (const query of own.filter(({ kind }) => kind === 'query')) expect(query).to.include({ system, rows: 1 });
  }
}

/** The first query of each request tells its wait, and in each style some request has had to wait. */
function expectWaits({ queries }, styles) {
  const firsts = queries.filter(({ name }) => name.includes(' as first'));
  for (let style = 0; style < styles; style++) {
    const waits = firsts.filter(({ name }) => /\d+$/.exec(name)[0] % styles === style).map(({ queued }) => queued);
    expect(Math.max(...waits), `style ${style}`).to.be.above(0);
  }
}

module.exports = { below, expectEachUnderItsRequest, expectWaits, tracedQueries };
