// Runs contenders in processes of their own, in turns, and keeps the best of each.
const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const PROJECT = path.resolve(__dirname, '../..');
const AGENT = ['--require', path.join(PROJECT, 'agent/index.js')];

/** Node would read the extra certificates at each start, which adds to the plain run and flatters every ratio. */
const ENV = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'heddle-bench-')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

/** A new folder with these files, from which the packages in `modules` can be required. */
function folderOf(files, modules = path.join(PROJECT, 'node_modules')) {
  const dir = fs.mkdtempSync(path.join(scratch, 'app-'));
  fs.symlinkSync(modules, path.join(dir, 'node_modules'));
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return dir;
}

/** Runs `app.js`, under the agent if there is a configuration, and gives the JSON that it prints. */
function runOnce(node, dir, { config, args = [], flags = [] }) {
  if (config) fs.writeFileSync(path.join(dir, 'heddle.json'), JSON.stringify(config));
  const options = { cwd: dir, env: ENV, encoding: 'utf8' };
  const { status, stdout, stderr } = spawnSync(node, [...flags, ...(config ? AGENT : []), 'app.js', ...args], options);
  if (status !== 0) throw new Error(`a contender failed:\n${stderr}`);
  return JSON.parse(stdout);
}

/** Each contender's lowest `cost`. Its `check` must throw unless the run really did the work. It may have its own `dir`. */
function bestOf(rounds, node, dir, contenders) {
  const best = {};
  for (let round = 0; round < rounds; round++) {
    for (const [name, contender] of Object.entries(contenders)) {
      const result = runOnce(node, contender.dir ?? dir, contender);
      contender.check(result);
      best[name] = Math.min(best[name] ?? Infinity, result.cost);
    }
  }
  return best;
}

/** What a command of Heddle's prints with `--json`. */
function heddleJson(...args) {
  const command = [path.join(PROJECT, 'dist/cli/main.js'), ...args, '--json'];
  return JSON.parse(execFileSync(process.execPath, command, { stdio: 'pipe', maxBuffer: 1 << 28 }));
}

/** A line of the table. With a `limit`, the ratio must not be above it by more than a tenth, or with `isFloor` not below it. */
function row(name, value, unit, { peer, peerName, limit, isFloor } = {}) {
  const ratio = peer === undefined ? undefined : value / peer;
  const isMissed = limit !== undefined && (isFloor ? ratio < limit : ratio > limit * 1.1);
  if (isMissed) process.exitCode = 1;
  const verdict = limit === undefined ? '' : `  ${isMissed ? 'MISSES' : 'meets'} ${limit}`;
  const comparison = ratio === undefined ? '' : `${ratio.toFixed(2).padStart(7)} × ${peerName}`;
  console.log(
    `  ${name.padEnd(50)}${value.toFixed(value < 100 ? 1 : 0).padStart(8)} ${unit.padEnd(6)}${comparison}${verdict}`,
  );
}

module.exports = { AGENT, bestOf, folderOf, heddleJson, PROJECT, row, runOnce };
