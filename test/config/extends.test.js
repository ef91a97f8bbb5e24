const path = require('node:path');
const { expect } = require('chai');
const { loadConfiguration } = require('../../dist/config/configuration.js');
const { createApp, run, start, writeFiles } = require('../support/app.js');

const log = (pointcut, options) => ({ use: 'log', pointcut, options });

function load(files) {
  const dir = createApp(files);
  return { dir, ...loadConfiguration(path.join(dir, 'heddle.json')) };
}

describe('extends', () => {
  it('adds up entries, exclude and dependencies, and overrides the rest', () => {
    const { dir, scope, watch, entries } = load({
      'shared/first.json': {
        watch: true,
        basePackage: 'first',
        include: ['a'],
        exclude: ['b'],
        dependencies: ['pg'],
        pointcuts: { mine: 'within(Base)', kept: 'within(Kept)' },
        aspects: [log('mine()', { file: 'first.log' })],
      },
      'shared/second.json': { extends: './first.json', basePackage: 'second' },
      'heddle.json': {
        extends: 'shared\\second.json',
        include: ['c'],
        exclude: ['!b/d'],
        dependencies: ['knex'],
        pointcuts: { mine: 'within(Own)' },
        aspects: [log('kept()', { file: 'own.log' })],
      },
    });
    expect(watch).to.equal(true);
    expect(scope).to.deep.include({ root: dir, basePackage: 'second', include: ['c'], exclude: ['b', '!b/d'] });
    expect(scope.dependencies).to.deep.equal(['pg', 'knex']);
    expect(entries.map(({ selection, options }) => [selection.pointcut.type.name, options.file])).to.deep.equal([
      ['Own', path.join(dir, 'shared/first.log')],
      ['Kept', path.join(dir, 'own.log')],
    ]);
  });

  it('takes a list and the file of a package, and counts a shared base once', () => {
    const { dir, scope, entries } = load({
      'node_modules/rules/base.json': { aspects: [log('within(Shared)')] },
      'a/a.json': { extends: 'rules/base.json', root: '.', aspects: [log('within(A)')] },
      'b.json': { extends: 'rules/base.json', aspects: [log('within(B)')] },
      'heddle.json': { extends: ['./a/a.json', './b.json'] },
    });
    expect(entries.map(({ selection }) => selection.pointcut.type.name)).to.deep.equal(['Shared', 'A', 'B']);
    expect(scope.root).to.equal(path.join(dir, 'a'));
  });

  const chain = Array.from({ length: 20 }, (_, index) => [
    `${index || 'base'}.json`,
    { extends: `./${index + 1}.json` },
  ]);
  const faults = [
    [{}, /heddle.json:2:14: cannot extend .*base.json: there is no such file/],
    [{ 'base.json/a': '' }, /heddle.json:2:14: cannot extend .*it is a folder/],
    [{ 'base.json': '{\n"watch" true }' }, /base.json:2:9: invalid JSON/],
    [{ 'base.json': { wach: true } }, /base.json:2:3: unknown key "wach"/],
    [{ 'base.json': { exclude: ['../a'] } }, /base.json:3:5: /],
    [{ 'base.json': { aspects: [log('within(A) &&')] } }, /base.json:5:32: expected a pointcut/],
    [
      { 'base.json': { aspects: [log('within(A)', { file: 'a', logger: 'b' })] } },
      /base.json:8:9: .*cannot go together/,
    ],
    [
      { 'base.json': { extends: './heddle.json' } },
      /base.json:2:14: .*cycle: .*heddle.json -> .*base.json -> .*heddle.json$/,
    ],
    [{ 'base.json': { extends: 'https://example.com/a.json' } }, /takes a file, not a URL/],
    [Object.fromEntries(chain), /15.json:2:14: "extends" is past the limit/],
  ];
  for (const [files, expected] of faults) {
    it(`is refused with ${expected}`, () => {
      expect(() => load({ 'heddle.json': { extends: './base.json' }, ...files })).to.throw(expected);
    });
  }

  const NOTE = `module.exports = ({ label }) => ({ before: () => console.log(label) });`;
  const noting = (label) => ({
    aspects: [{ use: './note.js', pointcut: 'execution(* work(..))', options: { label } }],
  });

  it("gives a worker its parent's bases and variables, and a fork its own", () => {
    const dir = createApp({
      'app.js': `const { fork } = require('node:child_process');
        const fs = require('node:fs');
        const { Worker } = require('node:worker_threads');
        fork('work.js', { env: { ...process.env, LABEL: 'fork' } }).on('exit', () => {
          fs.rmSync('shared/base.json');
          new Worker('./work.js', { env: {} });
        });`,
      'work.js': 'function work() {}\nwork();',
      'note.js': `exports.before = () => console.log('own');`,
      'shared/note.js': NOTE,
      'shared/base.json': noting('base ${env:LABEL}'),
      'heddle.json': { extends: './shared/base.json', ...noting() },
    });
    const { stdout, stderr } = run(dir, { env: { LABEL: 'parent' } });
    expect(stdout, stderr).to.equal('base fork\nown\nbase parent\nown\n');
  });

  it('stops the app at a fault if a base has a required entry, also under HEDDLE_ON_ERROR=warn', () => {
    const dir = createApp({
      'app.js': `console.log('ran');`,
      'base.json': { aspects: [{ ...log('within(*)'), required: true }] },
      'heddle.json': { extends: ['./base.json'], watch: '${env:HEDDLE_UNSET}' },
    });
    const { status, stdout } = run(dir, { env: { HEDDLE_ON_ERROR: 'warn' } });
    expect([status, stdout]).to.deep.equal([2, '']);
  });

  let app;
  after(() => app?.child.kill());

  it('applies a save of a base, also of one that was missing', async () => {
    const dir = createApp({
      'app.js': `function work() {}\nprocess.stdin.on('data', work);\nwork();`,
      'note.js': NOTE,
      'base.json': noting('first'),
      'heddle.json': { watch: true, extends: './base.json' },
    });
    app = start(dir);
    await app.waitFor(/first/);
    writeFiles(dir, { 'base.json': { extends: './next.json' } });
    await app.waitFor(/base.json:2:14: cannot extend/);
    writeFiles(dir, { 'next.json': noting('second') });
    await app.waitFor(/reloaded/);
    app.child.stdin.end('\n');
    expect((await app.exited).stdout).to.equal('first\nsecond\n');
  });
});
