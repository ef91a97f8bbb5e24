const fs = require('node:fs');
const path = require('node:path');
const { PROJECT, createApp, start } = require('../support/app.js');

// Optimising PostgreSQL's WebAssembly takes longer than these tests run.
const QUICK_START = '--liftoff-only';

/** A copy of the built example with these files added, so that no test writes into the checkout. */
function copyExample(files = {}) {
  const dir = createApp(files, ['heddle', 'express', '@electric-sql/pglite']);
  fs.cpSync(path.join(PROJECT, 'example-app'), dir, {
    recursive: true,
    filter: (file) => path.basename(file) !== 'heddle-traces',
  });
  return dir;
}

/** Starts the shop on a free port. `send` gives an answer's status, headers and body; `close` the run's outcome. */
async function openShop(dir, { env, agent } = {}) {
  const { child, output, exited, waitFor } = start(dir, {
    args: [QUICK_START, 'dist/src/main.js'],
    env: { PORT: '0', ...env },
    agent,
  });
  const [url] = await waitFor(/http:\/\/127\.0\.0\.1:\d+(?=\n)/);
  return {
    output,
    waitFor,
    async send(method, route, body, headers) {
      const response = await fetch(url + route, {
        method,
        headers: { 'content-type': 'application/json', ...headers },
        body: JSON.stringify(body),
      });
      const text = await response.text();
      const { date: _date, ...stableHeaders } = Object.fromEntries(response.headers);
      return { status: response.status, headers: stableHeaders, body: text && JSON.parse(text) };
    },
    close() {
      child.kill('SIGTERM');
      return exited;
    },
  };
}

module.exports = { QUICK_START, copyExample, openShop };
