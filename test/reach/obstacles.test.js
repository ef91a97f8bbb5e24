const { expect } = require('chai');
const { createApp, runUnchanged, spyOn } = require('../support/app.js');

const LISTENERS = 'const listeners = new Set();';

/** [title, code, the name that is reported, the reason]. The code prints what a wrapper would change. */
const REPORTED = [
  [
    'a function that uses arguments.callee',
    `function self() { return arguments.callee } console.log(self() === self);`,
    'mod.self',
    /arguments\.callee/,
  ],
  [
    'a function expression that assigns to its own name',
    `exports.reset = function reset() { { let reset } reset = null; return typeof reset }; console.log(exports.reset());`,
    'mod.reset',
    /assigns to its own name/,
  ],
  [
    'a method of a built-in',
    `Array.prototype.second = function () { return this[1] }; console.log([1, 2].second());`,
    'Array.second',
    /global object/,
  ],
  [
    'a method that is defined on a built-in',
    `Object.defineProperty(Map.prototype, 'first', { value() { return 1 } }); console.log(new Map().first());`,
    'Map.first',
    /global object/,
  ],
  [
    'a function that is picked from a list',
    `const all = [Math.abs]; const picked = all.find((fn) => fn.length === 1); console.log(all.indexOf(picked));`,
    'mod.picked',
    /may keep the function itself/,
  ],
  [
    'a handler with another name inside, which a call keeps and returns',
    `${LISTENERS} const on = (fn) => (listeners.add(fn), fn), wrap = (fn) => fn.bind(null);
     const job = on(wrap(function inner() {})); console.log([job].every((fn) => listeners.has(fn)));`,
    'mod.job',
    /may keep the function itself/,
  ],
  [
    'a field with a computed name',
    `const key = 'run'; class Job { [key] = () => {} } console.log(new Job().run.name);`,
    'Job.[key]',
    /name is computed/,
  ],
  [
    'a handler under a key that is computed in place',
    `const wrap = (fn) => fn.bind(null), api = { ['a' + 'b']: wrap(() => {}) }; console.log(api.ab.name);`,
    `api.['a' + 'b']`,
    /name is computed/,
  ],
];

/** [title, code, the name that is advised, how often, a name that is not]. The code prints what a wrapper would change. */
const ADVISED = [
  [
    'a function expression that uses its own name',
    `${LISTENERS}
     const once = function once() { return listeners.delete(once) };
     listeners.add(once);
     console.log(once());`,
    'mod.once',
    1,
  ],
  [
    'a function expression that assigns to a variable of its own name',
    `exports.match = function match(path) {
       let match;
       for (let match = 0; match < 1; match++);
       try { throw path } catch (match) { match = 1 }
       [1].forEach((match) => (match = 2));
       return (match = path);
     };
     console.log(exports.match('/'));`,
    'mod.match',
    1,
  ],
  [
    'a function that a call in a loop returns as it is',
    `const same = (fn) => fn;
     const table = {};
     for (const key of ['get']) table[key] = same(function serve() { return 1 });
     console.log(table.get(), table.get.name);`,
    'mod.serve',
    1,
    'table.get',
  ],
  [
    'a function that is defined on `module`',
    `Object.defineProperty(module, 'describe', { value() { return 1 } });
     console.log(module.describe());`,
    'module.describe',
    1,
  ],
  [
    "a factory's function, where another branch would have defined a method",
    `const createLog = () => () => 1;
     const log = process.pid ? createLog() : () => 0;
     console.log(log());`,
    'mod.log',
    1,
  ],
  [
    'the recursive calls of a function expression',
    `const count = function again(n) { return n && again(n - 1) };
     console.log(count(2));`,
    'mod.count',
    3,
  ],
  [
    'a method of an object that a factory freezes',
    `function make() { return Object.freeze({ list() {} }) }
     const api = make();
     console.log(Object.isFrozen(api), api.list());`,
    'api.list',
    1,
  ],
  [
    'a function given to a setter',
    `let kept;
     const socket = { set onOpen(fn) { kept = fn } };
     socket.onOpen = () => 1;
     console.log(kept());`,
    'socket.onOpen',
    1,
  ],
  [
    'a closure that its factory has made a listener',
    `${LISTENERS}
     function make() {
       function onData() {}
       listeners.add(onData);
       return { onData };
     }
     const feed = make();
     for (const listener of listeners) listener();
     console.log(listeners.delete(feed.onData));`,
    'feed.onData',
    1,
  ],
  [
    'a method that its factory has made a listener',
    `${LISTENERS}
     function make() {
       const api = { onData() {} };
       listeners.add(api.onData);
       return api;
     }
     const feed = make();
     for (const listener of listeners) listener();
     console.log(listeners.delete(feed.onData));`,
    'feed.onData',
    1,
  ],
  [
    'a closure that a method has put on an instance and made a listener',
    `${LISTENERS}
     class Feed {
       constructor() { this.start() }
       start() {
         this.onData = () => {};
         this.listen();
       }
       listen() { listeners.add(this.onData) }
     }
     const feed = new Feed();
     for (const listener of listeners) listener();
     console.log(listeners.delete(feed.onData));`,
    'Feed.onData',
    1,
  ],
  [
    'a closure that is copied before the file ends',
    `${LISTENERS}
     const hooks = {};
     function setUp() { hooks.onExit = () => 1 }
     setUp();
     listeners.add(hooks.onExit);
     setImmediate(() => console.log(hooks.onExit(), listeners.delete(hooks.onExit)));`,
    'hooks.onExit',
    1,
  ],
  [
    'a function that a loop stores and hands on',
    `${LISTENERS}
     const table = {};
     for (const key of ['get']) {
       table[key] = () => 1;
       listeners.add(table[key]);
     }
     console.log(table.get(), listeners.has(table.get));`,
    'table.get',
    1,
  ],
  [
    'a field that a call keeps and returns',
    `${LISTENERS}
     const on = (fn) => (listeners.add(fn), fn);
     class Feed { onData = on(() => 1) }
     const feed = new Feed();
     console.log(feed.onData(), listeners.has(feed.onData));`,
    'Feed.onData',
    1,
  ],
  [
    'the calls of a closure within its factory',
    `function make() {
       function load() { return 1 }
       return { load, twice: () => load() + load() };
     }
     const store = make();
     console.log(store.twice());`,
    'store.load',
    2,
  ],
  [
    'a field that is a proxy',
    `const spy = (fn) => new Proxy(fn, {});
     class Job { run = spy(() => 1) }
     console.log(new Job().run(), require('node:util').types.isProxy(new Job().run));`,
    'Job.run',
    1,
  ],
];

/** The same, for what only an entry with `"joinPoints": ["closure"]` selects. */
const ADVISED_AS_CLOSURES = [
  [
    'a method of a class inside a function',
    `exports.define = () => class User { save() {} };
     console.log(new (exports.define())().save());`,
    'User.save',
    1,
  ],
  [
    'a method of a mixin',
    `exports.Dated = (Base) => class extends Base { touch() {} };
     console.log(new (exports.Dated(Object))().touch());`,
    'Dated.touch',
    1,
  ],
];

/** [title, code] of what the walk passes, and must not touch. */
const UNTOUCHED = [
  [
    "another file's function with the same text",
    `const options = require('../foreign.js').defaults(); const noop = () => {}; exports.make = () => () => {};
     console.log(options.done === require('../foreign.js').nothing);`,
  ],
  [
    'an anonymous listener that is kept in an object',
    `${LISTENERS} const latest = {}; function on(fn) { listeners.add((latest.one = fn)) } on(() => {});
     setImmediate(() => console.log(listeners.has(Object.values(latest)[0])));`,
  ],
  [
    "an error's stack",
    `let formats = 0; const previous = Error.prepareStackTrace; Error.prepareStackTrace = Reflect.get([() => formats++], 0);
     const failure = new Error('kept'); Error.prepareStackTrace = previous; console.log(formats);`,
  ],
  [
    'getters and proxies',
    `let reads = 0; const count = Reflect.get([() => void reads++], 0);
     const lazy = Object.defineProperty({ a() {} }, 'b', { get: count, enumerable: true });
     const trapped = new Proxy({}, new Proxy({}, { get: count })), child = Object.create(trapped), made = Object(child);
     setImmediate(() => console.log(reads));`,
  ],
];

function runAll(cases, joinPoints) {
  const files = cases.map(([, code], index) => [`f${index}/mod.js`, code]);
  const dir = createApp({
    ...Object.fromEntries(files),
    'foreign.js': 'exports.nothing = () => {}; exports.defaults = () => ({ done: exports.nothing });',
    'app.js': files.map(([file]) => `require('./${file}');`).join('\n'),
    'heddle.json': {
      aspects: [{ use: './spy.cjs', pointcut: 'execution(* *(..))', joinPoints }],
      exclude: ['foreign.js'],
    },
  });
  return runUnchanged(dir);
}

describe('what cannot be woven is left alone and reported once, with a remedy', () => {
  let lines;
  before(() => (lines = runAll(REPORTED).stderr.split('\n')));

  REPORTED.forEach(([title, , name, reason], index) => {
    it(title, () => {
      const messages = lines.filter((line) => line.includes(`(f${index}/mod.js)`));
      expect(messages, lines.join('\n')).to.have.length(1);
      expect(messages[0]).to.match(reason).and.include(` f${index}.${name} `);
      expect(lines[lines.indexOf(messages[0]) + 1]).to.match(/^ {2}\w+ /);
    });
  });
});

for (const [kind, cases] of [
  ['method', ADVISED],
  ['closure', ADVISED_AS_CLOSURES],
]) {
  describe(`what the app holds in more than one place is advised as a ${kind}, with no message`, () => {
    let result;
    before(() => (result = runAll(cases, [kind])));

    cases.forEach(([title, , name, count, otherName], index) => {
      it(title, () => {
        if (otherName) expect(result.hits).not.to.include(`f${index}.${otherName}`);
        expect(
          result.hits.filter((hit) => hit === `f${index}.${name}`),
          result.stderr,
        ).to.have.length(count);
        expect(result.messages.filter((line) => line.includes(`(f${index}/mod.js)`))).to.deep.equal([]);
      });
    });
  });
}

describe('looking for functions', () => {
  it(`does not touch ${UNTOUCHED.map(([title]) => title).join('; ')}`, () => {
    expect(runAll(UNTOUCHED).messages).to.deep.equal([]);
  });

  it('passes over the namespace of a module that is still loading', () => {
    const dir = createApp({
      'app.mjs': `import './other.mjs'; export const late = 1; console.log('done');`,
      'other.mjs': `import * as app from './app.mjs'; export const api = { app, list() {} }; api.list();`,
      'heddle.json': spyOn('execution(* *(..))'),
    });
    const { hits, messages } = runUnchanged(dir, { args: ['app.mjs'] });
    expect([hits, messages]).to.deep.equal([['api.list'], []]);
  });
});
