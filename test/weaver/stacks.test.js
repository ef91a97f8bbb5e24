// Under a probe, the stack holds the app's frames and no others.
const { expect } = require('chai');
const { PROJECT, createApp, run, runUnchanged, spyOn, writeFiles } = require('../support/app.js');
const { heddle, jsonLines } = require('../recording/support.js');

const traceAll = (rest) => ({
  aspects: [{ use: 'trace', pointcut: 'execution(* *(..))', joinPoints: ['method', 'closure'] }],
  ...rest,
});
const tracedIn = (dir) => jsonLines(heddle(['export'], { cwd: dir }).stdout).map(({ name }) => name);
const framesIn = (text) => Array.from(text.matchAll(/^ {4}at (.*):\d+\)?$/gm), ([, frame]) => frame);

describe('under trace', () => {
  const ORDERS = `class Orders {
      check(order) {
        throw new RangeError('no items');
      }
      place(order) {
        return this.check(order);
      }
      async placeLater(order) {
        await null;
        return this.place(order);
      }
    }
    const orders = new Orders();`;

  for (const [title, start] of [
    ['error', 'setImmediate(() => orders.place());'],
    ['rejection', 'orders.placeLater();'],
  ]) {
    it(`an uncaught ${title} shows the app's frames, and no text of Heddle's`, () => {
      const dir = createApp({ 'app.js': `${ORDERS}\n${start}`, 'heddle.json': traceAll() });
      const [plain, woven] = [run(dir, { agent: false }), run(dir)];
      expect(woven.status).to.equal(plain.status);
      expect(framesIn(woven.stderr)).to.deep.equal(framesIn(plain.stderr));
      expect(woven.stderr).to.include('RangeError: no items').and.not.include('$heddle').and.not.include(PROJECT);
      expect(tracedIn(dir)).to.include.members(['Orders.check', 'Orders.place']);
    });
  }

  it('recursion goes 4,000 calls deep', () => {
    const app = `function sum(n) {
        return n === 0 ? 0 : n + sum(n - 1);
      }
      console.log(sum(4000));`;
    const dir = createApp({ 'app.js': app, 'heddle.json': traceAll() });
    runUnchanged(dir);
    expect(tracedIn(dir)).to.include('app.sum');
  });

  it('a dependency that reads its caller from the stack finds it', () => {
    const locator = `module.exports = function locate() {
        return module.exports.callerFile();
      };
      module.exports.callerFile = function () {
        const { prepareStackTrace } = Error;
        Error.prepareStackTrace = (_, frames) => frames.map((frame) => frame.getFileName());
        const files = new Error().stack;
        Error.prepareStackTrace = prepareStackTrace;
        return files.find((file) => file !== __filename);
      };`;
    const dir = createApp({
      'node_modules/locator/index.js': locator,
      'node_modules/native/index.js': `exports.home = require('locator')();`,
      'app.js': `console.log(require('native').home);`,
      'heddle.json': traceAll({ dependencies: ['*'] }),
    });
    expect(runUnchanged(dir).stdout).to.match(/native.index\.js/);
    expect(tracedIn(dir).join()).to.include('callerFile');

    // Under advice it gets no shell, which is said.
    writeFiles(dir, { 'heddle.json': spyOn('execution(* *(..))', { dependencies: ['*'] }) });
    expect(runUnchanged(dir).messages.join()).to.match(/callerFile.*finds its caller in the stack/);
  });
});
