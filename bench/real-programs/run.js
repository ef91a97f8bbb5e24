// Runs real npm packages twice, plainly and with every function woven, and compares what they print.
// Usage: npm run real-programs [-- --quick] [-- NAME...]
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');
const PACKAGES = require('./packages.json');

const PROJECT = path.resolve(__dirname, '../..');
const FOLDER = path.join(PROJECT, '.ci/real-programs');
const EVERYTHING = 'execution(* *(..))';

/** Each of these programs needs only the package of its name. */
const QUICK_PACKAGES = ['express', 'markdown-it', 'postcss', 'rxjs', 'yaml'];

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

function node(program, flags) {
  const args = ['--require', path.join(__dirname, 'loopback.cjs'), '--test-reporter=tap', ...flags, program];
  const env = { ...process.env, HEDDLE_CONFIG: path.join(FOLDER, 'heddle.json') };
  const options = { cwd: FOLDER, env, encoding: 'utf8', maxBuffer: 1 << 28, timeout: 300_000 };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
  return { status, stderr, lines: stdout.split('\n').filter((line) => !line.includes('duration_ms')) };
}

function nodeWoven(program) {
  const [counts, log] = ['counts.jsonl', 'calls.log'].map((name) => path.join(FOLDER, name));
  const aspects = [
    { use: path.join(__dirname, 'pass-through.cjs'), pointcut: EVERYTHING, options: { file: counts } },
    { use: 'log', pointcut: EVERYTHING, options: { file: log } },
  ];
  fs.writeFileSync(path.join(FOLDER, 'heddle.json'), JSON.stringify({ dependencies: installedPackages(), aspects }));
  for (const file of [counts, log]) fs.writeFileSync(file, '');
  const outcome = node(program, ['--require', path.join(PROJECT, 'agent')]);
  const [saved] = fs.readFileSync(counts, 'utf8').split('\n');
  const logSize = fs.statSync(log).size;
  fs.rmSync(log);
  return { ...outcome, logSize, functions: 0, calls: 0, ...(saved && JSON.parse(saved)) };
}

/** How many functions the messages say could not be woven, or not for every call. */
function reportedIn(stderr) {
  // Heddle's own copies of `debug` and `ms` load before it, and are listed by name like the programs' copies.
  const messages = stderr.replace(/.*loaded without Heddle.*/g, '');
  const lists = [...messages.matchAll(/^heddle: cannot (?:weave|advise .*? of) (.*?)(?: and (\d+) more)? \(\S+\): /gm)];
  return lists.reduce((sum, [, names, more]) => sum + names.split(', ').length + Number(more ?? 0), 0);
}

function faultOf(plain, woven) {
  if (plain.status !== 0) return `it fails without Heddle:\n${plain.lines.slice(-20).join('\n')}${plain.stderr}`;
  const length = Math.max(plain.lines.length, woven.lines.length);
  const line = Array.from({ length }).findIndex((_, index) => plain.lines[index] !== woven.lines[index]);
  if (line >= 0) return `line ${line + 1} differs:\n  plain: ${plain.lines[line]}\n  woven: ${woven.lines[line]}`;
  if (woven.status !== 0) return `it ends with ${woven.status}:\n${woven.stderr}`;
  if (woven.functions === 0 || woven.logSize === 0) return `nothing was advised:\n${woven.stderr}`;
  return /^heddle: cannot (edit|weave all of) .*/m.exec(woven.stderr)?.[0];
}

function printRow(name, ...cells) {
  console.log(name.padEnd(20) + cells.map((cell) => cell.toLocaleString('en').padStart(14)).join(''));
}

function main() {
  const { values, positionals } = parseArgs({ options: { quick: { type: 'boolean' } }, allowPositionals: true });
  const all = fs.readdirSync(path.join(__dirname, 'programs')).map((file) => ({ file, name: path.parse(file).name }));
  const unknown = positionals.find((name) => !all.some((one) => one.name === name));
  if (unknown) throw new Error(`no program is called ${unknown}; there are ${all.map(({ name }) => name).join(', ')}`);
  const names = positionals.length > 0 ? positionals : values.quick ? QUICK_PACKAGES : all.map(({ name }) => name);
  install(names.every((name) => QUICK_PACKAGES.includes(name)) ? QUICK_PACKAGES : Object.keys(PACKAGES));
  fs.cpSync(path.join(__dirname, 'programs'), path.join(FOLDER, 'programs'), { recursive: true });

  printRow('program', 'lines printed', 'advised', 'calls', 'reported', 'result');
  for (const { file, name } of all.filter((one) => names.includes(one.name))) {
    const plain = node(`programs/${file}`, []);
    const woven = nodeWoven(`programs/${file}`);
    const fault = faultOf(plain, woven);
    const counts = [plain.lines.length - 1, woven.functions, woven.calls, reportedIn(woven.stderr)];
    printRow(name, ...counts, fault ? 'FAILED' : 'identical');
    for (const note of plain.lines.filter((line) => line.startsWith('not compared: '))) console.log(`  ${note}`);
    if (!fault) continue;
    console.log(fault);
    process.exitCode = 1;
  }
}

main();
