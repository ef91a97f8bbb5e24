// Whether reloading and attaching harm an app. Run `npm run build && npx tsc -p example-app` first.
//   node bench/attach-soak.js [soak] [row] [stall]    on the Node that runs it; all three by default
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { CONSOLE, SHOP, attach, attached, endProcesses, launch, listeningPorts } = require('../test/attach/support.js');
const { startApp, until } = require('../test/attach/support.js');
const { QUICK_START, copyExample } = require('../test/example-app/shop.js');
const { AGENT } = require('../test/support/app.js');

const RELOADS = 200;
const ATTACHES = 20;
const WARM_UP_ATTACHES = 4;
const IN_A_ROW = 100;
const USERS = 20;
const FILES = 1000;
/** For the heap without compiled code, of which V8 makes more as functions get hot, up to a bound. */
const MAX_GROWTH_MB = 0.5;

/** `heapUsed` also counts caches that V8 empties only when it needs the room, and a snapshot does not. */
const SNAPSHOT = `require('node:v8').writeHeapSnapshot('app.heapsnapshot')`;

/** One client asks for the users in turn, so the same id twice in a row is a call advised twice. */
const COUNTER = `const seen = { calls: 0, twice: 0, last: undefined };
  exports.before = ({ args: [id] }) => {
    seen.calls++;
    if (id === seen.last) seen.twice++;
    seen.last = id;
  };
  process.stdin.on('data', () => console.log('state ' + JSON.stringify({ snapshot: ${SNAPSHOT}, ...seen })));`;

function check(isMet, line) {
  console.log(`${isMet ? 'ok  ' : 'FAIL'} ${line}`);
  if (!isMet) process.exitCode = 1;
}

/** The counter is replaced at each save. The others come and go, on methods that the attaches weave too. */
function configuration(version) {
  const counter = { use: './counter.js', pointcut: 'execution(* UserService.findById(..))', options: { version } };
  const others = [
    [],
    [{ use: 'stats', pointcut: 'within(com.example..*)', options: { file: 'stats.json' } }],
    [{ use: 'log', pointcut: 'within(repository.*)', options: { file: 'calls.log', slowerThan: 1000 } }],
  ];
  const aspects = [counter, ...others[version % others.length]];
  return JSON.stringify({ watch: true, include: ['src/**'], sourceRoots: ['src', 'dist/src'], aspects });
}

function startLoad(url) {
  const load = { requests: 0, failed: 0, users: 0, isOn: true };
  async function client(nextRoute) {
    while (load.isOn) {
      const response = await fetch(url + nextRoute()).catch(() => undefined);
      if (!response?.ok || !(await response.text())) load.failed++;
      load.requests++;
      await sleep(5);
    }
  }
  const routes = [() => `/users/${(load.users++ % USERS) + 1}`, () => '/shipments?limit=3', () => '/employees'];
  const clients = Promise.all(routes.map(client));
  return { load, stop: () => ((load.isOn = false), clients) };
}

async function soak() {
  const dir = copyExample({ 'counter.js': COUNTER });
  const file = path.join(dir, 'heddle.json');
  fs.writeFileSync(file, configuration(0));
  const args = ['--inspect-port=0', QUICK_START, 'dist/src/main.js'];
  const app = launch(dir, { agent: ['--require', AGENT], args, env: { PORT: '0' } });
  const { load, stop } = startLoad((await app.waitFor(/http:\/\/127\.0\.0\.1:\d+(?=\n)/))[0]);
  const lines = { logged: 0, twice: 0 };
  let version = 0;

  async function state() {
    const states = () => app.output.stdout.match(/^state .*\n/gm) ?? [];
    const before = states().length;
    app.child.stdin.write('\n');
    await until(() => states().length > before);
    return JSON.parse(states().at(-1).slice('state '.length));
  }

  async function reload(times) {
    for (let left = times; left > 0; left--) {
      fs.writeFileSync(`${file}.new`, configuration(++version));
      fs.renameSync(`${file}.new`, file);
      await until(() => app.output.stderr.match(/heddle: reloaded/g)?.length === version);
    }
  }

  /** Half of the reloads come while the app is attached to. */
  async function rounds(count) {
    for (let round = 0; round < count; round++) {
      const command = await attached(app.pid, '--log', 'UserService.findById', '--stats', '*');
      await reload(RELOADS / ATTACHES / 2);
      const ids = (await command.detach()).stdout.match(/(?<=UserService\.findById\()\d+/g) ?? [];
      lines.logged += ids.length;
      lines.twice += ids.filter((id, index) => id === ids[index - 1]).length;
      await reload(RELOADS / ATTACHES / 2);
    }
    return heapIn(dir, (await state()).snapshot);
  }

  const heaps = [await rounds(WARM_UP_ATTACHES), await rounds(ATTACHES / 2), await rounds(ATTACHES / 2)];
  await stop();
  const { calls, twice } = await state();
  console.log(`${RELOADS} reloads and ${ATTACHES} attaches under load, after ${WARM_UP_ATTACHES} rounds to warm up`);
  check(load.failed === 0, `${load.failed} of ${load.requests} requests failed`);
  check(twice === 0 && calls === load.users, `the agent advised ${calls} of ${load.users} calls, ${twice} twice`);
  check(lines.twice === 0 && lines.logged > 0, `the attaches logged ${lines.logged} calls, ${lines.twice} twice`);
  checkHeap(heaps);
}

/** Megabytes, with and without compiled code. */
function heapIn(dir, file) {
  const { snapshot, nodes } = JSON.parse(fs.readFileSync(path.join(dir, file), 'utf8'));
  const { node_fields: fields, node_types: types } = snapshot.meta;
  const [typeAt, sizeAt] = [fields.indexOf('type'), fields.indexOf('self_size')];
  const heap = { all: 0, data: 0 };
  for (let at = 0; at < nodes.length; at += fields.length) {
    const type = types[typeAt][nodes[at + typeAt]];
    const size = nodes[at + sizeAt] / 1e6;
    if (type !== 'native') heap.all += size;
    if (type !== 'native' && type !== 'code') heap.data += size;
  }
  return heap;
}

function checkHeap(heaps) {
  const figures = (part) => heaps.map((heap) => heap[part].toFixed(2)).join(', ');
  check(
    heaps.at(-1).data - heaps[0].data < MAX_GROWTH_MB,
    `heap at the start, halfway and at the end: ${figures('data')} MB; with compiled code: ${figures('all')} MB`,
  );
}

async function row() {
  const app = await startApp(SHOP);
  await app.ask('void setInterval(() => cart.pay(cart.add("tea", 2)), 2)');
  const heaps = [];
  let succeeded = 0;
  for (let round = 1; round <= IN_A_ROW; round++) {
    const { status, stdout, stderr } = await attach(app.pid, `--${['log', 'trace', 'stats'][round % 3]}=Cart`, '-n3');
    if (status === 0 && stdout.includes('shop.Cart.')) succeeded++;
    else console.log(stderr);
    if ([WARM_UP_ATTACHES, IN_A_ROW / 2, IN_A_ROW].includes(round))
      heaps.push(heapIn(app.dir, await app.ask(SNAPSHOT)));
  }
  check(succeeded === IN_A_ROW, `${succeeded} of ${IN_A_ROW} attaches in a row succeeded`);
  check((await app.ask('isPristine()')) && listeningPorts(app.pid).length === 0, 'the app lives, unwoven and closed');
  checkHeap(heaps);
}

/** CPU time between two turns of the event loop, which other work on the machine does not lengthen. */
async function stall() {
  const methods = Array.from({ length: 10 }, (_, index) => `method${index}(a, b) { return a + b + ${index}; }`);
  const names = Array.from({ length: FILES }, (_, index) => `Service${index}`);
  const files = Object.fromEntries(
    names.map((name) => [`src/${name}.js`, `module.exports = class ${name} {\n${methods.join('\n')}\n};`]),
  );
  files['app.js'] = `${names.map((name) => `require('./src/${name}.js');`).join('')}
    const data = Array.from({ length: 2.5e6 }, (_, id) => ({ id, tags: [id] }));
    const cpu = () => parseInt(require('node:fs').readFileSync('/proc/thread-self/schedstat', 'utf8')) / 1e6;
    let last = cpu(), longest = 0;
    setInterval(() => { longest = Math.max(longest, cpu() - last); last = cpu(); }, 1);
    ${CONSOLE}`;
  for (const [name, options] of [
    ['from disk', []],
    ['from the engine', ['--require', 'node:os']],
  ]) {
    const app = await startApp(files, { args: ['--expose-gc', ...options, 'app.js'] });
    const heap = await app.ask('gc(), process.memoryUsage().heapUsed / 1e6');
    await sleep(50);
    await app.ask('longest = 0');
    const command = await attached(app.pid, '--stats', '*');
    const weaving = await app.ask('[longest, (longest = 0)][0]');
    await command.detach();
    await sleep(50);
    const times = `${weaving.toFixed(0)} ms weaving, ${(await app.ask('longest')).toFixed(0)} ms unweaving`;
    console.log(`longest stall with ${FILES * 10} methods, ${heap.toFixed(0)} MB of heap, texts ${name}: ${times}`);
    endProcesses();
  }
}

async function main() {
  const parts = { soak, row, stall };
  console.log(`Node ${process.version}`);
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) {
    await parts[name]().finally(endProcesses);
  }
}

void main();
