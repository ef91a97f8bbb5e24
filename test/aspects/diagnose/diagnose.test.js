const path = require('node:path');
const { expect } = require('chai');
const { readThread } = require('../../../dist/recording/reader.js');
const { openRecording } = require('../../../dist/recording/recording.js');
const { compile, createApp, run, runUnchanged, start } = require('../../support/app.js');

const DIAGNOSE = { aspects: [{ use: 'diagnose' }] };

/** The calls of a recording, and its samples with the name of their root. */
function recorded(dir) {
  const recording = openRecording(path.join(dir, 'heddle-traces'));
  const [calls, samples] = [[], []];
  readThread(recording, recording.threads[0], { end: (call) => calls.push(call), sample: (one) => samples.push(one) });
  const rootOf = (id) => calls.find((call) => call.id === id)?.method.name;
  return { calls, muted: [...recording.muted], samples: samples.map((one) => ({ ...one, root: rootOf(one.rootId) })) };
}

describe('the diagnose aspect', () => {
  describe('on a server built from TypeScript', () => {
    let dir, calls, samples, muted;
    const withFrame = (name) => samples.filter(({ frames }) => frames.some((frame) => frame.name === name));
    const rootsOf = (name) => [...new Set(withFrame(name).map(({ root }) => root))];

    before(() => {
      dir = createApp({
        'heddle.json': DIAGNOSE,
        'node_modules/grinder/index.js': `exports.grind = function grind() {
          for (const end = Date.now() + 60; Date.now() < end; );
        };`,
        'src/main.ts': `import http = require('node:http');
          import { execSync } from 'node:child_process';
          import { grind } from 'grinder';
          interface Unused {
            shiftsTheLines: true;
          }
          function check(n: number): number {
            for (const end = Date.now() + (n < 0 ? 60 : 0); Date.now() < end; );
            return n;
          }
          const ROUTES = {
            library: async () => {
              await new Promise(setImmediate);
              grind();
            },
            blocking: () => execSync('sleep 0.06'),
            tiny() {
              for (let n = 0; n < 100_000; n++) check(n);
              check(-1);
            },
          };
          const server = http.createServer(async (request, response) => {
            await ROUTES[request.url.slice(1)]();
            response.end();
          });
          server.listen(0, '127.0.0.1', async () => {
            const get = (name) => fetch('http://127.0.0.1:' + server.address().port + '/' + name);
            await Promise.all(['library', 'blocking', 'tiny', 'library'].map(get));
            process.exit();
          });`,
      });
      compile(dir);
      expect(run(dir, { args: ['dist/main.js'] })).to.include({ status: 0, stderr: '' });
      ({ calls, samples, muted } = recorded(dir));
    });

    it('records requests and every kind of function, with no pointcut', () => {
      const names = calls.map(({ method }) => method.name);
      expect(names).to.include.members(['GET /library', 'ROUTES.library', 'main.$createServer']);
    });

    it("names time in a library with the app's nearest function, in the original source", () => {
      const { frames } = withFrame('grind')[0];
      expect(frames.find(({ name }) => name === 'grind')).to.include({ kind: 'library', package: 'grinder' });
      expect(frames.find(({ kind }) => kind === 'app')).to.include({
        name: 'ROUTES.library',
        file: path.join(dir, 'src/main.ts'),
        line: 12,
      });
    });

    it('ties each sample to the request that was running', () => {
      expect([rootsOf('grind'), rootsOf('execSync')]).to.deep.equal([['GET /library'], ['GET /blocking']]);
    });

    it('mutes a hot, tiny function, and still finds it in the samples when it turns slow', () => {
      expect(muted).to.deep.equal(['main.check']);
      expect(calls.filter(({ method }) => method.name === 'main.check').length).to.be.within(1, 50_000);
      expect(rootsOf('main.check')).to.deep.equal(['GET /tiny']);
    });
  });

  it('lets an ignored rejection of a plain function end the app', () => {
    const dir = createApp({
      'heddle.json': DIAGNOSE,
      'app.js': `function save() {
        return Promise.reject(new Error('ignored'));
      }
      async function main() {
        save();
        console.log('went on');
      }
      main();`,
    });
    expect(runUnchanged(dir).status).to.equal(1);
    expect(recorded(dir).calls.find(({ method }) => method.name === 'app.save').later).to.equal('promise');
  });

  it("says nothing beside Node's own profiler", () => {
    const app = `const wait = () => setTimeout(console.log, 300, 'done');\nwait();`;
    const dir = createApp({ 'heddle.json': DIAGNOSE, 'app.js': app });
    expect(run(dir, { args: ['--cpu-prof', 'app.js'] })).to.include({ stdout: 'done\n', stderr: '' });
    expect(recorded(dir).calls).to.have.length(1);
  });

  it('tells an open stream from a request without an answer, after a kill', async () => {
    const dir = createApp({
      'heddle.json': DIAGNOSE,
      'app.js': `const server = require('node:http').createServer((request, response) => {
        if (request.url === '/events') response.write('first');
        else setTimeout(() => setTimeout(console.log, 250, 'waited'), 350);
      });
      server.listen(0, '127.0.0.1', async () => {
        // The stream would be closed when its response is collected.
        globalThis.kept = await fetch('http://127.0.0.1:' + server.address().port + '/events');
        await fetch('http://127.0.0.1:' + server.address().port + '/never');
      });`,
    });
    const app = start(dir);
    await app.waitFor(/waited/);
    app.child.kill('SIGKILL');
    await app.exited;
    const requests = recorded(dir).calls.filter(({ details }) => details?.kind === 'request');
    expect(requests.map(({ details, state }) => [details.name, state, details.status])).to.have.deep.members([
      ['GET /events', 'unfinished', 200],
      ['GET /never', 'unfinished', undefined],
    ]);
    for (const { start: from, end } of requests) expect(end - from).to.be.above(290);
  });
});
