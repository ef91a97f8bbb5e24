// Runs real npm packages plainly, under probes and under shells. Compares what they print, and the functions that
// Heddle saw with those that V8 says ran.
// Usage: npm run real-programs [-- --quick] [-- --missed] [-- NAME...]
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { functionsThatRan, missedOf } = require('./coverage.js');
const PACKAGES = require('./packages.json');

const PROJECT = path.resolve(__dirname, '../..');
const FOLDER = path.join(PROJECT, '.ci/real-programs');
const OUTPUT = path.join(FOLDER, 'output');
const EVERYTHING = { pointcut: 'execution(* *(..))', joinPoints: ['method', 'closure', 'constructor', 'accessor'] };
const LEAST_REACH = 0.97;

/** Each of these programs needs only the package of its name. */
const QUICK_PACKAGES = ['bluebird', 'express', 'markdown-it', 'postcss', 'rxjs', 'yaml'];

function install(names) {
  const manifest = path.join(FOLDER, 'package.json');
  const installed = fs.existsSync(manifest) ? JSON.parse(fs.readFileSync(manifest, 'utf8')).installed : {};
  if (names.every((name) => installed?.[name] === PACKAGES[name])) return;
  const dependencies = Object.fromEntries(names.map((name) => [name, PACKAGES[name]]));
  fs.mkdirSync(FOLDER, { recursive: true });
  fs.writeFileSync(manifest, JSON.stringify({ private: true, dependencies }));
  const command = 'npm install --package-lock --ignore-scripts --no-audit --no-fund --loglevel error';
  const { status } = spawnSync(command, { cwd: FOLDER, shell: true, stdio: ['ignore', 'ignore', 'inherit'] });
  if (status !== 0) throw new Error(`"${command}" failed in ${FOLDER}`);
  fs.writeFileSync(manifest, JSON.stringify({ private: true, dependencies, installed: dependencies }));
}

function installedPackages() {
  const { packages } = JSON.parse(fs.readFileSync(path.join(FOLDER, 'package-lock.json'), 'utf8'));
  return [...new Set(Object.keys(packages).map((folder) => folder.split('node_modules/').at(-1)))].filter(Boolean);
}

function node(program, flags, variables) {
  const args = ['--require', path.join(__dirname, 'loopback.cjs'), '--test-reporter=tap', ...flags, program];
  const env = { ...process.env, ...variables };
  const options = { cwd: FOLDER, env, encoding: 'utf8', maxBuffer: 1 << 28, timeout: 300_000 };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
  return { status, stderr, lines: stdout.split('\n').filter((line) => !line.includes('duration_ms')) };
}

function nodeWoven(program, entries) {
  const config = path.join(FOLDER, 'heddle.json');
  const aspects = entries.map((entry) => ({ ...entry, ...EVERYTHING }));
  fs.writeFileSync(config, JSON.stringify({ dependencies: installedPackages(), aspects }));
  return node(program, ['--require', path.join(PROJECT, 'agent')], { HEDDLE_CONFIG: config });
}

function readJson(file) {
  return fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : undefined;
}

function runPlainly(program) {
  const coverage = path.join(OUTPUT, 'coverage');
  const outcome = node(program, [], { NODE_V8_COVERAGE: coverage });
  return { ...outcome, ran: outcome.status === 0 ? functionsThatRan(coverage, fs.realpathSync(FOLDER)) : [] };
}

function runUnderShells(program) {
  const [advised, log] = ['advised.json', 'calls.log'].map((name) => path.join(OUTPUT, name));
  const outcome = nodeWoven(program, [
    { use: path.join(__dirname, 'pass-through.cjs'), options: { file: advised } },
    { use: 'log', options: { file: log } },
  ]);
  const hasLogged = fs.existsSync(log) && fs.statSync(log).size > 0;
  return { ...outcome, mode: 'shells', seen: (hasLogged && readJson(advised)) || [] };
}

/** `stats` tells only names, so a function counts only if the run under shells has told its place. */
function runUnderProbes(program, advised) {
  const stats = path.join(OUTPUT, 'stats.json');
  const outcome = nodeWoven(program, [
    { use: 'stats', options: { file: stats, every: 300_000 } },
    { use: 'trace', options: { dir: path.join(OUTPUT, 'traces') } },
  ]);
  const names = new Set(readJson(stats)?.methods.map(({ name }) => name));
  return { ...outcome, mode: 'probes', seen: advised.filter(({ name }) => names.has(name)) };
}

function faultOf(plain, { mode, lines, status, stderr, missed }) {
  const length = Math.max(plain.lines.length, lines.length);
  const line = Array.from({ length }).findIndex((_, index) => plain.lines[index] !== lines[index]);
  if (line >= 0)
    return `line ${line + 1} differs:\n  plain: ${plain.lines[line]}\n  ${mode}: ${lines[line]}\n${stderr}`;
  if (status !== 0) return `under ${mode} it ends with ${status}:\n${stderr}`;
  const reach = 1 - missed.length / plain.ran.length;
  if (!(reach >= LEAST_REACH)) return `${mode} saw under ${LEAST_REACH * 100}%; --missed lists the rest\n${stderr}`;
  return /^heddle: cannot (edit|weave all of) .*/m.exec(stderr)?.[0];
}

function reachOf({ ran }, { missed }) {
  const seen = ran.length - missed.length;
  return `${seen.toLocaleString('en')} (${(Math.floor((1000 * seen) / ran.length) / 10).toFixed(1)}%)`;
}

/** Prints a program's row, and gives its faults. */
function check({ file, name }, listsMissed) {
  const program = `programs/${file}`;
  fs.rmSync(OUTPUT, { recursive: true, force: true });
  fs.mkdirSync(OUTPUT);
  const plain = runPlainly(program);
  if (plain.status !== 0) return [`${name} fails without Heddle:\n${plain.lines.slice(-20).join('\n')}${plain.stderr}`];
  const shells = runUnderShells(program);
  const probes = runUnderProbes(program, shells.seen);
  fs.rmSync(OUTPUT, { recursive: true });

  const runs = [probes, shells].map((run) => ({ ...run, missed: missedOf(plain.ran, run.seen) }));
  const faults = runs.flatMap((run) => faultOf(plain, run) ?? []);
  const calls = shells.seen.reduce((sum, one) => sum + one.calls, 0);
  const reaches = runs.map((run) => reachOf(plain, run));
  printRow(name, plain.ran.length, ...reaches, calls, faults.length > 0 ? 'FAILED' : 'identical');
  for (const note of plain.lines.filter((line) => line.startsWith('not compared: '))) console.log(`  ${note}`);
  for (const { mode, missed } of listsMissed ? runs : []) {
    for (const one of missed) console.log(`  ${mode} missed ${path.relative(FOLDER, one.places[0])} ${one.name}`);
  }
  return faults;
}

function printRow(name, ...cells) {
  console.log(name.padEnd(20) + cells.map((cell) => cell.toLocaleString('en').padStart(16)).join(''));
}

function main() {
  const options = { quick: { type: 'boolean' }, missed: { type: 'boolean' } };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const all = fs.readdirSync(path.join(__dirname, 'programs')).map((file) => ({ file, name: path.parse(file).name }));
  const unknown = positionals.find((name) => !all.some((one) => one.name === name));
  if (unknown) throw new Error(`no program is called ${unknown}; there are ${all.map(({ name }) => name).join(', ')}`);
  const names = positionals.length > 0 ? positionals : values.quick ? QUICK_PACKAGES : all.map(({ name }) => name);
  install(names.every((name) => QUICK_PACKAGES.includes(name)) ? QUICK_PACKAGES : Object.keys(PACKAGES));
  fs.cpSync(path.join(__dirname, 'programs'), path.join(FOLDER, 'programs'), { recursive: true });

  printRow('program', 'functions ran', 'seen by probes', 'seen by shells', 'calls', 'result');
  for (const program of all.filter(({ name }) => names.includes(name))) {
    for (const fault of check(program, values.missed)) {
      console.log(fault);
      process.exitCode = 1;
    }
  }
}

main();
