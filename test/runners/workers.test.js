const path = require('node:path');
const { expect } = require('chai');
const { PROJECT, run } = require('../support/app.js');
const { casesOf, createProject, NOTE, RUNNERS, takeNotes, useRunners } = require('./runners.js');

const testOf = (name) => `
  import { ${name} } from './src/shop.js';
  import './src/clash.js';
  test('${name}', () => ${name}());`;

const FILES = {
  'src/shop.js': `
    export class Cart {}
    export function add() {}
    export function pay() {}
    export function ship() {}`,
  'src/clash.js': `export const $heddle = () => {};`,
  'add.test.js': testOf('add'),
  'pay.test.js': testOf('pay'),
  'ship.test.js': testOf('ship'),
  'life.cjs': `${NOTE}
    const worker = process.pid + '.' + require('node:worker_threads').threadId;
    exports.start = () => note(worker + ' start');
    exports.before = () => note(worker + ' call');
    exports.stop = () => new Promise(setImmediate).then(() => note(worker + ' stop'));`,
  'heddle.json': {
    include: ['src/**'],
    aspects: [
      { use: './life.cjs', pointcut: 'execution(* *(..))' },
      { use: 'trace', pointcut: 'execution(* *(..))' },
      { use: 'stats', pointcut: 'execution(* pay(..))' },
      { use: 'log', pointcut: 'execution(* shipp(..))' },
    ],
  },
};

describe("a runner's workers", () => {
  useRunners();

  for (const [runner, ...flags] of casesOf(
    [
      ['Jest 29', '--maxWorkers=2', '--workerThreads'],
      ['Vitest 4', '--maxWorkers=2'],
    ],
    [
      ['Jest 30', '--maxWorkers=2'],
      ['Vitest 3 with threads', '--no-isolate', '--minWorkers=2', '--maxWorkers=2'],
    ],
  )) {
    it(`start and stop each aspect once, keep their records and speak as one, under ${runner} ${flags.join(' ')}`, () => {
      const { dir, woven } = createProject(runner, FILES);
      const { status, stdout, stderr, messages } = woven(...flags);
      expect(status, stdout + stderr).to.equal(0);

      const notes = takeNotes(dir).map((note) => note.split(' '));
      const workers = [...new Set(notes.map(([worker]) => worker))];
      const lives = workers.map((worker) => notes.flatMap(([one, event]) => (one === worker ? event : [])).join(' '));
      expect(workers.length).to.be.above(1);
      for (const life of lives) expect(life).to.match(/^start (call )+stop$/);

      expect(messages.map((message) => message.replace(/\d+(:\d+|, thread \d+)?/, 'N')).sort()).to.deep.equal([
        'heddle: cannot edit src/clash.js: it uses the name $heddle',
        'heddle: heddle.json:N: execution(* shipp(..)) matched nothing',
        'heddle: stats of process N: 1 call of 1 method',
      ]);
      expect(stderr).to.include('shop.ship');

      const args = [path.join(PROJECT, 'dist/cli/main.js'), 'export', '--format', 'jsonl', 'heddle-traces'];
      const calls = run(dir, { agent: false, args }).stdout.trim().split('\n');
      expect(calls.map((line) => JSON.parse(line).name).sort()).to.deep.equal(['shop.add', 'shop.pay', 'shop.ship']);
    });
  }

  it('are not needed: in band and inside another command, no finished test file stays alive', () => {
    const script = `require('jest').run([...process.argv.slice(2), '--runInBand', '--detectLeaks']);`;
    const { dir } = createProject('Jest 30 with SWC', { ...FILES, 'run-tests.js': script });
    const { status, stderr, messages } = run(dir, {
      args: ['run-tests.js', ...RUNNERS['Jest 30 with SWC'].args.slice(1)],
    });
    expect(status, stderr).to.equal(0);
    expect(takeNotes(dir).map((note) => note.split(' ')[1])).to.deep.equal(['start', 'call', 'call', 'call', 'stop']);
    expect(messages.filter((message) => message.includes('matched nothing'))).to.have.length(1);
  });

  it('do not start if an aspect is faulty', () => {
    const { woven } = createProject('Vitest 4', { ...FILES, 'life.cjs': `throw new Error('broken');` });
    const { status, stdout, messages } = woven();
    expect([status, stdout, messages.length]).to.deep.equal([2, '', 1]);
    expect(messages[0]).to.include('failed to load: broken');
  });
});
