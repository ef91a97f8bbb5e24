const { spawn, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { AGENT, createApp } = require('../../support/app.js');

const SERVICE = `exports.Service = class Service {
  work(value) {}
};`;

/**
 * An app whose `service.work()` is logged as JSON. `signal(name)` in it makes the file that `until` waits for,
 * and keeps the app alive until its reader reads.
 */
function loggedApp(script, options = {}, use = 'log') {
  return createApp({
    'service.js': SERVICE,
    'app.js': `const fs = require('node:fs');
      const service = new (require('./service.js').Service)();
      function signal(name) {
        fs.writeFileSync(name, '');
        const timer = setInterval(() => fs.existsSync('output') && clearInterval(timer), 10);
      }
      ${script}`,
    'heddle.json': {
      aspects: [
        { use, pointcut: 'within(Service)', options: use === 'log' ? { format: 'json', ...options } : options },
      ],
    },
  });
}

async function until(dir, name) {
  while (!fs.existsSync(path.join(dir, name))) await sleep(10);
}

/** Appends stdin to `output` once the file `read` exists, 4 KB at a time with a pause of `argv[1]` ms after each. */
const READER = `const fs = require('node:fs');
  const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  while (!fs.existsSync('read')) pause(10);
  const out = fs.openSync('output', 'a');
  const bytes = Buffer.alloc(Number(process.argv[1]) ? 4096 : 65536);
  for (let length; (length = fs.readSync(0, bytes)) > 0; pause(Number(process.argv[1]))) {
    fs.writeSync(out, bytes, 0, length);
  }`;

/**
 * Starts the app with stdout and stderr on one 'pipe' or 'socket', whose reader is stuck until `read()`.
 * That resolves with the lines. `exited` resolves with the app's exit code.
 */
function startBehind(kind, dir, pauseMs = 0) {
  const fifo = path.join(dir, 'fifo');
  let ends;
  if (kind === 'pipe') {
    spawnSync('mkfifo', [fifo]);
    const both = fs.openSync(fifo, 'r+');
    ends = [fs.openSync(fifo, 'r'), fs.openSync(fifo, 'w')];
    fs.closeSync(both);
  }
  const reader = spawn(process.execPath, ['-e', READER, `${pauseMs}`], {
    cwd: dir,
    stdio: [ends?.[0] ?? 'pipe', 'ignore', 'inherit'],
  });
  const end = ends?.[1] ?? reader.stdin;
  const app = spawn(process.execPath, ['--require', AGENT, 'app.js'], { cwd: dir, stdio: ['ignore', end, end] });
  if (ends) ends.forEach((descriptor) => fs.closeSync(descriptor));
  else reader.stdin.destroy();
  const exited = new Promise((resolve) => app.on('exit', resolve));
  const ended = new Promise((resolve) => reader.on('exit', resolve));
  async function read() {
    fs.writeFileSync(path.join(dir, 'read'), '');
    await ended;
    return fs.readFileSync(path.join(dir, 'output'), 'utf8').split('\n').slice(0, -1);
  }
  return { exited, read, kill: () => [app, reader].forEach((child) => child.kill('SIGKILL')) };
}

function range(length) {
  return [...Array(length).keys()];
}

/** The first argument of each logged call. Throws if a line that begins like one is not whole. */
function logged(lines) {
  return lines.filter((line) => line.startsWith('{"name"')).map((line) => JSON.parse(line).args[0]);
}

module.exports = { logged, loggedApp, range, startBehind, until };
