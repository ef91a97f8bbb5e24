const { EventEmitter } = require('node:events');
const http = require('node:http');
const net = require('node:net');
const vm = require('node:vm');
const { expect } = require('chai');
const fc = require('fast-check');
const { formatJson, formatValue } = require('../../dist/values/format.js');
const { createSnapshots } = require('../../dist/values/snapshot.js');

const snapshots = createSnapshots([]);
const show = (value) => formatValue(snapshots.value(value));

class User {
  name = 'Ada';
}

function cycle() {
  const node = { id: 1 };
  node.self = node;
  return node;
}

function revokedProxy() {
  const { proxy, revoke } = Proxy.revocable([], {});
  revoke();
  return proxy;
}

describe('printing a value', () => {
  const shared = { id: 1 };
  const request = Object.assign(new http.IncomingMessage(new net.Socket()), { method: 'GET', url: '/a' });
  const cases = [
    ['primitives', [1.5, 'tea', true, null, undefined, NaN, 12n], '[1.5, "tea", true, null, undefined, NaN, 12n]'],
    ['a symbol', Symbol('id'), 'Symbol(id)'],
    ['a function', function add() {}, '[Function add]'],
    ['an instance', new User(), 'User { name: "Ada" }'],
    ['odd keys', JSON.parse('{"a b":1,"__proto__":2}'), '{ "a b": 1, __proto__: 2 }'],
    ['an object with no prototype', Object.assign(Object.create(null), { a: 1 }), '{ a: 1 }'],
    ['a map', new Map([['a', 1]]), 'Map(1) { "a" => 1 }'],
    ['a set', new Set([1, 2]), 'Set(2) { 1, 2 }'],
    ['a map of another realm', vm.runInNewContext('new Map([[1, 2]])'), 'Map(1) { 1 => 2 }'],
    ['dates', [new Date(0), new Date(NaN)], '["1970-01-01T00:00:00.000Z", [Invalid Date]]'],
    ['a regular expression', /a+/gi, '"/a+/gi"'],
    ['an error', Object.assign(new TypeError('no'), { code: 'E1' }), 'TypeError { message: "no", code: "E1" }'],
    ['a promise', Promise.resolve(1), '[Promise]'],
    ['a generator', (function* () {})(), '[Generator]'],
    ['bytes', [Buffer.alloc(3), new ArrayBuffer(8)], '[[Buffer 3 bytes], [ArrayBuffer 8 bytes]]'],
    ['a cycle', cycle(), '{ id: 1, self: [Circular] }'],
    ['an object met twice', [shared, shared], '[{ id: 1 }, { id: 1 }]'],
    ['deep nesting', { a: { b: { c: { d: { e: 1 } } } } }, '{ a: { b: { c: { d: [Object] } } } }'],
    ['a revoked proxy', revokedProxy(), '[Proxy]'],
    ['an emitter', Object.assign(new EventEmitter(), { id: 1 }), 'EventEmitter { id: 1 }'],
    ['a request', request, 'IncomingMessage { method: "GET", url: "/a" }'],
    ['a socket', new net.Socket(), '[Socket]'],
    ['control characters', 'a\n\u001b[2J\u009b\u202e', '"a\\n\\u001b[2J\\u009b\\u202e"'],
    ['a long text', 'x'.repeat(5000), `"${'x'.repeat(200)}…"`],
    ['a huge text', 'x'.repeat(2e6), '[String 2000000 characters]'],
    ['a long list', Array(1000).fill(0), `[${'0, '.repeat(20)}[+980 more]]`],
    ['a huge object', { ...Array(2000).fill(0) }, '[Object with over 1000 keys]'],
  ];
  for (const [name, value, text] of cases) {
    it(`shows ${name}`, () => expect(show(value)).to.equal(text));
  }

  it("runs none of the app's code", () => {
    const ran = [];
    const note = (name) => () => void ran.push(name);
    const trapped = (target) => new Proxy(target, new Proxy({}, { get: (_, trap) => note(trap) }));
    const spied = (target, ...keys) => {
      for (const key of keys) Object.defineProperty(target, key, { get: note(key), enumerable: true });
      return target;
    };
    const values = [
      spied({}, 'a', 'then', 'raw', 'constructor', 'toJSON', Symbol.toStringTag, Symbol.toPrimitive),
      {
        toJSON: note('toJSON'),
        toString: note('toString'),
        [Symbol.for('nodejs.util.inspect.custom')]: note('custom'),
      },
      spied([], 0),
      spied(new Error(), 'stack', 'name', 'message', 'cause'),
      spied(new Map([[1, 2]]), 'size', 'entries', Symbol.iterator),
      spied(new Date(0), 'getTime', 'toISOString'),
      spied(/a/, 'source', 'flags', 'global'),
      spied(Buffer.alloc(1), 'byteLength', 'length'),
      spied(() => {}, 'name'),
      new (spied(class {}, 'name'))(),
      trapped({}),
      trapped(() => {}),
      Object.create(trapped({})),
      { raw: trapped({}) },
    ];
    for (const value of values) {
      formatJson(snapshots.value(value));
      snapshots.error(value);
    }
    expect(ran).to.deep.equal([]);
  });

  it('gives any value one short, printable line, and JSON that reads back', () => {
    const anything = fc.anything({
      stringUnit: 'binary',
      withBigInt: true,
      withBoxedValues: true,
      withDate: true,
      withMap: true,
      withNullPrototype: true,
      withSet: true,
      withSparseArray: true,
      withTypedArray: true,
    });
    fc.assert(
      fc.property(anything, (value) => {
        const snapshot = snapshots.value(value);
        for (const line of [formatValue(snapshot), formatJson(snapshot)]) {
          expect(line).not.to.match(/[\p{Cc}\u2028\u2029]/u);
          expect(line).not.to.include('[Unreadable]');
          expect(line.length).to.be.below(4000);
        }
        expect(JSON.stringify(JSON.parse(formatJson(snapshot)))).to.equal(JSON.stringify(snapshot));
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it('bounds a value that is both wide and deep', () => {
    let value = 'x'.repeat(500);
    for (let level = 0; level < 50; level++) value = Array(100).fill(value);
    expect(show(value).length).to.be.below(1500);
  });

  it('leaves room for the arguments after a large one', () => {
    const args = [Array(100).fill('x'.repeat(500)), { id: 7 }];
    expect(snapshots.args({ signature: { parameterNames: [] }, args })[1]).to.deep.equal({ id: 7 });
  });

  const thrown = [
    ['an error', new RangeError('far'), { name: 'RangeError', message: 'far' }],
    ['a DOMException', new DOMException('late', 'AbortError'), { name: 'AbortError', message: 'late' }],
    ['a text', 'oops', { name: 'string', message: 'oops' }],
    ['undefined', undefined, { name: 'undefined', message: 'undefined' }],
    ['an object', { code: 7 }, { name: 'Object', message: '{ code: 7 }' }],
  ];
  for (const [name, error, description] of thrown) {
    it(`describes ${name} that was thrown`, () => expect(snapshots.error(error)).to.deep.equal(description));
  }
});
