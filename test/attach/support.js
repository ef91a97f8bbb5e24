const path = require('node:path');
const { expect } = require('chai');
const { socketsOf } = require('../../dist/attach/tcp-sockets.js');
const { PROJECT, createApp, start } = require('../support/app.js');

const CLI = path.join(PROJECT, 'dist/cli/main.js');

/** Ends an app's script: it then runs each line of its input in its own scope, and prints the result. */
const CONSOLE = `
process.getBuiltinModule('readline').createInterface({ input: process.stdin }).on('line', async (line) => {
  const [id, code] = JSON.parse(line);
  console.log('answer ' + id + ' ' + JSON.stringify([await eval(code)]));
});
console.log('ready');
`;

const CART = `class Cart {
  add(item, count) { return this.price(item) * count; }
  price(item) { return item.length; }
  async pay(password) { await new Promise((done) => setTimeout(done, 30)); return this.price('abcd'); }
}`;

/** `isPristine()` tells whether all that an attach touches is as it was. */
const SHOP = {
  'package.json': { name: 'shop' },
  'src/shop/cart.js': `${CART}\nmodule.exports = { Cart };`,
  'app.js': `const { Cart } = require('./src/shop/cart.js');
    const cart = new Cart();
    const state = () => [
      Cart.prototype.add, Cart.prototype.price, Cart.prototype.pay, Function.prototype.toString, process.debugPort,
      Object.keys(require.cache).join(), Reflect.ownKeys(globalThis).length, process.listenerCount('exit'),
    ];
    let first = state();
    const isPristine = () => state().every((value, index) => value === first[index]);
    ${CONSOLE}`,
};

const children = new Set();

function launch(dir, options) {
  const started = start(dir, { agent: false, ...options });
  return { ...started, pid: own(started.child).pid };
}

/** Has a process ended after the test. */
function own(child) {
  children.add(child);
  return child;
}

function endProcesses() {
  for (const child of children) child.kill('SIGKILL');
  children.clear();
}

/** Starts an app whose script ends with `CONSOLE`, with an inspector port of its own. */
async function startApp(files = SHOP, { args = ['app.js'], packages, ...options } = {}) {
  const dir = typeof files === 'string' ? files : createApp(files, packages);
  const app = launch(dir, { args: ['--inspect-port=0', ...args], ...options });
  await app.waitFor(/^ready$/m);
  let count = 0;
  const tell = (code) => app.child.stdin.write(`${JSON.stringify([++count, code])}\n`);
  return {
    ...app,
    dir,
    tell,
    async ask(code) {
      tell(code);
      return JSON.parse((await app.waitFor(new RegExp(`^answer ${count} (.*)\\n`, 'm')))[1])[0];
    },
  };
}

function startAttach(pid, args, options) {
  return launch(path.parse(PROJECT).root, { args: [CLI, 'attach', `${pid}`, ...args], ...options });
}

/** Runs the command to its end. */
function attach(pid, ...args) {
  return startAttach(pid, args).exited;
}

/** Resolves once the app is woven. `detach` presses Ctrl-C, and gives the outcome. */
async function attached(pid, ...args) {
  const command = startAttach(pid, args);
  await command.waitFor(/attached to process/);
  return {
    ...command,
    async detach() {
      command.child.kill('SIGINT');
      const outcome = await command.exited;
      expect(outcome.status, outcome.stderr).to.equal(0);
      return outcome;
    },
  };
}

/** Attaches with `--log`, runs the code in the app, and gives the outcome with the names that were logged. */
async function logged(app, pointcut, code, ...args) {
  const command = await attached(app.pid, '--log', pointcut, '--json', ...args);
  await app.ask(code);
  const outcome = await command.detach();
  const lines = outcome.stdout.split('\n').filter(Boolean);
  return { ...outcome, names: lines.map((line) => JSON.parse(line).name) };
}

function listeningPorts(pid) {
  return socketsOf(pid).flatMap(({ isListening, port }) => (isListening ? port : []));
}

async function until(condition) {
  while (!(await condition())) await new Promise((done) => setTimeout(done, 20));
}

async function expectUntouched(app) {
  expect(await app.ask('isPristine()')).to.equal(true);
  expect(await app.ask('require("node:inspector").url()')).to.equal(null);
}

function describeOnLinux(title, tests) {
  (process.platform === 'linux' ? describe : describe.skip)(title, tests);
}

module.exports = {
  CART,
  CLI,
  CONSOLE,
  SHOP,
  attach,
  attached,
  describeOnLinux,
  endProcesses,
  expectUntouched,
  launch,
  listeningPorts,
  logged,
  own,
  startApp,
  startAttach,
  until,
};
