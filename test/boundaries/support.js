const { expect } = require('chai');
const { heddle, jsonLines } = require('../recording/support.js');
const { createApp, runUnchanged } = require('../support/app.js');

/** A configuration that records requests, and every function of the app but those of `client.js`. */
function tracing(options = {}) {
  const entry = { use: 'trace', pointcut: 'within(*)', options: { requests: true, ...options } };
  return { exclude: ['client.js'], aspects: [entry] };
}

/** The nodes of a folder's recording, as the JSON export has them, in the order of their beginnings. */
function nodesIn(dir) {
  const { stdout, stderr, status } = heddle(['export', 'heddle-traces'], { cwd: dir });
  expect(status, stderr).to.equal(0);
  const numberOf = ({ id }) => Number(id.split('-').at(-1));
  const nodes = jsonLines(stdout).sort((a, b) => numberOf(a) - numberOf(b));
  for (const node of nodes) node.children = nodes.filter(({ parent }) => parent === node.id);
  return nodes;
}

/** `GET /a 200 [app.find [select ?]]` */
function outline({ name, status, children }) {
  const below = children.length > 0 ? ` [${children.map(outline).join(', ')}]` : '';
  return `${name.replace(/:\d+\//, '/')}${status === undefined ? '' : ` ${status}`}${below}`;
}

/** Runs an app with and without the agent, which must print the same. `requests` are the outlines of its requests. */
function traced(files, { packages, ...options } = {}) {
  const dir = typeof files === 'string' ? files : createApp({ 'heddle.json': tracing(), ...files }, packages);
  const outcome = runUnchanged(dir, options);
  const nodes = nodesIn(dir);
  return { ...outcome, dir, nodes, requests: nodes.filter(({ kind }) => kind === 'request').map(outline) };
}

/** For `client.js`: asks a server for each path in turn, prints the answers, and closes it. */
const CLIENT = `module.exports = (server, paths) => server.listen(0, '127.0.0.1', async () => {
  for (const path of paths) {
    const [address, init] = [path].flat();
    const response = await fetch('http://127.0.0.1:' + server.address().port + address, init);
    console.log(response.status, await response.text());
  }
  server.close();
  server.closeAllConnections();
});`;

module.exports = { CLIENT, nodesIn, outline, traced, tracing };
