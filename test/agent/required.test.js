const path = require('node:path');
const { expect } = require('chai');
const { advise, linesOf } = require('../support/advised.js');
const { createApp, linkPackages, PROJECT, run, writeFiles } = require('../support/app.js');
const { startLive } = require('../support/live.js');

const VAULT = `class Vault {
  open() {
    console.log('opened');
  }
}
module.exports = { Vault };`;
const OPENS = `console.log('started');
  new (require('./vault.js').Vault)().open();`;

function requiredOn(pointcut, use = './spy.cjs') {
  return { use, pointcut, required: true };
}

function appWith(entry, files = {}, rest = {}) {
  return createApp({ 'vault.js': VAULT, 'app.js': OPENS, 'heddle.json': { aspects: [entry], ...rest }, ...files });
}

function expectFault({ status, stdout, stderr }, output, cause) {
  expect([status, stdout], stderr).to.deep.equal([2, output]);
  expect(stderr).to.include(cause);
}

describe('a required entry', () => {
  it('stops the app before its first line if nothing on disk matches, whatever HEDDLE_ON_ERROR says', () => {
    const result = run(appWith(requiredOn('within(Valut)')), { env: { HEDDLE_ON_ERROR: 'warn' } });
    expectFault(result, '', 'within(Valut) matched nothing, and the entry is required');
    expect(result.stderr).to.include('Vault');
  });

  it('waits for a module that loads after the server listens', () => {
    const app = `const server = require('node:http').createServer();
      server.listen(0, '127.0.0.1', () => setTimeout(open, 100));
      function open() {
        new (require('./vault.js').Vault)().open();
        server.close();
      }`;
    const { status, hits, messages } = run(appWith(requiredOn('within(Vault)'), { 'app.js': app }));
    expect([status, hits, messages]).to.deep.equal([0, ['Vault.open'], []]);
  });

  it('stops a server whose build has lost what the sources have', () => {
    const dir = appWith(requiredOn('@annotation(Guarded)'), {
      'src/vault.js': VAULT.replace('open()', '/** @Guarded */ open()'),
      'dist/vault.js': VAULT,
      'app.js': `const { Vault } = require('./dist/vault.js');
        const server = require('node:http').createServer(() => new Vault().open());
        server.listen(0, '127.0.0.1');`,
    });
    expectFault(run(dir), '', 'matched nothing, and the entry is required');
  });

  it('ends the process before a function that cannot be woven is called', () => {
    const vault = `function open() {
        console.log('opened', arguments.callee.name);
      }
      open();`;
    const result = run(appWith(requiredOn('execution(* open())'), { 'vault.js': vault }));
    expectFault(result, 'started\n', 'this entry is required, but cannot weave vault.open');
    expect(result.messages).to.have.length(1);
  });

  it('ends the process where a getter has taken the place of a selected method', () => {
    const vault = `${VAULT}
      const cached = () => {};
      Object.defineProperty(Vault.prototype, 'open', { get: () => cached });`;
    const result = run(appWith(requiredOn('execution(* Vault.open())'), { 'vault.js': vault }));
    expectFault(result, 'started\n', 'a decorator has put a getter in its place');
  });

  it('ends the process before an import cycle calls a function that has no shell yet', () => {
    const files = {
      'app.mjs': `import './early.mjs';
        export function open() {
          console.log('opened');
        }`,
      'early.mjs': `import { open } from './app.mjs';
        if (process.argv[2] === 'early') open();
        else setImmediate(() => open());`,
    };
    const dir = appWith(requiredOn('execution(* open())'), files);
    expectFault(run(dir, { args: ['app.mjs', 'early'] }), '', 'an import cycle has called it');
    const { stdout, hits, messages } = run(dir, { args: ['app.mjs'] });
    expect([stdout, hits, messages]).to.deep.equal(['opened\n', ['app.open'], []]);
  });

  it('ends the process where an ES module imports the agent too late', () => {
    const files = { 'app.mjs': `import 'heddle/agent';\nimport './app.js';` };
    const dir = appWith(requiredOn('within(Vault)'), files);
    linkPackages(dir, ['heddle']);
    expectFault(run(dir, { agent: false, args: ['app.mjs'] }), '', 'is required, but app.mjs and the ES modules');
  });

  it('ends the process where a selected function had loaded before the agent, and only there', () => {
    const dir = appWith(requiredOn('execution(* open())'), {
      'own.js': `require('heddle/agent');
        function open() {}
        open();`,
      'other.js': `require('heddle/agent');
        require('./app.js');`,
      'early.mjs': 'export function open() {}',
    });
    linkPackages(dir, ['heddle']);
    expectFault(run(dir, { agent: false, args: ['own.js'] }), '', 'is required, but cannot weave own.open');
    const agent = ['--import', './early.mjs', '--import', 'heddle/agent'];
    expectFault(run(dir, { agent }), '', 'is required, but cannot weave early.open');
    const { status, hits, messages } = run(dir, { agent: false, args: ['other.js'] });
    expect([status, hits, messages]).to.deep.equal([0, ['Vault.open'], []]);
  });

  for (const [kind, entry] of Object.entries({
    'its pointcut': requiredOn('within(Vault)', './check.js'),
    'the pointcut of its class': { use: './check.ts', required: true },
  })) {
    it(`refuses a call that ${kind} selects while an aspect imports the app`, () => {
      const dir = appWith(entry, {
        'setup.js': `try {
            new (require('./vault.js').Vault)().open();
          } catch {}`,
        'check.js': `require('./setup.js');
          exports.before = () => {};`,
        'check.ts': `import './setup.js';
          import { Aspect, Before } from 'heddle';
          @Aspect
          export default class Check {
            @Before('within(Vault)')
            check() {}
          }`,
      });
      linkPackages(dir, ['heddle', 'tsx']);
      expectFault(run(dir), '', 'is required, but Vault.open was called while the aspects were loading');
    });
  }

  it('points out a getter that has its annotation, since its joinPoints leave that out', () => {
    const vault = VAULT.replace('open()', '/** @Guarded */ get gold() {}\nget tin() {}\n/** @Guarded */ open()');
    const { status, hits, stderr } = run(appWith(requiredOn('@annotation(Guarded)'), { 'vault.js': vault }));
    expect([status, hits]).to.deep.equal([0, ['Vault.open']]);
    expect(stderr).to.include('does not select Vault.get$gold in spite').and.include('["method", "accessor"]');
  });

  it('awaits a thenable from its advice, of which any other entry warns', () => {
    const app = `async function open() {
        return 'opened';
      }
      open().then(console.log, console.log);`;
    const check = "exports.before = () => ({ then: (_, reject) => reject('refused') });";
    expect(linesOf(app, [check, { required: true }])).to.deep.equal(['refused']);
    const { lines, messages } = advise(app, check);
    expect(lines).to.deep.equal(['opened']);
    expect(messages.join()).to.include('returned a thenable, which is not awaited');
  });

  for (const extension of ['cjs', 'mjs']) {
    it(`ends the process before a .${extension} file runs that cannot be parsed`, () => {
      const deep = `const data = ${'['.repeat(2500)}${']'.repeat(2500)};
        function open() {
          console.log('opened');
        }
        open();`;
      const files = { [`deep.${extension}`]: deep, 'app.mjs': `import './deep.${extension}';` };
      const result = run(appWith(requiredOn('execution(* open())'), files), { args: ['app.mjs'] });
      expectFault(result, '', `this entry is required, but cannot edit deep.${extension}`);
    });
  }

  it('ends the process where async advice is put on a plain method', () => {
    const files = { 'check.js': 'exports.before = async () => {};' };
    const result = run(appWith(requiredOn('within(Vault)', './check.js'), files));
    expectFault(result, 'started\n', 'before of ./check.js is async, and cannot be awaited');
    expect(result.stderr).to.include('"completion": ["promise"]');
  });

  it('fails each call whose advice returns a promise that cannot be awaited, unless it has completion', () => {
    const app = `function open() {
        console.log('opened');
      }
      async function main() {
        for (const _ of [1, 2]) {
          try {
            await open();
          } catch (error) {
            console.log(error.message.slice(0, 32));
          }
        }
      }
      main();`;
    const check = "exports.before = () => Promise.reject(new Error('refused'));";
    const { status, lines } = advise(app, [check, { required: true }]);
    expect([status, ...lines]).to.deep.equal([0, ...Array(2).fill('heddle: before of ./aspect-0.js ')]);
    expect(linesOf(app, [check, { required: true, completion: ['promise'] }])).to.deep.equal(['refused', 'refused']);
  });

  it('makes a reload fail, so that the last good configuration stays', async () => {
    const files = { 'vault.js': VAULT, 'app.js': "const vault = new (require('./vault.js').Vault)();" };
    const app = startLive(files, [requiredOn('within(Vault)')]);
    await app.ask('0');
    writeFiles(app.dir, { 'heddle.json': { watch: true, aspects: [requiredOn('within(Valut)')] } });
    await app.waitFor(/within\(Valut\) matched nothing, and the entry is required[^]*last good configuration stays/);
    const aspects = [requiredOn('within(Vault)')];
    writeFiles(app.dir, { 'heddle.json': { watch: true, exclude: ['vault.js'], aspects } });
    await app.waitFor(/within\(Vault\) matched nothing, and the entry is required/);
    await app.ask('vault.open()');
    const { status, hits } = await app.end();
    expect([status, hits]).to.deep.equal([0, ['Vault.open']]);
  });
});

describe('heddle explain --check', () => {
  const check = (dir) =>
    run(dir, { agent: false, args: [path.join(PROJECT, 'dist/cli/main.js'), 'explain', '--check'] });

  it('exits with 1 if an entry matches nothing, or a required one cannot be woven', () => {
    expect(check(appWith({ use: 'log', pointcut: 'within(Vault)' })).status).to.equal(0);
    const aspects = [{ use: 'log', pointcut: 'within(Valut)' }, requiredOn('execution(* loop())')];
    const files = { 'loop.js': 'function loop() { return arguments.callee; }', 'heddle.json': { aspects } };
    const { status, stderr } = check(appWith({}, files));
    expect(status).to.equal(1);
    expect(stderr).to.include('log: within(Valut) matches nothing').and.include('cannot weave loop.loop');
  });
});

describe('advice that a plain method cannot wait for', () => {
  const APP = `function isAdmin() {
      return false;
    }
    function load() {
      return Promise.resolve(false);
    }
    load();
    isAdmin();
    isAdmin();`;

  it('is pointed to completion, and not to a narrower pointcut', () => {
    const { stderr } = advise(APP, 'exports.before = async () => {};');
    expect(stderr).to.include('"completion": ["promise"]').and.not.include('pointcut');
  });

  it('gets one warning if it is an async around that turns false into a promise', () => {
    expect(advise(APP, 'exports.around = async (joinPoint) => joinPoint.proceed();').messages).to.deep.equal([
      'heddle: around of ./aspect-0.js is async, so it turns the false of app.isAdmin into a promise, which is always truthy',
    ]);
  });

  it("replaces a plain method's rejection from afterThrowing, given completion", () => {
    const app = `function load() {
        return Promise.reject(new Error('driver'));
      }
      load().catch((error) => console.log(error.message));`;
    const translate = "exports.afterThrowing = (_, error) => { throw new Error('translated ' + error.message); };";
    expect(linesOf(app, [translate, { completion: ['promise'] }])).to.deep.equal(['translated driver']);
  });
});

describe('a reentrant entry', () => {
  it('also answers the query that is made by a callback which its mock calls at once', () => {
    const app = `function query(text, done) {
        done(null, 'real ' + text);
      }
      query('users', (_, users) => {
        query('orders', (_, orders) => console.log(users, orders));
      });`;
    const mock = "exports.around = ({ args: [text, done] }) => done(null, 'mocked ' + text);";
    expect(linesOf(app, [mock, { reentrant: true }])).to.deep.equal(['mocked users mocked orders']);
    expect(linesOf(app, mock)).to.deep.equal(['mocked users real orders']);
  });
});
