const { expect } = require('chai');
const { createApp, run, start, writeFiles } = require('../../support/app.js');

const on = (name, use, options, rest) => ({ use, pointcut: `execution(* ${name}(..))`, options, ...rest });
const HOUR = 3_600_000;

describe('policies in a process', () => {
  it('keep it alive for a call that the app awaits, and for nothing else', () => {
    const dir = createApp({
      'app.js': `let calls = 0;
        class Api {
          async flaky() {
            if (++calls < 3) throw new Error('down');
            return 'retried';
          }
          async late() {
            return 'delayed';
          }
          async lost() {
            await new Promise(() => {});
          }
          async forgotten() {
            await new Promise(() => {});
          }
          async broken() {
            throw new Error('ignored by its caller');
          }
        }
        process.on('unhandledRejection', (error) => console.log(error.message));
        async function main(api) {
          console.log(await api.flaky());
          console.log(await api.late());
          console.log(await api.lost().catch((error) => error.name));
          api.forgotten();
          api.broken();
        }
        main(new Api());`,
      'heddle.json': {
        aspects: [
          on('Api.*', 'cache', { ttl: HOUR }),
          on('Api.*', 'timeout', { after: HOUR }),
          on('Api.*', 'limit', { concurrency: 1 }),
          on('broken', 'breaker', { failures: 1, openFor: HOUR }),
          on('flaky', 'retry', { delay: 5 }),
          on('late', 'fault', { delay: 5 }),
          on('lost', 'timeout', { after: 5 }),
        ],
      },
    });
    const { stdout, stderr, status } = run(dir);
    expect([stdout, stderr, status]).to.deep.equal(['retried\ndelayed\nTimeoutError\nignored by its caller\n', '', 0]);
  });

  it("take a decorator's constants and error classes", () => {
    const dir = createApp(
      {
        'app.mts': `const Retry = (options: object) => (method: unknown, context: unknown) => {};
          class NetworkError extends Error {}
          const ATTEMPTS = 4;
          let calls = 0;
          class Api {
            @Retry({ attempts: ATTEMPTS, on: [NetworkError, RangeError] })
            async load(Kind: ErrorConstructor) {
              calls++;
              throw new Kind();
            }
          }
          for (const Kind of [NetworkError, TypeError]) await new Api().load(Kind).catch(() => console.log(calls));`,
        'heddle.json': { aspects: [on('load', 'retry', { annotation: 'Retry' })] },
      },
      ['tsx'],
    );
    const { stdout, stderr } = run(dir, { args: ['--import', 'tsx', 'app.mts'] });
    expect([stdout, stderr]).to.deep.equal(['4\n5\n', '']);
  });

  it('are switched on and off by watch, and the calls that wait go on as they began', async () => {
    const configuration = (...aspects) => ({ 'heddle.json': { watch: true, aspects } });
    const dir = createApp({
      'app.js': `const gate = new EventTarget();
        let running = 0;
        class Api {
          async work() {
            running++;
            await require('node:events').once(gate, 'open');
          }
        }
        const calls = [];
        const lines = require('node:readline').createInterface(process.stdin);
        lines.on('line', (line) => {
          calls.push(new Api().work(), new Api().work(), new Api().work());
          console.log(line, running);
        });
        lines.on('close', async () => {
          const timer = setInterval(() => gate.dispatchEvent(new Event('open')), 1);
          console.log('ended', (await Promise.all(calls)).length);
          clearInterval(timer);
        });`,
      ...configuration(),
    });
    const { child, waitFor, exited } = start(dir);
    async function call(step) {
      child.stdin.write(`${step}\n`);
      await waitFor(new RegExp(`${step} \\d`));
    }
    try {
      await call('before');
      writeFiles(dir, configuration(on('work', 'limit', { concurrency: 1 })));
      await waitFor(/1 started/);
      await call('limited');
      writeFiles(dir, configuration());
      await waitFor(/1 stopped/);
      await call('after');
    } finally {
      child.stdin.end();
    }
    expect((await exited).stdout).to.equal('before 3\nlimited 4\nafter 7\nended 9\n');
  });

  it('warn of an error type in on that does not exist', () => {
    const dir = createApp({
      'app.js': 'class Api { load() {} } new Api().load();',
      'heddle.json': { aspects: [on('load', 'retry', { on: 'TimeoutError || NetwrkError' })] },
    });
    const { messages } = run(dir);
    expect(messages).to.have.lengthOf(1);
    expect(messages[0]).to.include('"on" of this entry names "NetwrkError", but no type');
  });

  for (const [entry, message] of [
    [on('a', 'timeout', {}), 'the option "after" is missing'],
    [on('a', 'retry', { on: 'A ||' }), 'a type'],
    [on('a', 'limit', { concurrency: 1 }, { completion: ['stream'] }), 'so it cannot take "stream"'],
  ]) {
    it(`refuse a bad entry of ${entry.use} at the start, and say where it stands`, () => {
      const { stderr, stdout } = run(createApp({ 'app.js': 'console.log(1);', 'heddle.json': { aspects: [entry] } }));
      expect(stderr)
        .to.match(/^heddle: heddle\.json:\d+:\d+: /)
        .and.include(message);
      expect(stdout).to.equal('');
    });
  }
});
