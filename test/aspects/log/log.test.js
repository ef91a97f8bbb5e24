const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { AGENT, createApp, run, runUnchanged } = require('../../support/app.js');

const SHOP = `exports.Cart = class Cart {
  add(item, count) { return this.price(item) * count; }
  price(item) { return item.length; }
  take(...values) {}
  empty(list) { list.length = 0; }
  fail(message) { throw new RangeError(message); }
  login(user, password, settings) { throw new Error('no ' + user + ' with ' + password); }
  async wait(ms) { await new Promise((resolve) => setTimeout(resolve, ms)); return ms; }
  rejectLater(ms) { return new Promise((_, reject) => setTimeout(reject, ms, new Error('late'))); }
};`;
const JSON_FILE = { format: 'json', file: 'calls.log' };
const ESCAPE = '\u001b[';

function shop(script, options = {}, files = {}) {
  return createApp({
    'shop.js': SHOP,
    'app.js': `const cart = new (require('./shop.js').Cart)();\n${script}`,
    'heddle.json': { aspects: [{ use: 'log', pointcut: 'within(Cart)', options }] },
    ...files,
  });
}

const linesOf = (text) => text.split('\n').slice(0, -1);
const savedLines = (dir) => linesOf(fs.readFileSync(path.join(dir, 'calls.log'), 'utf8'));
const savedCalls = (dir) => savedLines(dir).map((line) => JSON.parse(line));

/** Each text line from its call on, which must begin in the same column. */
function callsOf(text) {
  return linesOf(text).map((line) => {
    expect(line).to.match(/^\d\d:\d\d:\d\d\.\d{3} [ \d]{4}\.\d\d (ms|s ) {2}/);
    return line.slice(25);
  });
}

describe('the log aspect', () => {
  describe('as text', () => {
    it('gives each finished call an aligned line on stderr, indented by depth', () => {
      const dir = shop(
        `console.log(cart.add('tea', 2)); try { cart.fail('full'); } catch {} cart.take(); cart.wait(1);`,
      );
      expect(callsOf(runUnchanged(dir).stderr)).to.deep.equal([
        '  Cart.price("tea") → 3',
        'Cart.add("tea", 2) → 6',
        'Cart.fail("full") threw RangeError: full',
        'Cart.take()',
        'Cart.wait(1) → 1',
      ]);
    });

    it('shows the arguments as they were passed', () => {
      expect(callsOf(run(shop('cart.empty([1, 2]);')).stderr)).to.deep.equal(['Cart.empty([1, 2])']);
    });

    it('is not misled by fake clocks or a replaced stderr', () => {
      const dir = shop(`process.stderr.write = () => {}; Date.now = performance.now = () => 0; cart.wait(30);`, {
        slowerThan: 20,
      });
      expect(callsOf(run(dir).stderr)).to.deep.equal(['Cart.wait(30) → 30']);
    });

    it('is coloured on request, but never in a file', () => {
      const env = { FORCE_COLOR: '1' };
      expect(run(shop('cart.take();'), { env }).stderr).to.include(ESCAPE);
      const dir = shop('cart.take();', { file: 'calls.log' });
      run(dir, { env });
      expect(callsOf(`${savedLines(dir)}\n`)).to.deep.equal(['Cart.take()']);
    });

    it('is coloured on a terminal, unless NO_COLOR is set', function () {
      if (process.platform !== 'linux' || !fs.existsSync('/usr/bin/script')) this.skip();
      const dir = shop('cart.take();', undefined, {
        'terminal.js': `require('node:child_process').spawnSync(
          '/usr/bin/script', ['-qc', '"$NODE" --require "$AGENT" app.js', '/dev/null'], { stdio: 'inherit' });`,
      });
      const onTerminal = (env) =>
        run(dir, {
          agent: false,
          args: ['terminal.js'],
          env: { NODE: process.execPath, AGENT, TERM: 'xterm', ...env },
        });
      expect(onTerminal({}).stdout).to.include(`${ESCAPE}1mCart.take`);
      expect(onTerminal({ NO_COLOR: '1' }).stdout)
        .to.include('Cart.take()')
        .and.not.include(ESCAPE);
    });
  });

  describe('as JSON', () => {
    it('gives name, start, duration, arguments, and result or error', () => {
      const dir = shop(`cart.price('tea'); cart.take(); cart.rejectLater(50).catch(() => {});`, JSON_FILE);
      const before = Date.now();
      expect(run(dir).stderr).to.equal('');
      const calls = savedCalls(dir);
      expect(calls.map(({ start: _start, duration: _duration, ...rest }) => rest)).to.deep.equal([
        { name: 'Cart.price', args: ['tea'], result: 3 },
        { name: 'Cart.take', args: [] },
        { name: 'Cart.rejectLater', args: [50], error: { name: 'Error', message: 'late' } },
      ]);
      expect(calls[0].start).to.be.within(before, Date.now());
      expect(calls[2].duration).to.be.within(40, Date.now() - before);
    });

    it('leaves out calls that are not slow enough', () => {
      const dir = shop(`cart.take(); cart.wait(350);`, { ...JSON_FILE, slowerThan: 300 });
      run(dir);
      expect(savedCalls(dir).map((call) => call.name)).to.deep.equal(['Cart.wait']);
    });

    it('stays valid where the app has given objects and arrays a toJSON', () => {
      const dir = shop(`Object.prototype.toJSON = () => 'forged'; cart.take([{ a: 1 }]);`, JSON_FILE);
      run(dir);
      expect(savedCalls(dir)[0].args).to.deep.equal([[{ a: 1 }]]);
    });
  });

  describe('printing values', () => {
    for (const format of ['text', 'json']) {
      it(`runs no getter, toJSON or proxy trap for ${format}`, () => {
        const script = `let count = 0;
          const traps = new Proxy({}, { get: () => () => { count++; throw new Error('trap'); } });
          Error.prepareStackTrace = () => count++;
          const error = new Error('x');
          count = 0;
          cart.take({ get a() { return count++; } }, { toJSON() { return count++; } }, new Proxy({}, traps), error);
          console.log(count);`;
        const { stdout, stderr } = runUnchanged(shop(script, { format }));
        expect(stdout).to.equal('0\n');
        expect(stderr).to.include('[Getter]').and.include('[Proxy]');
      });

      it(`keeps awkward values to one short line of ${format}`, () => {
        const script = `const cycle = {}; cycle.self = cycle;
          const forgery = 'a\\n12:00:00.000 Cart.forged()\\r\\u001b[2J\\u009b';
          cart.take(cycle, 10n ** 30n, Buffer.alloc(100e6), forgery, { [forgery]: 1 });
          try { cart.fail(forgery); } catch { console.log('caught'); }`;
        const lines = linesOf(runUnchanged(shop(script, { format })).stderr);
        expect(lines).to.have.length(2);
        expect(lines[0]).to.include('[Circular]').and.include('[Buffer 100000000 bytes]');
        for (const line of lines) expect(line).to.match(/^\P{Cc}{50,400}$/u);
      });

      it(`shows no password in ${format}`, () => {
        const script = `const settings = { password: 'hunter-key', url: 'postgres://ada:hunter-url@db', iban: 'hunter-own' };
          try { cart.login('ada', 'hunter-position', settings); } catch {}`;
        const { stderr } = run(shop(script, { format, redact: ['iban'] }));
        expect(stderr).to.include('postgres://ada:[redacted]@db').and.include('no ada with [redacted]');
        expect(stderr).not.to.include('hunter');
      });
    }

    it("gives a finite number of lines when an advice calls the app's logger and everything is matched", () => {
      const pointcut = 'execution(* *(..))';
      const dir = shop('cart.take();', undefined, {
        'logger.js': `exports.Logger = class Logger { info(text) { console.log(text); } };`,
        'audit.js': `const logger = new (require('./logger.js').Logger)();
          exports.before = ({ signature }) => logger.info(signature.name);`,
        'heddle.json': { aspects: ['log', './audit.js'].map((use) => ({ use, pointcut })) },
      });
      const { stdout, stderr } = run(dir);
      expect(stdout).to.equal('take\n');
      expect(callsOf(stderr)).to.deep.equal(['  Logger.info("take")', 'Cart.take()']);
    });

    it('keeps no argument or result alive', () => {
      const script = `const weak = new WeakRef({ length: {} });
        cart.price(weak.deref());
        setTimeout(() => { gc(); console.log(weak.deref()); }, 1);`;
      expect(run(shop(script), { args: ['--expose-gc', 'app.js'] }).stdout).to.equal('undefined\n');
    });
  });

  describe('losing nothing', () => {
    const CALLS = `process.on('exit', () => cart.take('last')); console.log('ran');
      for (let i = 0; i < 3000; i++) cart.take(i);`;
    const expected = [...Array(3000).keys(), 'last'];
    const endings = { 'its end': '', 'process.exit()': 'process.exit(3);', 'a crash': 'throw new Error("crash");' };
    for (const [name, ending] of Object.entries(endings)) {
      it(`has every line in the file after ${name}`, () => {
        const dir = shop(CALLS + ending, JSON_FILE);
        runUnchanged(dir);
        expect(savedCalls(dir).map((call) => call.args[0])).to.deep.equal(expected);
      });
    }

    it('has every line on stderr after process.exit()', () => {
      const { stderr } = run(shop(`process.stderr.write(''); ${CALLS} process.exit();`, { format: 'json' }));
      expect(linesOf(stderr).map((line) => JSON.parse(line).args[0])).to.deep.equal(expected);
    });

    it('has the last calls in the file after a signal', () => {
      const dir = shop(`cart.add('tea', 2); process.kill(process.pid, 'SIGKILL');`, JSON_FILE);
      run(dir);
      expect(savedCalls(dir).map((call) => call.name)).to.deep.equal(['Cart.price', 'Cart.add']);
    });

    it('lets threads and processes share a file', () => {
      const script = `const { Worker, isMainThread } = require('node:worker_threads');
        const who = !isMainThread ? 'worker' : process.send ? 'child' : 'main';
        if (who === 'main') { new Worker(__filename); require('node:child_process').fork(__filename); }
        setTimeout(() => { for (let i = 0; i < 2000; i++) cart.take(who, i); }, who === 'main' ? 100 : 0);`;
      const dir = shop(script, JSON_FILE);
      run(dir);
      const calls = savedCalls(dir);
      for (const who of ['main', 'worker', 'child']) {
        const numbers = calls.filter(({ args }) => args[0] === who).map(({ args }) => args[1]);
        expect(numbers, who).to.deep.equal([...Array(2000).keys()]);
      }
    });

    it('warns once about a file that cannot be written, and leaves the app alone', () => {
      const { messages } = runUnchanged(shop(CALLS, { file: 'shop.js/calls.log' }));
      expect(messages).to.have.length(1);
      expect(messages[0]).to.include('cannot write').and.include('calls.log');
    });
  });
});
