const { spawn, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { expect } = require('chai');

const PROJECT = path.resolve(__dirname, '../..');
const AGENT = path.join(PROJECT, 'agent/index.js');
const NODE_MAJOR = Number(process.versions.node.split('.')[0]);

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'heddle-test-')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

/** An aspect that prints `> type.method` to stderr for each call; `hits` of a run collects them. */
const SPY = `exports.before = ({ signature }) => {
  process._rawDebug('> ' + signature.declaringTypeName + '.' + signature.name);
};`;

/** Writes files into a folder. A value that is neither a string nor a buffer is saved as JSON. */
function writeFiles(dir, files) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(dir, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
    fs.writeFileSync(file, isRaw ? content : JSON.stringify(content, null, 2));
  }
}

/** Makes `heddle`, or packages that this project has installed, resolvable from an app's folder. */
function linkPackages(dir, names) {
  for (const name of names) {
    const link = path.join(dir, 'node_modules', name);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(name === 'heddle' ? PROJECT : path.join(PROJECT, 'node_modules', name), link, 'junction');
  }
}

/** A new app folder with these files, `spy.cjs`, and links to `packages`. */
function createApp(files, packages = []) {
  const dir = fs.mkdtempSync(path.join(scratch, 'app-'));
  writeFiles(dir, { 'spy.cjs': SPY, ...files });
  linkPackages(dir, packages);
  return dir;
}

/** A configuration that puts the spy on a pointcut. */
function spyOn(pointcut, rest = {}) {
  return { aspects: [{ use: './spy.cjs', pointcut }], ...rest };
}

/** Extra certificates would only slow each start, since the tests stay on loopback. */
function environment(env) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(HEDDLE_|OTEL_|NO_COLOR|FORCE_COLOR|NODE_EXTRA_CA_CERTS)/.test(name),
  );
  return { ...Object.fromEntries(inherited), ...env };
}

function outcome(status, signal, stdout, stderr) {
  const lines = stderr.split('\n');
  const hits = lines.filter((line) => line.startsWith('> ')).map((line) => line.slice(2));
  const messages = lines.filter((line) => line.startsWith('heddle:'));
  return { status, signal, stdout, stderr, hits, messages };
}

function nodeArguments({ args = ['app.js'], agent = ['--require', AGENT] }) {
  return [...(agent || []), ...args];
}

/** Runs Node in `dir` to its end. Options: `args`, `env`, `input`, and `agent` (false for a plain run). */
function run(dir, options = {}) {
  const { status, signal, stdout, stderr, error } = spawnSync(process.execPath, nodeArguments(options), {
    cwd: dir,
    env: environment(options.env),
    input: options.input,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    timeout: 55_000,
  });
  if (error) throw error;
  return outcome(status, signal, stdout, stderr);
}

/**
 * Starts Node in `dir`, as `user` (`{ uid, gid }`) if that is given.
 * `waitFor(regex)` resolves once stdout or stderr matches, `exited` with the outcome.
 */
function start(dir, options = {}) {
  const child = spawn(process.execPath, nodeArguments(options), {
    cwd: dir,
    env: environment(options.env),
    ...options.user,
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
      child.emit('output');
    });
  }
  const exited = new Promise((resolve) => {
    child.on('close', (status, signal) => resolve(outcome(status, signal, output.stdout, output.stderr)));
  });
  const waitFor = (pattern) =>
    new Promise((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(output.stdout) ?? pattern.exec(output.stderr);
        if (!match) return;
        child.off('output', look);
        resolve(match);
      };
      child.on('output', look);
      exited.then(() => reject(new Error(`ended before printing ${pattern}:\n${output.stdout}${output.stderr}`)));
      look();
    });
  return { child, output, exited, waitFor };
}

/** Runs the app with and without the agent, asserts the same stdout and ending, and returns the woven run. */
function runUnchanged(dir, options = {}) {
  const plain = run(dir, { ...options, agent: false });
  const woven = run(dir, options);
  expect(plain.stdout, `the app prints nothing to compare:\n${plain.stderr}`).not.to.equal('');
  expect(woven.stdout, woven.stderr).to.equal(plain.stdout);
  expect([woven.status, woven.signal], woven.stderr).to.deep.equal([plain.status, plain.signal]);
  return woven;
}

/** Compiles the TypeScript project in `dir` with this project's `tsc`. */
function compile(dir, compilerOptions = {}) {
  const defaults = { rootDir: 'src', outDir: 'dist', target: 'es2022', module: 'nodenext', sourceMap: true, types: [] };
  writeFiles(dir, { 'tsconfig.json': { compilerOptions: { ...defaults, ...compilerOptions }, include: ['src'] } });
  const tsc = path.join(PROJECT, 'node_modules/typescript/bin/tsc');
  const result = run(dir, { agent: false, args: [tsc, '--noCheck'] });
  expect(result.status, result.stdout + result.stderr).to.equal(0);
}

module.exports = {
  AGENT,
  NODE_MAJOR,
  PROJECT,
  compile,
  createApp,
  linkPackages,
  run,
  runUnchanged,
  spyOn,
  start,
  writeFiles,
};
