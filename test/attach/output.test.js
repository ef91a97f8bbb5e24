const { expect } = require('chai');
const support = require('./support.js');

const { attach, attached, describeOnLinux, endProcesses, expectUntouched, logged, startApp, startAttach } = support;

describeOnLinux('what attach prints', () => {
  let app;
  before(async () => (app = await startApp()));
  afterEach(() => expectUntouched(app));
  after(endProcesses);

  it("streams lines, trees and a table to its own stdout, and nothing to the app's", async () => {
    const command = await attached(app.pid, '--log', 'Cart.pay', '--trace', 'Cart', '--stats', 'shop.Cart.*');
    expect(await app.ask('cart.pay("hunter2")')).to.equal(4);
    await command.waitFor(/ms {2}shop\.Cart\.pay\(\[redacted\]\) → 4\n/);
    const { stdout, stderr } = await command.detach();
    expect(stdout).to.match(/shop\.Cart\.pay\n.*└─ shop\.Cart\.price\n/);
    expect(stdout).to.include('2 calls of 2 methods');
    expect(stderr).to.include(`3 methods woven under ${app.dir}`);
    expect(app.output.stdout + app.output.stderr).not.to.match(/Cart|heddle/);
  });

  it('ends by itself after --for, and says that nothing was called', async () => {
    const { status, stderr } = await attach(app.pid, '--log', 'Cart', '--for', '50ms');
    expect(status, stderr).to.equal(0);
    expect(stderr).to.include('no woven method was called');
  });

  for (const [flags, pattern, count] of [
    [['--log', 'Cart.add'], /Cart\.add/g, 3],
    [['--log', 'Cart', '--slower-than', '20ms'], /^.+$/gm, 3],
    [['--stats', 'Cart.add'], /3 calls of 1 method/g, 1],
  ]) {
    it(`ends after --calls with ${flags.join(' ')}`, async () => {
      const command = await attached(app.pid, ...flags, '--calls', '3');
      await app.ask('Promise.all([1, 2, 3, 4, 5].map((count) => (cart.add("tea", count), cart.pay())))');
      const { status, stdout } = await command.exited;
      expect([status, stdout.match(pattern).length], stdout).to.deep.equal([0, count]);
      if (flags.includes('--slower-than')) expect(stdout.match(/Cart\.pay/g)).to.have.length(3);
    });
  }

  it('keeps to its rate, and counts what it leaves out', async () => {
    const start = performance.now();
    const { names, stderr } = await logged(
      app,
      'Cart.add',
      'for (let i = 0; i < 1e5; i++) cart.add("a", i)',
      '--rate=20',
    );
    expect(names.length).to.be.within(20, 20 + (performance.now() - start) / 50);
    expect(stderr).to.include(`left out ${(1e5 - names.length).toLocaleString('en')} calls`);
  });

  it('neither waits nor piles lines up for a command that has stopped reading', async () => {
    const command = await attached(app.pid, '--log', 'Cart.price', '--rate', '100000000');
    command.child.kill('SIGSTOP');
    await app.ask('for (let i = 0; i < 1e5; i++) cart.price("tea")');
    command.child.kill('SIGCONT');
    const { stdout, stderr } = await command.detach();
    expect(stdout.length).to.be.below(2e6);
    expect(stderr).to.include('left out');
  });

  it('follows cflowbelow', async () => {
    const { names } = await logged(app, 'cflowbelow(execution(* add(..)))', 'cart.price("a"), cart.add("b", 1)');
    expect(names).to.deep.equal(['shop.Cart.price']);
  });

  it("goes by the command's wish for colour", async () => {
    const command = startAttach(app.pid, ['--log', 'Cart.price', '-n', '1'], { env: { FORCE_COLOR: '1' } });
    await command.waitFor(/attached/);
    await app.ask('cart.price("a")');
    expect((await command.exited).stdout).to.include('\u001b[1mCart.price');
  });

  it('fails with the nearest names when nothing matches', async () => {
    const { status, stderr } = await attach(app.pid, '--log', 'Cart.prize');
    expect(status).to.equal(1);
    expect(stderr).to.match(/--log Cart\.prize matched nothing\n {2}the nearest names: shop\.Cart\.price/);
  });

  it('says that it cannot reach a constructor, and what can', async () => {
    const { status, stderr } = await attach(app.pid, '--log', 'Cart.new');
    expect(status).to.equal(1);
    expect(stderr).to.match(/shop\.Cart\.new .*a constructor cannot be replaced\n.*start the app with the agent/);
  });

  it('says so when a name fits only closures', async () => {
    const other = await startApp({
      'src/shop/jobs.js': 'exports.run = () => { const step = () => 1; return step(); };',
      'app.js': `require('./src/shop/jobs.js'); ${support.CONSOLE}`,
    });
    const { stderr } = await attach(other.pid, '--log', 'step');
    expect(stderr).to.match(/it fits only closures: shop\.jobs\.step\n {2}attach reaches only methods/);
  });

  for (const [args, message] of [
    [[], 'needs --log, --trace or --stats'],
    [['--log', 'execution(Cart.add(..))'], '--log: execution() needs a return type'],
    [['--stats', 'Cart', '--json'], '--json goes with --log alone'],
    [['--log', 'missing()'], 'no pointcut is named "missing"'],
    [['--log', 'Cart', '--root', '/dev/null/app'], 'is not a folder'],
    [['--log', 'Cart', '--for', '0'], '--for must be between'],
  ]) {
    it(`refuses "${args.join(' ')}" before it signals`, async () => {
      const before = app.output.stderr;
      const { status, stderr } = await attach(app.pid, ...args);
      expect([status, app.output.stderr]).to.deep.equal([2, before]);
      expect(stderr).to.include(message);
    });
  }
});
