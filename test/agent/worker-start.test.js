const { expect } = require('chai');
const { AGENT, createApp, run, spyOn } = require('../support/app.js');

const INHERITED = { agent: false, env: { NODE_OPTIONS: `--require "${AGENT}"` } };

const SPY = `const { isMainThread } = require('node:worker_threads');
  exports.start = () => process._rawDebug('> start in ' + (isMainThread ? 'main' : 'a worker'));
  exports.before = ({ signature }) => process._rawDebug('> ' + signature.name);`;

/** Like piscina, it starts a script of its own, which is then sent the file to load. */
const POOL = {
  'node_modules/pool/index.js': `const { Worker } = require('node:worker_threads');
    exports.run = (file, how) => new Worker(__dirname + '/worker.js').postMessage({ file, how });`,
  'node_modules/pool/worker.js': `const { parentPort } = require('node:worker_threads');
    parentPort.once('message', async ({ file, how }) => {
      const task = how === 'require' ? require(file) : await import(require('node:url').pathToFileURL(file));
      task.work?.();
    });`,
};

function runApp(files, options = INHERITED, packages = []) {
  const all = { 'heddle.json': spyOn('execution(* work(..))'), 'spy.cjs': SPY, ...POOL, ...files };
  const result = run(createApp(all, packages), options);
  expect(result.status, result.stderr).to.equal(0);
  return result;
}

describe("a tool's thread", () => {
  it('starts no aspect under tsx, which compiles in a worker', () => {
    const main = `function work(): void {}
      work();`;
    const env = { ...INHERITED.env, TSX_DISABLE_CACHE: '1' };
    const { hits } = runApp({ 'main.ts': main }, { agent: false, env, args: [require.resolve('tsx/cli'), 'main.ts'] });
    expect(hits).to.deep.equal(['start in main', 'work']);
  });

  it("starts no aspect where only the app's preload runs in it", () => {
    const files = {
      'settings.js': `exports.region = 'north';`,
      'node_modules/pool/idle.js': '',
      'app.js': `require('pool').run(require.resolve('pool/idle.js'), 'require');`,
    };
    const { hits } = runApp(files, { args: ['--require', './settings.js', 'app.js'] });
    expect(hits).to.deep.equal(['start in main']);
  });

  const logging = (target, pointcut) => ({
    'heddle.json': { aspects: [{ use: './audit.js', pointcut }] },
    'audit.js': `const logger = require('./logger.js');
      exports.before = () => logger.info('called');`,
    'logger.js': `const { threadId } = require('node:worker_threads');
      process._rawDebug('> logger');
      if (threadId > 12) throw new Error('threads without end');
      module.exports = require('pino')({ transport: { target: '${target}' } });`,
    'transport.js': `module.exports = function open() {
        return require('pino').destination(1);
      };`,
    'app.js': `function work() {}
      work();`,
  });

  for (const target of ['pino/file', './transport.js']) {
    it(`does not load an aspect's logger again, with the transport ${target}`, () => {
      const { hits, stdout, messages } = runApp(logging(target, 'execution(* work(..))'), INHERITED, ['pino']);
      expect([hits, messages]).to.deep.equal([['logger'], []]);
      expect(stdout.match(/called/g)).to.have.length(1);
    });
  }

  it("comes to an end where the aspect's own thread has something to advise", () => {
    const { hits, messages } = runApp({
      'heddle.json': { aspects: [{ use: './audit.js', pointcut: 'execution(* work(..))' }] },
      'audit.js': `const { threadId, Worker } = require('node:worker_threads');
        exports.start = () => threadId < 12 && new Worker(__dirname + '/job.js');
        exports.before = () => process._rawDebug('> work');`,
      'job.js': `function work() {}
        work();`,
      'app.js': '',
    });
    expect(hits).to.deep.equal(['work']);
    expect(messages).to.have.length(1);
    expect(messages[0]).to.include('a worker runs unwoven, since the aspects start it anew');
  });
});

describe("a worker that runs the app's code", () => {
  const ADVISED = ['start in main', 'start in a worker', 'work'];
  const TASKS = {
    'task.cjs': `exports.work = function work() {};`,
    'task.mjs': `export function work() {}`,
  };

  for (const [task, how] of [
    ['task.cjs', 'require'],
    ['task.cjs', 'import'],
    ['task.mjs', 'import'],
  ]) {
    it(`is advised where a pool gives ${task} to ${how}`, () => {
      const app = `require('pool').run(__dirname + '/${task}', '${how}');`;
      expect(runApp({ ...TASKS, 'app.js': app }).hits).to.deep.equal(ADVISED);
    });
  }

  it('is advised where a library imports the task statically', () => {
    const files = {
      'node_modules/pool/entry.mjs': `export { work } from '../../task.mjs';`,
      'app.js': `require('pool').run(require.resolve('pool/entry.mjs'), 'import');`,
    };
    expect(runApp({ ...TASKS, ...files }).hits).to.deep.equal(ADVISED);
  });

  it('is advised where it runs only a listed dependency', () => {
    const files = {
      'heddle.json': spyOn('execution(* work(..))', { dependencies: ['jobs'] }),
      'node_modules/jobs/index.js': TASKS['task.cjs'],
      'app.js': `require('pool').run(require.resolve('jobs'), 'require');`,
    };
    expect(runApp(files).hits).to.deep.equal(ADVISED);
  });

  it('starts its aspects even if no pointcut selects anything in it', () => {
    const files = { 'idle.js': '', 'app.js': `new (require('node:worker_threads').Worker)('./idle.js');` };
    expect(runApp(files).hits).to.deep.equal(['start in main', 'start in a worker']);
  });

  const sharing = {
    cjs: {
      'task.cjs': `const state = { name: 'whole' };
        module.exports = { state, work() {} };`,
      'audit.cjs': `const { state } = require('./task.cjs');
        exports.before = () => process._rawDebug('> ' + state.name);`,
    },
    mjs: {
      'task.mjs': `export const state = { name: 'whole' };
        export function work() {}`,
      'audit.mjs': `import { state } from './task.mjs';
        export const before = () => process._rawDebug('> ' + state.name);`,
    },
  };
  for (const [extension, files] of Object.entries(sharing)) {
    it(`gives the aspect the whole of a .${extension} module that both load`, () => {
      const { hits } = runApp({
        ...files,
        'heddle.json': { aspects: [{ use: `./audit.${extension}`, pointcut: 'execution(* work(..))' }] },
        'app.js': `require('pool').run(__dirname + '/task.${extension}', '${extension === 'cjs' ? 'require' : 'import'}');`,
      });
      expect(hits).to.deep.equal(['whole']);
    });
  }
});
