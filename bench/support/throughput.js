// Puts servers under HTTP load in turns, and gives their requests per second of their own CPU time.
const assert = require('node:assert');
const { spawn } = require('node:child_process');
const http = require('node:http');
const path = require('node:path');
const { folderOf } = require('./harness.js');

const CLIENTS = 10;
const CPU_PRELOAD = path.join(
  folderOf({
    'cpu.js': `process.on('message', (message) => (message === 'end' ? process.exit() : process.send(process.cpuUsage())));`,
  }),
  'cpu.js',
);

const next = (emitter, event) => new Promise((resolve) => emitter.once(event, resolve));

/** The server must print `:PORT`. */
async function startServer(node, { args, cwd, env }, pathOf) {
  const options = { cwd, env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'inherit', 'ipc'] };
  // A server idles while the others have their turn. V8 would then collect, and throw its optimised code away.
  const child = spawn(node, ['--no-memory-reducer', '--require', CPU_PRELOAD, ...args], options);
  const port = /:(\d+)/.exec(await next(child.stdout, 'data'))[1];
  const cpu = async () => {
    child.send('cpu');
    const { user, system } = await next(child, 'message');
    return (user + system) / 1e6;
  };
  return {
    async rate(count) {
      const agent = new http.Agent({ keepAlive: true });
      const start = await cpu();
      let left = count;
      const client = async () => {
        while (left-- > 0) {
          const response = await next(http.get({ host: '127.0.0.1', port, agent, path: pathOf(left) }), 'response');
          assert.equal(response.statusCode, 200);
          await next(response.resume(), 'end');
        }
      };
      await Promise.all(Array.from({ length: CLIENTS }, client));
      const rate = count / ((await cpu()) - start);
      agent.destroy();
      return rate;
    },
    async stop() {
      child.send('end');
      assert.equal(await next(child, 'exit'), 0);
    },
  };
}

/** Each server's best rate, by its name. Each has answered `warmUp + rounds * requests` requests in the end. */
async function ratesOf(node, contenders, { pathOf, warmUp, requests, rounds }) {
  const servers = [];
  try {
    for (const [name, contender] of Object.entries(contenders))
      servers.push({ name, rates: [], ...(await startServer(node, contender, pathOf)) });
    for (const server of servers) await server.rate(warmUp);
    for (let round = 0; round < rounds; round++) {
      for (const server of servers) server.rates.push(await server.rate(requests));
    }
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
  }
  return Object.fromEntries(servers.map(({ name, rates }) => [name, Math.max(...rates)]));
}

module.exports = { ratesOf };
