const { expect } = require('chai');
const { nodesIn } = require('../boundaries/support.js');
const { heddle } = require('../recording/support.js');
const { createApp, runUnchanged } = require('../support/app.js');

const LIB = `const { Readable } = require('node:stream');
class Query {
  then() {
    console.log('started');
  }
}
function* count() {}
const trap = () => console.log('trapped');
module.exports = {
  thenable: () => ({ then() {} }),
  iterator: () => count(),
  observable: () => require('rxjs').of(1),
  stream: () => Readable.from([]),
  callback: (done) => void setImmediate(() => done()),
  passing(cb) {
    setImmediate(cb);
  },
  calling(callback) {
    if (callback) callback();
  },
  promise: () => Promise.resolve(),
  keys: () => new Map().keys(),
  getter: () => Object.defineProperty({}, 'then', { get: trap }),
  proxy: () => new Proxy({}, { get: trap, has: trap, getPrototypeOf: trap, getOwnPropertyDescriptor: trap }),
};`;

const MARKED = ['thenable', 'iterator', 'observable', 'stream', 'callback'];

describe('a recorded call whose work ends later, without completion', () => {
  let dir, stderr;
  before(() => {
    const aspects = [{ use: 'trace', pointcut: 'within(lib) && !execution(* count(..))', options: { print: true } }];
    const app = `for (const method of Object.values(require('./lib.js'))) console.log(typeof method(() => {}));`;
    dir = createApp({ 'lib.js': LIB, 'app.js': app, 'heddle.json': { aspects } }, ['rxjs']);
    ({ stderr } = runUnchanged(dir));
  });

  it('is marked with its kind, and no other call is', () => {
    const marks = nodesIn(dir).flatMap(({ name, endsLater }) => (endsLater ? `${name} ${endsLater}` : []));
    expect(marks).to.deep.equal([...MARKED.map((kind) => `lib.${kind} ${kind}`), 'lib.passing callback']);
  });

  it('is marked in printed trees and in tree', () => {
    for (const text of [stderr, heddle(['tree', 'heddle-traces', '--slowest', '20'], { cwd: dir }).stdout]) {
      expect(text).to.include('lib.thenable  (returned a thenable, whose work is not timed)');
      expect(text).to.include('lib.iterator  (returned an iterator, whose work is not timed)');
    }
  });

  it('is marked in the Chrome and OTLP exports', () => {
    const exported = (format) => heddle(['export', 'heddle-traces', '--format', format], { cwd: dir }).stdout;
    expect(exported('chrome')).to.include('"endsLater":"stream"');
    expect(exported('otlp')).to.include('{"key":"heddle.ends_later","value":{"stringValue":"stream"}}');
  });
});
