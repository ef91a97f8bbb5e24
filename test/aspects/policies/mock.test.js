const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { createApp, run, writeFiles } = require('../../support/app.js');
const { scenarios } = require('./scenarios.js');

const on = (name, options, rest) => ({ use: 'mock', pointcut: `execution(* ${name}(..))`, options, ...rest });

describe('mock', () => {
  const scenario = scenarios();

  scenario('returns any value in the way that the method would, and a new copy to each of 1,000 calls', {
    aspects: [
      on('nothing', { returns: null }),
      on('no', { returns: false }),
      on('stub', {}),
      on('user', { returns: { tags: [] } }),
      on('promised', { returns: 0 }, { completion: ['promise'] }),
      on('declared', { returns: '' }),
    ],
    app: `class Api {
        nothing() { expect.fail(); }
        no() { expect.fail(); }
        stub() { expect.fail(); }
        async user() { expect.fail(); }
        promised() { expect.fail(); }
        /** @returns {Promise<string>} */
        declared() { expect.fail(); }
      }`,
    async test() {
      const api = new Api();
      expect([api.nothing(), api.no(), api.stub()]).to.deep.equal([null, false, undefined]);
      const counts = await Promise.all(times(1000, () => api.user().then(({ tags }) => tags.push('seen'))));
      expect(counts).to.deep.equal(times(1000, () => 1));
      expect([await api.promised().then(String), await api.declared().then(Boolean)]).to.deep.equal(['0', false]);
    },
  });

  scenario('throws an error with a message, or with a class and properties', {
    aspects: [
      on('plain', { throws: 'down' }),
      on('typed', { throws: { name: 'TypeError', message: 'odd' } }),
      on('find', { throws: { name: 'NotFound', message: 'no user', status: 404 } }),
    ],
    app: `class Api {
        plain() {}
        typed() {}
        async find() {}
      }`,
    async test() {
      expect(() => new Api().plain()).to.throw(Error, 'down');
      expect(() => new Api().typed()).to.throw(TypeError, 'odd');
      const error = await errorOf(new Api().find());
      expect([`${error}`, error.status, error instanceof Error]).to.deep.equal(['NotFound: no user', 404, true]);
    },
  });

  scenario('answers a callback, and the query that this callback makes', {
    aspects: [
      on('query', { returns: [1] }, { completion: ['callback'] }),
      on('save', { throws: 'full' }, { completion: ['callback'] }),
      on('forgotten', { returns: 1 }),
    ],
    app: `class Api {
        query(sql, callback) { expect.fail(); }
        save(callback) { expect.fail(); }
        forgotten(callback) {}
      }`,
    async test() {
      const api = new Api();
      const inner = await new Promise((resolve) => api.query('a', () => api.query('b', (...args) => resolve(args))));
      expect(inner).to.deep.equal([null, [1]]);
      expect((await new Promise((resolve) => api.save(resolve))).message).to.equal('full');
      api.forgotten(() => {});
    },
    says: [/mock does not call the callback of .*forgotten/],
  });

  describe('with record and replay', () => {
    const API = `class NotFound extends Error {
        status = 404;
      }
      class User {
        name = 'Ada';
        greet() {
          return 'I am ' + this.name;
        }
      }
      let count = Number(process.env.COUNT ?? 0);
      const real = (value) => (process.env.OFFLINE ? process.exit(9) : value);
      class Api {
        async echo(value) {
          return real(value);
        }
        async user(id) {
          if (id === 1) return real(new User());
          throw real(new NotFound('no user ' + id, { cause: new RangeError('id') }));
        }
        promised() {
          return real(Promise.resolve('later'));
        }
        next() {
          return real(++count);
        }
        query(sql, callback) {
          setImmediate(callback, null, real([sql]), 'fields');
        }
      }
      module.exports = { api: new Api(), NotFound, User };`;
    const APP = `const { api, NotFound } = require('./api.js');
      const show = (value) => console.log(require('node:util').inspect(value, { depth: 9 }));
      const ring = { $: 1 };
      ring.self = ring;
      async function main() {
        const values = [
          undefined, null, -0, NaN, 10n, new Date(5), new Date(NaN), /a/g, Buffer.from([0, 255]), new Float64Array([1.5]),
          new Map([[{ a: undefined }, new Set([1])]]), [1, , 3], Object.create(null), new URL('http://a.test/b'), ring,
          JSON.parse('{"__proto__":{"a":1}}'), Symbol.for('a'), 'line\\n\\ud800',
        ];
        for (const value of values) show(await api.echo(value));
        show((await api.user(1)).greet());
        await api.user(2).catch((error) => show([error instanceof NotFound, error.status, error.stack, error.cause.name]));
        await api.promised().then(show);
        show([api.next(), api.next()]);
        api.query('select', (...args) => show(args));
      }
      main();`;
    const configure = (dir, options) =>
      writeFiles(dir, { 'heddle.json': { aspects: [on('Api.*', options, { completion: ['callback'] })] } });
    const script = (text) => ['-e', `const { api } = require('./api.js'); ${text}`];
    const FILE = 'answers/api.jsonl';
    let dir;
    let recorded;

    before(() => {
      dir = createApp({ 'api.js': API, 'app.js': APP });
      configure(dir, { record: FILE });
      recorded = run(dir);
    });

    it('gives the real answers again, without running the methods', () => {
      configure(dir, { replay: FILE });
      const replayed = run(dir, { env: { OFFLINE: '1' } });
      expect(recorded.stdout, recorded.stderr).to.include("[ null, [ 'select' ], 'fields' ]");
      expect(replayed.stdout, replayed.stderr).to.equal(recorded.stdout);
      expect([...recorded.messages, ...replayed.messages]).to.deep.equal([]);
    });

    it('fails a call that was not recorded, without showing its arguments', () => {
      configure(dir, { replay: FILE });
      const { stdout } = run(dir, { args: script(`api.echo('secret').catch((e) => console.log(e.code, '' + e))`) });
      expect(stdout).to.match(/^HEDDLE_MISSING_ANSWER MissingAnswerError: .*Api\.echo .*api\.jsonl has no answer/);
      expect(stdout).not.to.include('secret');
    });

    it('takes the answers of a later run, also of a killed one, keeps the others, and records what is missing', () => {
      configure(dir, { record: FILE });
      run(dir, { args: script(`api.next(); process.kill(process.pid, 'SIGKILL');`), env: { COUNT: '50' } });
      configure(dir, { record: FILE, replay: FILE });
      const args = script(`console.log(api.next(), api.next(), api.next('new')); api.promised().then(console.log);`);
      expect(run(dir, { args }).stdout).to.equal('51 51 1\nlater\n');
      const last = fs.readFileSync(path.join(dir, FILE), 'utf8').trimEnd().split('\n').at(-1);
      expect(JSON.parse(last)).to.deep.include({ version: 1, args: ['new'], ending: 'returns', value: 1 });
    });

    it('says what it cannot record', () => {
      configure(dir, { record: 'other.jsonl', key: '0' });
      const { messages } = run(dir, { args: script('api.echo({ close() {} })') });
      expect(messages.join()).to.match(/an answer of .*echo holds a function, which cannot be recorded/);
    });

    for (const [options, message] of [
      [{ replay: 'none.jsonl' }, 'there is no file none.jsonl to replay'],
      [{ record: 'api.js' }, 'api.js:1 is not a recorded answer'],
      [{ replay: 'newer.jsonl' }, 'newer.jsonl:1 has version 2'],
      [{ returns: 1, replay: FILE }, '"returns" and "replay" cannot be used together'],
    ]) {
      it(`refuses to start where ${message}`, () => {
        writeFiles(dir, { 'newer.jsonl': '{"version":2,"method":"a"}\n' });
        configure(dir, options);
        const { stderr, stdout } = run(dir);
        expect(stderr)
          .to.match(/^heddle: heddle\.json:\d+:\d+: /)
          .and.include(message);
        expect(stdout).to.equal('');
      });
    }
  });
});
