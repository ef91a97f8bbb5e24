const { scenarios } = require('./scenarios.js');

const COUNTING = `let calls = 0;
class Api {
  plain() {
    return ++calls;
  }
  async load(id) {
    const number = ++calls;
    await sleep(10);
    if (id === 'bad') throw new Error('failed ' + number);
    return number;
  }
}
const api = new Api();`;

describe('cache', () => {
  const scenario = scenarios();

  scenario('lets 1,000 concurrent calls share one for each argument, and keeps a result for its ttl', {
    aspects: [{ use: 'cache', options: { ttl: 100 } }],
    app: COUNTING,
    async test() {
      const results = Promise.all(times(1000, (index) => api.load(index % 10)));
      await clock.tickAsync(109);
      expect(await results).to.deep.equal(times(1000, (index) => (index % 10) + 1));
      expect(await api.load(0)).to.equal(1);
      await clock.tickAsync(1);
      const later = api.load(0);
      await clock.tickAsync(10);
      expect(await later).to.equal(11);
    },
  });

  scenario('gives an error to all who share the call, and does not keep it', {
    aspects: [{ use: 'cache' }],
    app: COUNTING,
    async test() {
      for (const message of ['failed 1', 'failed 2']) {
        const errors = Promise.all(times(2, () => errorOf(api.load('bad'))));
        await clock.tickAsync(10);
        expect((await errors).map((error) => error.message)).to.deep.equal([message, message]);
      }
    },
  });

  const HANGING = `let calls = 0;
    class Api {
      async load() {
        return ++calls === 1 ? new Promise(() => {}) : 'loaded';
      }
    }
    const api = new Api();`;

  scenario('does not let a call that hangs hold up its key for ever', {
    aspects: [{ use: 'cache' }],
    app: HANGING,
    async test() {
      api.load();
      await clock.tickAsync(30_000);
      expect(await Promise.race([api.load(), new Promise(setImmediate)])).to.equal('loaded');
    },
  });

  scenario('shares no call that has timed out', {
    aspects: [{ use: 'timeout', options: { after: 10 } }, { use: 'cache' }],
    app: HANGING,
    async test() {
      await Promise.all([errorOf(api.load()), clock.tickAsync(10)]);
      expect(await Promise.all([api.load(), clock.tickAsync(10)])).to.include('loaded');
    },
  });

  scenario('drops the least recently used result past max, and keeps a plain result plain', {
    aspects: [{ use: 'cache', options: { max: 2 } }],
    app: COUNTING,
    async test() {
      expect([...'abacab'].map((id) => api.plain(id))).to.deep.equal([1, 2, 1, 3, 1, 4]);
    },
  });

  scenario('keeps instances, methods and closures apart', {
    aspects: [
      { use: 'cache' },
      { use: 'cache', pointcut: 'execution(* get(..))', joinPoints: ['closure'], completion: ['promise'] },
      { use: 'cache', pointcut: 'execution(* ask*(..))' },
    ],
    app: `${COUNTING}
      function getterOf(tenant) {
        return function get(id) {
          return Promise.resolve(tenant + id + ++calls);
        };
      }
      const askerOf = (tenant) => (id) => tenant + id;
      const table = {};
      for (const name of ['askA', 'askB']) table[name] = function (id) { return name + id; };
      exports.askC = askerOf('c');
      exports.askD = askerOf('d');
      const { askC, askD } = exports;`,
    async test() {
      expect([api.plain(), new Api().plain(), api.plain()]).to.deep.equal([1, 2, 1]);
      const [a, b] = [getterOf('a'), getterOf('b')];
      expect([await a(1), await b(1), await a(1)]).to.deep.equal(['a13', 'b14', 'a13']);
      expect([table.askA(1), table.askB(1), askC(1), askD(1)]).to.deep.equal(['askA1', 'askB1', 'c1', 'd1']);
    },
  });

  scenario('gives each of many values that look alike an entry of its own, and finds it again', {
    aspects: [{ use: 'cache' }],
    app: `${COUNTING}
      class Point {
        x = 1;
      }
      const unique = [Symbol('a'), Symbol('a'), () => 1, () => 1, new Point(), new Point()];
      function cycle(length) {
        const nodes = times(length, () => ({}));
        nodes.forEach((node, index) => (node.next = nodes[(index + 1) % length]));
        return nodes[0];
      }
      const lists = () => [
        [], [undefined], [undefined, undefined], ['a', 'b'], ['a,b'], [['a', 'b']],
        ...[
          1, '1', 1n, [1], { 0: 1 }, 0, -0, NaN, Infinity, null, 'null', '', false, '\\ud800', '\\ud801',
          {}, { a: undefined }, { a: null }, { a: 1, b: 2 }, { b: 2, a: 1 }, Object.create(null), { $: 'undefined' },
          JSON.parse('{"__proto__":1}'), Object.defineProperty({}, 'a', { value: 1 }), { [unique[0]]: 1 }, { x: 1 },
          [], [undefined], new Array(1), Object.assign([], { a: 1 }),
          new Date(0), new Date(1), new Date(NaN), new Date(0).toJSON(), /a/, /a/g,
          new Map(), new Set(), new Map([[1, 2]]), new Map([[1, 3]]), new Set([1, 2]),
          Buffer.from('a'), Buffer.from('b'), new Uint8Array([97]), new Int8Array([97]), new Uint8Array([97]).buffer,
          new URL('http://a.test'), new URL('http://b.test'), Symbol.for('a'), cycle(1), cycle(2),
          'x'.repeat(1e5) + 'a', 'x'.repeat(1e5) + 'b', ...unique,
        ].map((value) => [value]),
      ];`,
    async test() {
      const expected = times(lists().length, (index) => index + 1);
      expect(lists().map((args) => api.plain(...args))).to.deep.equal(expected);
      expect(lists().map((args) => api.plain(...args))).to.deep.equal(expected);
    },
  });

  scenario('shares an entry between any two values only if they are equal', {
    aspects: [{ use: 'cache' }],
    app: `const fc = require('fast-check');
      const { isDeepStrictEqual } = require('node:util');
      class Api {
        keep(value) {
          return { value };
        }
      }
      const anything = fc.anything({
        maxDepth: 2, maxKeys: 2, key: fc.constantFrom('a', '0', '$', 'value', '__proto__'),
        values: [fc.constantFrom(0, -0, 1, '1', 1n, NaN, null, undefined, '', 'undefined', 'number')],
        withMap: true, withSet: true, withNullPrototype: true, withSparseArray: true, withTypedArray: true,
      });`,
    async test() {
      const api = new Api();
      const property = fc.property(fc.clone(anything, 2), ([value, twin]) => {
        const kept = api.keep(value);
        return isDeepStrictEqual(kept.value, value) && api.keep(twin) === kept;
      });
      fc.assert(property, { seed: 16, numRuns: 1000 });
    },
  });

  scenario('notices that an argument has changed', {
    aspects: [{ use: 'cache' }],
    app: `${COUNTING}
      class Query {
        page = 1;
      }`,
    async test() {
      const [plain, instance] = [{ ids: [1] }, new Query()];
      const results = [api.plain(plain), api.plain(instance)];
      plain.ids.push(2);
      instance.page++;
      expect([...results, api.plain(plain), api.plain(instance)]).to.deep.equal([1, 2, 3, 4]);
    },
  });

  scenario('runs each call whose arguments it cannot compare, runs no getter, and says why', {
    aspects: [{ use: 'cache' }],
    app: `${COUNTING}
      class Money {
        #cents = 0;
        add() {
          this.#cents++;
        }
      }
      const touch = () => expect.fail('the argument was touched');
      const values = [
        new Money(),
        new WeakMap(),
        Object.defineProperty({}, 'a', { get: touch }),
        new Proxy({}, { ownKeys: touch, get: touch, getPrototypeOf: touch }),
        Buffer.alloc(5e6),
        new Array(1e9),
        times(300, () => 0).reduce((inner) => [inner], []),
      ];`,
    async test() {
      const results = [...values, ...values].map((value) => api.plain(value));
      expect(results).to.deep.equal(times(14, (index) => index + 1));
    },
    says: [/state of a Money$/, /state of a WeakMap$/, /a getter$/, /a proxy$/, /than 4 MB$/, /200 levels/],
  });

  scenario('goes by the key alone, unless that is undefined or throws', {
    aspects: [{ use: 'cache', options: { key: 'args[0].id' } }],
    app: COUNTING,
    async test() {
      expect([api.plain({ id: 1 }, 'a'), new Api().plain({ id: 1 }, 'b'), api.plain({ id: '1' })]).to.eql([1, 1, 2]);
      expect([api.plain({}), api.plain({}), api.plain(null)]).to.deep.equal([3, 4, 5]);
    },
    says: [/its "key" is undefined/, /its "key" threw/],
  });

  scenario('shares no result that can be used only once', {
    aspects: [{ use: 'cache' }],
    app: `class Api {
        async open() {
          return require('node:stream').Readable.from(['a']);
        }
      }`,
    async test() {
      const api = new Api();
      const streams = [...(await Promise.all([api.open(), api.open()])), await api.open()];
      expect(new Set(streams).size).to.equal(3);
    },
    says: [/its result can be used only once/],
  });

  scenario("calls each sharer's callback with all values, in that caller's context", {
    aspects: [{ use: 'cache', completion: ['callback'] }],
    app: `const storage = new (require('node:async_hooks').AsyncLocalStorage)();
      let calls = 0;
      class Api {
        load(id, callback) {
          setImmediate(callback, null, id, ++calls);
        }
      }
      const api = new Api();
      const ask = (user) => new Promise((resolve) => {
        storage.run(user, () => api.load(7, (...args) => resolve([storage.getStore(), ...args].join())));
      });`,
    async test() {
      const answers = [...(await Promise.all([ask('a'), ask('b')])), await ask('c')];
      expect(answers).to.deep.equal(['a,,7,1', 'b,,7,1', 'c,,7,1']);
    },
  });
});
