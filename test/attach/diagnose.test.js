const { once } = require('node:events');
const net = require('node:net');
const path = require('node:path');
const { expect } = require('chai');
const { SERVER, SHOP, contentsOf, get, portOf } = require('../cli/diagnose-support.js');
const { AGENT, createApp } = require('../support/app.js');
const support = require('./support.js');

const { CLI, CONSOLE, attached, describeOnLinux, endProcesses, expectUntouched, launch, startApp } = support;

/** Records a process while `use` runs, and gives the outcome with what the recording holds. */
async function diagnosed({ pid, dir }, use, { endsByItself } = {}) {
  const command = launch(dir, { args: [CLI, 'diagnose', `${pid}`, '--dir', 'out', '--json'] });
  await command.waitFor(/and recording/);
  await use();
  if (!endsByItself) command.child.kill('SIGINT');
  const outcome = await command.exited;
  expect(outcome.status, outcome.stderr).to.equal(0);
  return { ...outcome, ...contentsOf(path.join(dir, 'out')), diagnosis: JSON.parse(outcome.stdout) };
}

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

describeOnLinux('heddle diagnose PID', () => {
  afterEach(endProcesses);

  it('names a closure and its line in samples and outgoing calls, in an ES module under tsx', async () => {
    const head = `import http from 'node:http';\nimport { crunch } from 'cruncher';\ninterface Unused {\n  id: number;\n}`;
    const files = { ...SHOP, 'src/app.mts': `${head}\n${SERVER}\n${CONSOLE}` };
    const app = await startApp(files, { args: ['--import', 'tsx', 'src/app.mts'], packages: ['tsx'] });
    const port = await portOf(app);
    const { diagnosis, crunchers, outgoing, stderr } = await diagnosed(app, () => get(port, '/orders'));
    expect(diagnosis.requests.map(({ name }) => name)).to.have.members(['GET /orders', 'GET /rates']);
    expect(crunchers).to.deep.equal(['app.$createServer']);
    expect(outgoing[0].callers[0]).to.deep.equal({
      name: 'app.$createServer',
      file: path.join(app.dir, 'src/app.mts'),
      line: 9,
    });
    expect(stderr).not.to.include('cannot weave');
  });

  it('mutes a hot export, leaves the app as it was, and hides no rejection of a plain function', async () => {
    const app = await startApp({
      ...support.SHOP,
      'src/shop/cart.js': `exports.Cart = class Cart {
        price(item) { return item.length; }
        pay() { return Promise.reject(new Error('declined')); }
      };`,
    });
    const loop = '{ for (let count = 0; count < 100000; count++) cart.price("a"); }';
    const { muted, stderr } = await diagnosed(app, () => app.ask(loop));
    expect(muted).to.deep.equal(['shop.Cart.price']);
    expect(stderr).to.include('no request came');
    await expectUntouched(app);

    const last = await diagnosed(app, () => (app.tell('void cart.pay()'), app.exited), { endsByItself: true });
    expect(last.names).to.deep.equal(['shop.Cart.pay']);
    expect(await app.exited).to.include({ status: 1 });
  });

  it('reaches closures through an agent that stands by, as attach does', async () => {
    const files = {
      ...SHOP,
      'src/app.js': SHOP['src/app.js'] + CONSOLE,
      'heddle.json': { aspects: [{ use: 'diagnose', enabled: false }] },
    };
    const app = await startApp(files, { args: ['--require', AGENT, 'src/app.js'] });
    const port = await portOf(app);
    expect(await app.ask('process.moduleLoadList.includes("NativeModule inspector")')).to.equal(false);
    const { names, crunchers } = await diagnosed(app, () => get(port, '/orders'));
    expect(names).to.include.members(['GET /orders', 'app.$createServer']);
    expect(crunchers).to.deep.equal(['app.$createServer']);

    const command = await attached(app.pid, '--trace', '$createServer', '--stats', '$createServer');
    await get(port, '/');
    const { stdout } = await command.detach();
    expect(stdout)
      .to.match(/GET \/.*\n.*app\.\$createServer/)
      .and.include('1 call of 1 method');
    expect(app.output.stderr).not.to.include('heddle:');
  });

  it("follows a launcher to each worker of a cluster, which share their inspector's port", async () => {
    const dir = createApp({
      ...SHOP,
      'start.js': `require('node:child_process').spawn('node primary.js; true', { shell: true, stdio: 'inherit' });`,
      'primary.js': `const cluster = require('node:cluster');
        cluster.setupPrimary({ exec: 'src/app.js', execArgv: ['--inspect-port=0'], inspectPort: ${await freePort()} });
        cluster.fork();
        cluster.fork();
        process.stdin.on('end', process.exit).resume();`,
    });
    const app = launch(dir, { args: ['start.js'] });
    const [, port] = await app.waitFor(/^port (\d+)\nport/);
    const served = [];
    const { pids } = await diagnosed({ pid: app.pid, dir }, async () => {
      served.push(Number(await get(port, '/')), Number(await get(port, '/')));
    }).finally(() => app.child.stdin.end());
    expect(pids).to.have.members(served).and.have.length(2);
  });
});

describeOnLinux('heddle attach with a condition or a budget', () => {
  afterEach(endProcesses);

  it('shows only the calls that fit, with who made them, and names what it has muted', async () => {
    const app = await startApp();
    const flags = ['--log', 'price', '--stats', 'price', '--when', 'args[0] === "pear"', '--stack'];
    const command = await attached(app.pid, ...flags);
    await app.ask('cart.add("fig", 1), cart.add("pear", 1)');
    const { stdout } = await command.detach();
    expect(stdout)
      .to.match(/price\("pear"\) → 4\n.*shop\.Cart\.add.*cart\.js:2/)
      .and.not.include('fig');
    expect(stdout).to.include('1 call of 1 method');

    const hot = await attached(app.pid, '--stats', 'price', '--budget', '5%');
    await app.ask('{ for (let count = 0; count < 100000; count++) cart.price("a"); }');
    const outcome = await hot.detach();
    expect(outcome.stdout + outcome.stderr).to.match(/muted 1 hot.*shop\.Cart\.price/);
  });
});
