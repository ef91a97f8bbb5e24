const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { expect } = require('chai');
const { enter } = require('../../dist/attach/injection.js');
const { NODE_MAJOR, createApp } = require('../support/app.js');
const support = require('./support.js');

const { SHOP, attach, attached, describeOnLinux, endProcesses, expectUntouched, launch, listeningPorts } = support;
const { CLI, logged, own, startApp, startAttach, until } = support;

/** `bench/attach-soak.js` makes a hundred whole attaches on each Node. */
const ROUNDS = NODE_MAJOR === 20 ? 100 : 15;
const NOBODY = 65534;
const BRIEFLY = ['--log', 'Cart', '--wait', '700ms'];

function expectFailure({ status, stderr }, cause) {
  expect(stderr).to.match(cause);
  expect(status).to.equal(1);
}

/** SIGUSR1 would have ended the process first. */
async function expectUnsignalled(child) {
  child.kill('SIGKILL');
  expect(child.signalCode ?? (await once(child, 'exit'))[1]).to.equal('SIGKILL');
}

async function expectHelloAndLeave(socket) {
  expect(String((await once(socket, 'data'))[0])).to.include('"hello"');
  await once(socket.end().resume(), 'close');
}

describeOnLinux('attach refuses', () => {
  afterEach(endProcesses);

  it('a process that does not exist', async () => {
    const beyond = Number(fs.readFileSync('/proc/sys/kernel/pid_max', 'utf8')) + 1;
    expectFailure(await attach(beyond, '--log', 'Cart'), /there is no process/);
  });

  it('a program that is only named node, and names the Node process that it has started', async () => {
    const impostor = path.join(createApp({}), 'node');
    fs.copyFileSync('/bin/sh', impostor);
    const script = '"$0" -e "console.log(process.pid); process.stdin.resume()"; true';
    const shell = own(spawn(impostor, ['-c', script, process.execPath]));
    const [pid] = await once(shell.stdout, 'data');
    expectFailure(await attach(shell.pid, '--log', 'Cart'), new RegExp(`\\(node\\) is not Node\\n.*: ${pid}`));
    await expectUnsignalled(shell);
    shell.stdin.end();
  });

  it("another user's process", async function () {
    if (process.geteuid() !== 0) return this.skip();
    const other = own(spawn('sleep', ['60'], { uid: NOBODY, cwd: '/' }));
    expectFailure(await attach(other.pid, '--log', 'Cart'), /belongs to another user \(uid 65534\)/);
    await expectUnsignalled(other);
  });

  it('a Node process that the signal would end', async () => {
    const app = await startApp();
    await app.ask('void process.on("SIGUSR1", () => {}).removeAllListeners("SIGUSR1")');
    expectFailure(await attach(app.pid, '--log', 'Cart'), /has SIGUSR1 disabled/);
    await expectUnsignalled(app.child);
  });

  for (const [option, cause] of [
    ['--disable-sigusr1', /runs with --disable-sigusr1/],
    ['--heapsnapshot-signal=SIGUSR1', /runs with --heapsnapshot-signal=SIGUSR1/],
    ['--inspect-publish-uid=stderr', /keeps Heddle from its inspector/],
  ]) {
    if (!process.allowedNodeEnvironmentFlags.has(option)) continue;
    it(`an app that runs with ${option}`, async () => {
      const app = await startApp(SHOP, { env: { NODE_OPTIONS: option } });
      expectFailure(await attach(app.pid, '--log', 'Cart'), cause);
      await expectUntouched(app);
    });
  }

  const UNSAFE = /runs with --heapsnapshot-signal=SIGUSR1|would listen on 0\.0\.0\.0/;
  for (const [args, nodeOptions] of [
    [['--max-http-header-size', '16384', '--heapsnapshot-signal=SIGUSR1']],
    [['--dns_result_order', 'ipv4first', '--inspect_port', '0.0.0.0:0']],
    [['--conditions', '', '--heapsnapshot-signal', 'SIGUSR1']],
    [[], '--v8-pool-size 2 --heapsnapshot_signal "SIGUSR1"'],
    [['--env-file', 'unsafe.env']],
  ]) {
    it(`an app that runs with ${nodeOptions ? `NODE_OPTIONS ${nodeOptions}` : args.join(' ')}`, async () => {
      const files = {
        // The handler keeps the inspector shut, whatever the command does.
        'app.js': `process.on('SIGUSR1', () => console.log('signalled'));${support.CONSOLE}`,
        'unsafe.env': 'NODE_OPTIONS="--heapsnapshot-signal=SIGUSR1"',
      };
      const app = await startApp(files, { args: [...args, 'app.js'], env: { NODE_OPTIONS: nodeOptions } });
      expectFailure(await attach(app.pid, '--log', 'Cart'), UNSAFE);
      await app.ask('0');
      expect(app.output.stdout).not.to.include('signalled');
    });
  }

  it('an app that handles the signal itself, and sends nothing to its servers', async () => {
    const app = await startApp();
    await app.ask(`process.on('SIGUSR1', () => {}), void require('node:net')
      .createServer(() => console.log('connected')).listen(0, '127.0.0.1')`);
    expectFailure(await attach(app.pid, ...BRIEFLY), /handles SIGUSR1 itself/);
    await expectUntouched(app);
    expect(app.output.stdout).not.to.include('connected');
  });

  it('to open an inspector that other machines could reach', async () => {
    // The handler keeps the inspector shut, whatever the command does.
    const files = { 'app.js': `process.on('SIGUSR1', () => console.log('signalled'));${support.CONSOLE}` };
    const app = await startApp(files, { args: ['--inspect-port=0.0.0.0:0', 'app.js'] });
    expectFailure(await attach(app.pid, '--log', 'Cart'), /would listen on 0\.0\.0\.0/);
    await app.ask('0');
    expect(app.output.stdout).not.to.include('signalled');
  });

  it("the inspector of another process that holds the app's port, and works once that is free", async () => {
    const holder = await startApp(SHOP, { args: ['--inspect', 'app.js'] });
    const [port] = listeningPorts(holder.pid);
    const app = await startApp(SHOP, { args: [`--inspect-port=${port}`, 'app.js'] });
    expectFailure(await attach(app.pid, ...BRIEFLY), new RegExp(`port ${port} is taken`));
    await expectUntouched(app);
    expect(await holder.ask('isPristine()')).to.equal(true);
    expect(holder.output.stderr).not.to.include('Debugger attached');
    await holder.ask('require("node:inspector").close()');
    expect((await logged(app, 'Cart', 'cart.price("a")')).names).to.deep.equal(['shop.Cart.price']);
  });

  it('a second attach while the first goes on', async () => {
    const app = await startApp();
    const first = await attached(app.pid, '--log', 'Cart');
    expectFailure(await attach(app.pid, '--log', 'Cart'), /another "heddle attach" is at work/);
    await app.ask('cart.price("a")');
    expect((await first.detach()).stdout).to.include('Cart.price');
  });
});

describeOnLinux('attach without root', () => {
  const user = { uid: NOBODY, gid: NOBODY };
  let app;

  before(async function () {
    // The checkout, or Node itself, may lie where only root can read.
    if (process.geteuid() !== 0 || spawnSync(process.execPath, [CLI, '--version'], { ...user, cwd: '/' }).status !== 0)
      return this.skip();
    const dir = createApp(SHOP);
    for (const folder of [dir, path.dirname(dir)]) fs.chmodSync(folder, 0o755);
    // The app must be born as that user: Linux hides one that changes its own.
    app = await startApp(dir, { user });
  });
  after(endProcesses);

  it("weaves and unweaves an app of the command's own user", async () => {
    const command = startAttach(app.pid, ['--log', 'Cart.price', '-n', '1'], { user });
    await command.waitFor(/attached to process/);
    expect(await app.ask('cart.price("a"), process.getuid()')).to.equal(NOBODY);
    expect(await command.exited)
      .to.include({ status: 0 })
      .and.have.property('stdout')
      .that.includes('Cart.price("a")');
    await expectUntouched(app);
  });

  it('names the group that the command must be in', async () => {
    const command = startAttach(app.pid, ['--log', 'Cart'], { user: { ...user, gid: NOBODY - 1 } });
    expectFailure(await command.exited, /sudo -u '#65534' -g '#65534'/);
    await expectUntouched(app);
  });
});

describeOnLinux('the app after an attach', () => {
  afterEach(endProcesses);

  it('has had its inspector closed while the command streamed, and unweaves when that is killed', async () => {
    const app = await startApp();
    const temporary = fs.mkdtempSync('/tmp/heddle-test-');
    const command = startAttach(app.pid, ['--log', 'Cart', '--stats', 'Cart'], { env: { TMPDIR: temporary } });
    await app.ask('void setInterval(() => cart.pay(), 5)');
    await command.waitFor(/Cart\.pay/);
    expect([listeningPorts(app.pid), await app.ask('isPristine()')]).to.deep.equal([[], false]);
    command.child.kill('SIGKILL');
    await until(() => app.ask('isPristine()'));
    await app.ask('cart.pay()');
    await expectUntouched(app);
    expect(app.output.stderr).not.to.match(/Cart|heddle/);
    // It fails unless the folder is empty.
    fs.rmdirSync(temporary);
  });

  for (const signal of ['SIGINT', 'SIGKILL']) {
    it(`has its inspector closed when the command gets ${signal} right after opening it`, async () => {
      const app = await startApp();
      const command = startAttach(app.pid, ['--log', 'Cart']);
      await app.waitFor(/Debugger listening/);
      command.child.kill(signal);
      await command.exited;
      await until(async () => listeningPorts(app.pid).length === 0 && (await app.ask('isPristine()')));
      await expectUntouched(app);
    });
  }

  it('unweaves after --for although the command is suspended', async () => {
    const app = await startApp();
    const command = await attached(app.pid, '--log', 'Cart', '--for', '300ms');
    command.child.kill('SIGSTOP');
    await until(() => app.ask('isPristine()'));
    command.child.kill('SIGCONT');
    expect((await command.exited).status).to.equal(0);
  });

  it('keeps an inspector that it had opened itself, on whatever port', async () => {
    const app = await startApp(SHOP, { args: ['--inspect-port=1024', 'app.js'] });
    const url = await app.ask(`process.on('SIGUSR1', () => {}), require('node:inspector').open(0, '127.0.0.1'),
      require('node:inspector').url()`);
    expect((await logged(app, 'Cart', 'cart.price("a")')).names).to.deep.equal(['shop.Cart.price']);
    expect(await app.ask('require("node:inspector").url()')).to.equal(url);
  });

  it('closes its inspector by itself once its blocked event loop turns again', async () => {
    const app = await startApp();
    app.tell('console.log("spinning"); while (!require("node:fs").existsSync("go"));');
    await app.waitFor(/spinning/);
    expectFailure(await attach(app.pid, ...BRIEFLY), /event loop .* is blocked[^]*closes by itself/);
    fs.writeFileSync(path.join(app.dir, 'go'), '');
    await until(() => listeningPorts(app.pid).length === 0);
    await expectUntouched(app);
  });

  it('can have an inspector closed that opened too late, as the message says', async () => {
    const app = await startApp();
    app.tell(
      `require('node:child_process').execSync('echo waiting; until [ -e go ]; do sleep 0.05; done', { stdio: [null, 1] })`,
    );
    await app.waitFor(/waiting/);
    const outcome = await attach(app.pid, ...BRIEFLY);
    fs.writeFileSync(path.join(app.dir, 'go'), '');
    expectFailure(outcome, new RegExp(`blocked outside JavaScript[^]*heddle attach ${app.pid} --close-inspector`));
    await app.waitFor(/Debugger listening/);
    expect((await attach(app.pid, '--close-inspector')).stderr).to.include('closed the inspector');
    await expectUntouched(app);
  });

  for (const [name, code] of [
    ["node:test's", 'require("node:test").mock.timers.enable()'],
    ["sinon's", 'require("sinon").useFakeTimers({ toNotFake: ["nextTick", "queueMicrotask"] })'],
  ]) {
    it(`was woven, and has its inspector closed, although ${name} fake timers are on`, async () => {
      const app = await startApp(SHOP, { packages: ['sinon'] });
      await app.ask(`${code}, void (first = state())`);
      const start = Date.now();
      const command = await attached(app.pid, '--log', 'Cart.price', '--json', '-n', '1');
      await app.ask('cart.price("a")');
      const call = JSON.parse((await command.exited).stdout);
      expect(call.start).to.be.closeTo(start, 60_000);
      expect(call.duration).to.be.above(0);
      await expectUntouched(app);
    });
  }

  it('has its inspector closed although Heddle cannot run in it', async () => {
    const app = await startApp(SHOP, { args: ['--no-experimental-require-module', 'app.js'] });
    expectFailure(await attach(app.pid, '--log', 'Cart'), /cannot require\(\) ES modules/);
    await expectUntouched(app);
  });

  it('ends when it would have, with its own exit code, and the table still arrives', async () => {
    const app = await startApp();
    const command = await attached(app.pid, '--stats', 'Cart');
    await app.ask('cart.add("a", 1), process.exitCode = 7');
    app.child.stdin.end();
    expect((await app.exited).status).to.equal(7);
    const { status, stdout, stderr } = await command.exited;
    expect(status).to.equal(0);
    expect(stdout).to.include('2 calls of 2 methods');
    expect(stderr).to.include(`process ${app.pid} has ended`);
  });

  it('keeps a stub that it put on a woven method, and can be woven again once that is gone', async () => {
    const app = await startApp(SHOP, { packages: ['sinon'] });
    const { stderr } = await logged(app, 'Cart.price', 'void require("sinon").spy(Cart.prototype, "price")');
    expect(stderr).to.include('shop.Cart.price got wrapped again');
    expect(await app.ask('[cart.price("ab"), cart.price.callCount, cart.price.restore()]')).to.deep.equal([2, 1, null]);
    expect(await app.ask('String(cart.price)')).to.equal('price(item) { return item.length; }');
    expect((await logged(app, 'Cart.price', 'cart.price("a")')).names).to.deep.equal(['shop.Cart.price']);
  });

  it("has another agent's shim back as it was", async () => {
    const app = await startApp(SHOP, { packages: ['shimmer'] });
    await app.ask(`require('shimmer').wrap(Cart.prototype, 'price', (inner) => function (item) { return inner(item); }),
      void (globalThis.unwrap = cart.price.__unwrap)`);
    expect((await logged(app, 'Cart.price', 'cart.price("a")')).names).to.deep.equal(['shop.Cart.price']);
    expect(await app.ask('cart.price.__unwrap === unwrap')).to.equal(true);
  });

  it('has lost the listeners that it removed, whether it added them before or meanwhile', async () => {
    const app = await startApp();
    await app.ask('void process.on("before", cart.add)');
    await logged(app, 'Cart', 'void process.off("before", cart.add).on("meanwhile", cart.add)');
    await app.ask('void process.off("meanwhile", cart.add)');
    expect(await app.ask('["before", "meanwhile"].map((name) => process.listenerCount(name))')).to.deep.equal([0, 0]);
    expect(await app.ask('Reflect.ownKeys(cart.add)')).to.deep.equal(['length', 'name']);
  });

  it(`lives through ${ROUNDS} injections in a row`, async () => {
    const app = await startApp();
    await app.ask('void setInterval(() => cart.add("a", 1), 1)');
    for (let round = 0; round < ROUNDS; round++) {
      await expectHelloAndLeave(await enter(app.pid, 20_000));
    }
    await expectUntouched(app);
  });

  it('is entered only once Node has set itself up, which its pid shows', async () => {
    const app = await startApp();
    await app.ask('delete process.pid');
    const entering = enter(app.pid, 20_000);
    await app.waitFor(/Debugger attached/);
    expect(await Promise.race([entering, sleep(300, 'waits')])).to.equal('waits');
    await app.ask(`process.pid = ${app.pid}`);
    await expectHelloAndLeave(await entering);
    await expectUntouched(app);
  });

  it("has its inspector closed through the console's require, where Node has no getBuiltinModule", async () => {
    const app = await startApp();
    await app.ask('delete process.getBuiltinModule');
    (await enter(app.pid, 20_000)).destroy();
    expect(listeningPorts(app.pid)).to.deep.equal([]);
  });

  it('is not harmed by an attach that comes while it starts', async () => {
    const app = launch(createApp(SHOP), { args: ['--inspect-port=0', 'app.js'] });
    (await enter(app.pid, 20_000)).destroy();
    await app.waitFor(/ready/);
    await expectUnsignalled(app.child);
  });
});
