// The example's throughput under HTTP load, as requests per second of the server's own CPU time.
const assert = require('node:assert');
const { execFileSync, spawn } = require('node:child_process');
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { AGENT, folderOf, PROJECT, row } = require('./support/harness.js');

const EXAMPLE = path.join(PROJECT, 'example-app');
const CLIENTS = 10;
const WARM_UP = 3000;
const REQUESTS = 1000;

const dir = folderOf({
  'cpu.js': `process.on('message', (message) => (message === 'end' ? process.exit() : process.send(process.cpuUsage())));`,
  'heddle.json': {
    root: EXAMPLE,
    sourceRoots: ['src', 'dist/src'],
    aspects: [{ use: 'trace', pointcut: 'execution(* *(..))' }],
  },
});

async function startShop(node, name, flags) {
  const args = ['--require', './cpu.js', ...flags, path.join(EXAMPLE, 'dist/src/main.js')];
  const env = { ...process.env, PORT: '0', DATA_DIR: path.join(dir, name) };
  const child = spawn(node, args, { cwd: dir, env, stdio: ['ignore', 'pipe', 'inherit', 'ipc'] });
  const next = (emitter, event) => new Promise((resolve) => emitter.once(event, resolve));
  const port = /:(\d+)/.exec(await next(child.stdout, 'data'))[1];
  const agent = new http.Agent({ keepAlive: true });
  const cpu = async () => {
    child.send('cpu');
    const { user, system } = await next(child, 'message');
    return (user + system) / 1e6;
  };
  return {
    async rate(count) {
      const start = await cpu();
      let left = count;
      const client = async () => {
        while (left-- > 0) {
          const request = http.get({ host: '127.0.0.1', port, agent, path: `/users/${1 + (left % 50)}/invoice` });
          const response = await next(request, 'response');
          assert.equal(response.statusCode, 200);
          await next(response.resume(), 'end');
        }
      };
      await Promise.all(Array.from({ length: CLIENTS }, client));
      return count / ((await cpu()) - start);
    },
    stop() {
      agent.destroy();
      child.send('end');
      return next(child, 'exit');
    },
  };
}

exports.load = async (node, major, rounds) => {
  const shops = [await startShop(node, 'plain', []), await startShop(node, 'traced', AGENT)];
  const best = [0, 0];
  try {
    for (const shop of shops) await shop.rate(WARM_UP);
    for (let round = 0; round < rounds * 2; round++) {
      for (const [index, shop] of shops.entries()) best[index] = Math.max(best[index], await shop.rate(REQUESTS));
    }
  } finally {
    await Promise.all(shops.map((shop) => shop.stop()));
  }
  const traces = path.join(dir, 'heddle-traces');
  const { methods } = JSON.parse(
    execFileSync(process.execPath, [path.join(PROJECT, 'dist/cli/main.js'), 'top', traces, '--json']),
  );
  assert.equal(
    methods.find(({ name }) => name.endsWith('UserController.invoice')).calls,
    WARM_UP + rounds * 2 * REQUESTS,
  );
  fs.rmSync(traces, { recursive: true });
  row('the example under load, every method traced', best[1], '/s', {
    peer: best[0],
    peerName: 'the plain run',
    limit: major < 24 ? undefined : 0.9,
    isFloor: true,
  });
};
