const { expect } = require('chai');
const fc = require('fast-check');
const { choices, member, namesOf, read, readerIn, summaries, summary } = require('./program.js');
const { createApp } = require('../../support/app.js');

const MODEL = { 'src/model/User.js': 'class User {}\n/** @typedef {Object} Named */\nmodule.exports = { User };' };
const REQUIRE = "const { User } = require('./model/User');";

const readWithModel = (code) => read({ 'src/a.js': code, ...MODEL });

describe('declarations: JSDoc', () => {
  for (const [written, expected] of Object.entries({
    User: 'model.User',
    '?User': 'model.User',
    '!User=': 'model.User',
    '(User|null)': 'model.User',
    'Array.<User>': 'model.User[]',
    'Promise<?User>': 'Promise|model.User',
    '*': 'Object',
    'Object.<string, *>': 'Object',
    'function(string): User': 'Function',
    '{a: number}': 'Object',
    String: 'string',
    "import('./model/User').Named": 'model.Named',
    'InstanceType<typeof User>': 'model.User',
  })) {
    it(`reads {${written}} as ${expected}`, () => {
      const file = readWithModel(`${REQUIRE}\n/** @param {${written}} x */ function f(x) {}`);
      expect(choices(member(file, 'f').parameters[0].type)).to.equal(expected);
    });
  }

  for (const prelude of [
    "/** @typedef {import('./model/User').User} X */",
    "/** @import { User as X } from './model/User.js' */",
    "const X = require('./model/User').User;",
    "import { User as X } from './model/User.js';",
  ]) {
    it(`follows ${prelude}`, () => {
      const file = readWithModel(`${prelude}\n/** @returns {X} */ function f() {}`);
      expect(summary(member(file, 'f'))).to.equal('model.User ()');
    });
  }

  it('reads parameters, results, errors and visibility', () => {
    const file = readWithModel(`${REQUIRE}
      class A {
        /**
         * Finds one.
         * @param {string} [b='x'] - out of order
         * @param {number} a
         * @param {Object} options
         * @param {Date} options.since
         * @param {...User} rest
         * @return {Promise<User>} the user
         * @throws {RangeError} if it is far
         * @throws If it rains
         * @protected
         */
        async find(a, b, { since }, ...rest) {}
        /** @private */ hide() {}
        /** @access private */ field = (/** @type {User} */ user) => {};
        /** @template {User} T @param {T} x */ bound(x) {}
        /** @type {(user: User) => string} */ typed = (u) => u.name;
        /* @private */ plain() {}
      }
      /** @param {User} user */ A.prototype.late = function (user) {};
      /** @param {User} user */ exports.wrapped = wrap(async (user) => {});`);
    const expected = {
      'A.find':
        'protected async Promise|model.User (a: number, b: string, arg2: Object, ...rest: model.User[]) throws RangeError',
      'A.hide': 'private void ()',
      'A.field': 'private void (user: model.User)',
      'A.bound': 'void (x: model.User)',
      'A.typed': 'string (u: model.User)',
      'A.plain': 'void ()',
      'A.late': 'void (user: model.User)',
      wrapped: 'async void (user: model.User)',
    };
    expect(summaries(file, expected)).to.deep.equal(expected);
  });

  it('reads @implements, of a typedef and its methods too', () => {
    const file = readWithModel(`/**
       * @typedef {Object} Store
       * @property {(id: number) => string} load
       * @property {string} name
       */
      /** @interface */ class Closable { close() {} }
      /** @implements {Store}
       * @implements Closable */
      class Disk {}`);
    const [store] = file.interfacesOf('Disk');
    expect(namesOf(file.interfacesOf('Disk'))).to.deep.equal(['Store', 'Closable']);
    expect([summary(store.method('load')), store.method('name')]).to.deep.equal(['string (id: number)', undefined]);
  });

  for (const [comment, expected] of [
    ['/** @Transactional */', ['Transactional']],
    ['/** @Transactional @Timed("x") */', ['Transactional', 'Timed']],
    ['/**\n * Saves.\n * @param {number} a\n * @Cached({ ttl: 5 })\n */', ['Cached']],
    ['/** Saves. @Audited */', ['Audited']],
    ['/** @Audited */ // note', ['Audited']],
    ['/** Unlike @Audited methods, `@Timed` or me@Example.com */', []],
    ['/** @deprecated */', []],
    ['// @Audited', []],
  ]) {
    it(`finds [${expected}] in ${JSON.stringify(comment)}`, () => {
      const file = read({ 'src/a.js': `${comment}\nexport class A {\n${comment}\nf(a) {} g() {} }` });
      expect(namesOf(file.type('A').annotations())).to.deep.equal(expected);
      expect(namesOf(member(file, 'A.f').annotations())).to.deep.equal(expected);
      expect(member(file, 'A.g').annotations()).to.deep.equal([]);
    });
  }

  it('still finds the function, whatever its comment holds', () => {
    const pieces =
      '@param @returns @throws @template @import @A @type { } ( ) [ ] < > | ... ? ! * = . : function a User'.split(' ');
    const piece = fc.oneof(fc.constantFrom(...pieces, ' ', '\n', "'", '`'), fc.string({ maxLength: 3 }));
    const dir = createApp({ 'src/a.js': '' });
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 25, size: 'max' }), fc.constantFrom('', ' '), (parts, gap) => {
        const comment = parts.join(gap).replaceAll('/', '');
        const found = member(readerIn(dir)('src/a.js', `/** ${comment} */ function f(a) {}`), 'f');
        expect(summary(found)).to.match(/\(a[:)]/);
      }),
      { seed: 3, numRuns: 500 },
    );
  });
});
