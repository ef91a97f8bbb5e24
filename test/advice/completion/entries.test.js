const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { nodesIn, outline } = require('../../boundaries/support.js');
const { createApp, run, runUnchanged } = require('../../support/app.js');
const { startLive } = require('../../support/live.js');
const { ALL_KINDS } = require('./support.js');

describe('an entry with completion', () => {
  describe('whose advice waits, answers or throws', () => {
    let lines;
    before(() => {
      const on = (name, completion) => ({ use: `./${name}.cjs`, pointcut: `execution(* ${name}*(..))`, completion });
      const dir = createApp(
        {
          'heddle.json': {
            aspects: [
              on('slow', ['promise']),
              on('cached', ['promise']),
              on('denied', ['promise']),
              on('spoilt', ALL_KINDS),
            ],
          },
          'slow.cjs': `const note = (text) => new Promise(setImmediate).then(() => order.push(text));
            exports.before = () => note('before');
            exports.after = () => note('after');`,
          'cached.cjs': `exports.around = ({ args, proceed }) => (args[0] ? 'hit' : proceed());`,
          'denied.cjs': `exports.before = () => { throw new Error('denied'); };`,
          'spoilt.cjs': `exports.afterReturning = () => { throw new Error('spoilt'); };`,
          'lib.js': `exports.slow = () => Promise.resolve(order.push('method'));
            exports.cached = () => 'plain';
            exports.denied = () => Promise.resolve();
            exports.spoiltCallback = (callback) => setImmediate(callback, null, 1);
            exports.spoiltThenable = () => ({ then: (resolve) => resolve(1) });
            exports.spoiltIterator = function* () {};
            exports.spoiltObservable = () => require('rxjs').of(1);`,
          'app.js': `const lib = require('./lib.js');
            const tell = (error) => console.log(error.message);
            globalThis.order = [];
            (async () => {
              await lib.slow();
              console.log(order.join());
              console.log(lib.cached(true), lib.cached(false));
              await lib.denied().catch(tell);
              tell(await new Promise((resolve) => lib.spoiltCallback(resolve)));
              await Promise.resolve(lib.spoiltThenable()).catch(tell);
              await (async () => [...lib.spoiltIterator()])().catch(tell);
              lib.spoiltObservable().subscribe({ error: tell });
            })();`,
        },
        ['rxjs'],
      );
      const { stdout, stderr } = run(dir);
      expect(stderr).to.equal('');
      lines = stdout.trim().split('\n');
    });

    it('awaits the advice of a plain method that returns a promise', () => {
      expect(lines[0]).to.equal('before,method,after');
    });

    it('makes a promise of what the advice answers or throws, but not of a plain result', () => {
      expect(lines.slice(1, 3)).to.deep.equal(["Promise { 'hit' } plain", 'denied']);
    });

    it("hands an after-advice's error to whoever waits for the result", () => {
      expect(lines.slice(3)).to.deep.equal(['spoilt', 'spoilt', 'spoilt', 'spoilt']);
    });
  });

  describe('for the built-ins', () => {
    let dir, outcome;
    before(() => {
      const on = (use, options) => ({ use, pointcut: 'within(lib)', completion: ALL_KINDS, options });
      dir = createApp(
        {
          'heddle.json': { aspects: [on('log'), on('trace'), on('stats', { file: 'stats.json' }), on('otel')] },
          'lib.js': `exports.handle = (name) => {
              exports.ask(name, () => exports.answered());
            };
            const waiting = [];
            exports.ask = (name, callback) => {
              if (waiting.push(callback) === 1) setImmediate(() => waiting.forEach((one) => one(new Error('bad'))));
            };
            exports.answered = () => {};
            exports.unused = () => ({ then: () => console.log('started') });`,
          'app.js': `const { NodeTracerProvider } = require('@opentelemetry/sdk-trace-node');
            const onEnd = (span) => process._rawDebug('> ' + span.name + ' ' + span.status.code);
            new NodeTracerProvider({ spanProcessors: [{ onStart() {}, onEnd }] }).register();
            const lib = require('./lib.js');
            lib.handle('Ann');
            lib.handle('Bob');
            console.log(typeof lib.unused().then);`,
        },
        ['@opentelemetry/api', '@opentelemetry/sdk-trace-node'],
      );
      outcome = runUnchanged(dir);
    });

    it('gives each the true outcome', () => {
      const stats = JSON.parse(fs.readFileSync(path.join(dir, 'stats.json'), 'utf8'));
      expect(stats.methods.find(({ name }) => name === 'lib.ask')).to.include({ calls: 2, errors: 2 });
      expect(outcome.stderr.match(/lib\.ask\(.*Error: bad/g)).to.have.length(2);
      expect(outcome.hits.filter((hit) => hit === 'lib.ask 2')).to.have.length(2);
    });

    it('runs a callback under the caller that asked, and marks a result that was never started', () => {
      const roots = nodesIn(dir).filter(({ parent }) => parent === null);
      const handled = 'lib.handle [lib.ask, lib.answered]';
      expect(roots.map(outline)).to.deep.equal([handled, handled, 'lib.unused']);
      expect(roots[2].endsLater).to.equal('thenable');
      expect(outcome.stderr).to.include('lib.unused(');
    });
  });

  it('takes effect on a reload', async () => {
    const entry = { use: './ends.cjs', pointcut: 'within(lib)' };
    const files = {
      'lib.js': 'exports.ask = (callback) => void setImmediate(callback, null, 7);',
      'ends.cjs': 'exports.afterReturning = (joinPoint, result) => (globalThis.seen = String(result));',
      'app.js': `const lib = require('./lib.js');`,
    };
    const app = startLive(files, [entry]);
    const ask = () => app.ask('new Promise((resolve) => lib.ask(resolve)).then(() => seen)');
    const seen = [await ask()];
    await app.save([{ ...entry, completion: ['callback'] }]);
    seen.push(await ask());
    await app.end();
    expect(seen).to.deep.equal(['undefined', '7']);
  });

  it('is refused with a kind that does not exist', () => {
    const aspects = [{ use: 'log', pointcut: 'within(*)', completion: ['streams'] }];
    const { status, stderr } = run(createApp({ 'heddle.json': { aspects }, 'app.js': '' }));
    expect(status).to.equal(2);
    expect(stderr).to.include('an entry of "completion" cannot be "streams"');
  });
});
