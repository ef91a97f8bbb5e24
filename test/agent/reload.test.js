const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { createApp, runUnchanged, start, writeFiles } = require('../support/app.js');

/** Marks results with its name, and tells of its life. */
const TAG = `module.exports = ({ name }) => ({
  calls: 0,
  start() { (globalThis.life ??= []).push('+' + name); },
  stop() { life.push('-' + name + this.calls); },
  around(jp) { this.calls++; const mark = (r) => name + '(' + r + ')'; const r = jp.proceed(); return r?.then ? r.then(mark) : mark(r); },
});`;

const EVALUATE = `require('readline').createInterface({ input: process.stdin }).on('line', async (line) => {
  const [id, code] = JSON.parse(line); console.log('#' + id, JSON.stringify(await eval(code)));
});`;

const tag = (name, pointcut, rest) => ({ use: './tag.js', pointcut, options: { name }, ...rest });
const config = (aspects, rest) => JSON.stringify({ watch: true, aspects, ...rest });

describe('watch', () => {
  let app;
  afterEach(() => app?.child.kill());

  /** Starts an app that evaluates what `ask` sends it. `save` replaces the configuration by rename, and waits. */
  function live(code, aspects, { files, packages, rest, prepare } = {}) {
    const dir = createApp(
      { 'app.js': `${code}\n${EVALUATE}`, 'tag.js': TAG, 'heddle.json': config(aspects, rest), ...files },
      packages,
    );
    prepare?.(dir);
    app = start(dir);
    let [asked, saves] = [0, 0];
    const ask = async (expression) => {
      app.child.stdin.write(`${JSON.stringify([++asked, expression])}\n`);
      const [, json] = await app.waitFor(new RegExp(`#${asked} (.*)\n`));
      return json === 'undefined' ? undefined : JSON.parse(json);
    };
    const applied = () => app.waitFor(new RegExp(`(?:(?:heddle: reloaded|nothing has changed)[^]*?){${++saves}}`));
    const save = async (next, nextRest) => {
      await ask('0');
      writeFiles(dir, { 'next.json': typeof next === 'string' ? next : config(next, nextRest) });
      fs.renameSync(path.join(dir, 'next.json'), path.join(dir, 'heddle.json'));
      await applied();
    };
    return { dir, ask, save, applied };
  }

  it('adds, changes, disables and removes entries, and keeps the state of the others', async () => {
    const { ask, save } = live(`class A { f() { return 'f'; } } const a = new A(); const originals = [a.f];`, []);
    await save([tag('x', 'within(A)')]);
    expect(await ask('a.f()')).to.equal('x(f)');
    await save([tag('y', 'within(A)'), tag('x', 'within(A)')]);
    expect(await ask('a.f()')).to.equal('y(x(f))');
    await save([tag('z', 'within(A)'), tag('x', 'within(A)', { order: -1 })]);
    expect(await ask('a.f()')).to.equal('x(z(f))');
    await save([tag('x', 'within(A)', { enabled: false })]);
    expect(await ask('[a.f(), a.f === originals[0]]')).to.deep.equal(['f', false]);
    await save([]);
    expect(await ask('[a.f === originals[0], life.join()]')).to.deep.equal([true, '+x,+y,-y1,+z,-z1,-x3']);
  });

  it('reaches functions and their aliases, in modules loaded before and after', async () => {
    const files = {
      'math.js': `const one = () => 1; function two() { return one(); } module.exports = { two, three() { return 3; } };`,
      'esm.mjs': `export const four = () => 4; export default () => 5;`,
      'late.js': `exports.six = () => 6;`,
    };
    const { ask, save } = live(
      `const { two } = require('./math'); const math = require('./math'); const esm = import('./esm.mjs');`,
      [],
      { files },
    );
    const all = `esm.then((m) => [two(), math.three(), m.four(), m.default(), require('./late').six(), two === math.two].join())`;
    await ask('esm.then(() => 0)');
    await save([tag('x', 'execution(* *(..))')]);
    expect(await ask(all)).to.equal('x(x(1)),x(3),x(4),x(5),x(6),true');
    await save([]);
    expect(await ask(all)).to.equal('1,3,4,5,6,true');
  });

  it('lets a call in flight finish with the advice it began with', async () => {
    const { ask, save } = live(
      `let release, call; async function f() { return new Promise((done) => (release = done)); }`,
      [tag('old', 'execution(* f())')],
    );
    await ask('void (call = f())');
    await save([tag('new', 'execution(* f())')]);
    expect(await ask(`release('f'), call`)).to.equal('old(f)');
  });

  it('changes nothing on a broken save, says why, and takes the next good one', async () => {
    const { ask, save } = live(`const f = () => 'f';`, [tag('x', 'execution(* f())')], {
      files: { 'bad.js': `module.exports = { before() {}, start() { throw 'no' } };` },
    });
    for (const broken of [
      '{ "aspects": [',
      config([tag('y', 'execution(f())')]),
      config([tag('x', 'execution(* f())'), { use: './bad.js', pointcut: 'within(*)' }]),
    ]) {
      await save(broken);
      expect(await ask('f()')).to.equal('x(f)');
    }
    expect(app.output.stderr).to.match(/invalid JSON[^]*needs a return type[^]*failed to start/);
    await save([tag('y', 'execution(* f())')]);
    expect(await ask('[f(), life.join()]')).to.deep.equal(['y(f)', '+x,-x3,+y']);
  });

  it("advises none of Heddle's own reading, before or after a save that is taken back", async () => {
    const { ask, save } = live('', [{ use: './reads.js', pointcut: 'execution(* node.fs.readFileSync(..))' }], {
      files: {
        'reads.js': `globalThis.reads = []; exports.before = ({ args }) => void reads.push(require('path').basename(args[0]));`,
        'bad.js': `exports.before = () => {}; exports.start = () => { throw 'down'; };`,
      },
      rest: { dependencies: ['node:fs'] },
    });
    await save([{ use: './bad.js', pointcut: 'within(A)' }], { dependencies: ['node:fs'] });
    await save('{');
    expect((await ask('reads')).filter((name) => name !== 'bad.js')).to.deep.equal(['app.js']);
  });

  it('answers each broken save, and takes an aspect module that has been mended since', async () => {
    const files = { 'new.js': `exports.arond = () => 'advised';` };
    const { dir, ask, save } = live(`class A { f() {} }`, [], { files });
    const aspects = [{ use: './new.js', pointcut: 'within(A)' }];
    await save(aspects);
    await save(`${config(aspects)}\n`);
    writeFiles(dir, { 'new.js': `exports.around = () => 'advised';` });
    await save(aspects);
    expect(await ask('new A().f()')).to.equal('advised');
  });

  it('follows a swapped link, as in a Kubernetes ConfigMap', async () => {
    const files = { 'v1/heddle.json': config([]), 'v2/heddle.json': config([tag('x', 'execution(* f())')]) };
    const prepare = (dir) => {
      fs.rmSync(path.join(dir, 'heddle.json'));
      fs.symlinkSync('v1', path.join(dir, '..data'));
      fs.symlinkSync('..data/heddle.json', path.join(dir, 'heddle.json'));
    };
    const { dir, ask, applied } = live(`const f = () => 'f';`, [], { files, prepare });
    expect(await ask('f()')).to.equal('f');
    fs.symlinkSync('v2', path.join(dir, '..next'));
    fs.renameSync(path.join(dir, '..next'), path.join(dir, '..data'));
    await applied();
    expect(await ask('f()')).to.equal('x(f)');
  });

  it('leaves no listener behind that was added before a reload and removed after it', async () => {
    const code = `const bus = new (require('events'))(); class A { f() {} } const a = new A();`;
    const { ask, save } = live(code, [tag('x', 'within(A)')]);
    await ask(`void bus.on('e', a.f)`);
    await save([tag('y', 'within(A)')]);
    expect(await ask(`bus.off('e', a.f).listenerCount('e')`)).to.equal(0);
    await ask(`void bus.on('e', a.f)`);
    await save([]);
    expect(await ask(`bus.off('e', a.f).listenerCount('e')`), 'after the advice was removed').to.equal(0);
    await ask(`void bus.on('e', a.f)`);
    await save([tag('z', 'within(A)')]);
    expect(await ask(`bus.off('e', a.f).listenerCount('e')`), 'after it was added').to.equal(0);
  });

  it("keeps a handler's metadata and properties through weaving and unweaving", async () => {
    const code = `require('reflect-metadata'); class A { f() {} } const a = new A(); Reflect.defineMetadata('role', 'admin', a.f); a.f.count = 1; const early = [a.f];`;
    const { ask, save } = live(code, [], { packages: ['reflect-metadata'] });
    await save([tag('x', 'within(A)')]);
    expect(
      await ask(`[Reflect.getMetadata('role', a.f), ++early[0].count, ++a.f.count, a.f === early[0]]`),
    ).to.deep.equal(['admin', 2, 3, false]);
    await save([]);
    expect(
      await ask(`[Reflect.getMetadata('role', a.f), Object.getOwnPropertyDescriptor(a.f, 'count').value]`),
    ).to.deep.equal(['admin', 3]);
  });

  it('becomes a pass-through under a stub, and leaves that in place', async () => {
    const { ask, save } = live(
      `class A { f() { return 'f'; } } const a = new A(); const spy = require('sinon').spy(A.prototype, 'f');`,
      [tag('x', 'within(A)')],
      { packages: ['sinon'] },
    );
    await save([]);
    expect(await ask('[a.f(), spy.callCount]')).to.deep.equal(['f', 1]);
    await save([tag('y', 'within(A)')]);
    expect(await ask('[a.f(), spy.callCount, (spy.restore(), a.f())]')).to.deep.equal(['y(f)', 2, 'y(f)']);
  });

  it('says which newly matched functions need a restart, unless a disabled entry had them', async () => {
    const code = `const table = []; const ready = () => 'r'; const late = () => 'l'; table.push(ready, late, function inline() {});`;
    const { ask, save } = live(code, [tag('x', 'execution(* ready())', { enabled: false })]);
    await save([tag('x', 'within(app)')]);
    expect(await ask('table[0]() + table[1]()')).to.equal('x(r)l');
    expect(app.output.stderr)
      .to.match(/app.late.*\n.*restart/)
      .and.match(/app.inline.*\n.*restart/)
      .and.not.include('app.ready');
  });

  it('says that another file may hold a copy, however it took it', async () => {
    const files = {
      'users.js': 'module.exports = class Users { show() {} list() {} called() {} };',
      'tools.js': 'exports.picked = () => {}; exports.taken = () => {}; exports.through = () => {};',
      'whole.js': 'module.exports = () => {};',
      'handlers.mjs': 'export const health = () => {}; export const live = () => {};',
      'routes.mjs': `import { health, live } from './handlers.mjs'; export const table = Array.of(health); live();`,
    };
    const code = `const users = new (require('./users.js'))(); const tools = require('./tools.js');
      const { picked } = require('./tools.js'); const other = require('./tools.js').taken; const run = require('./whole.js');
      const table = Array.of(users.show.bind(users), users.list); users.called(); tools.through();
      const routes = import('./routes.mjs');`;
    const { ask, save } = live(code, [], { files });
    await ask('routes.then(() => 0)');
    const first = 'within(Users) || within(tools)';
    for (const pointcut of [first, `${first} || within(whole) || within(handlers)`]) await save([tag('x', pointcut)]);
    await ask('0');
    const lists = [...app.output.stderr.matchAll(/the app may hold unwoven copies of (.*), since/g)];
    expect(lists.map(([, list]) => list)).to.deep.equal([
      'Users.show, Users.list, tools.picked, tools.taken',
      'whole.default, handlers.health',
    ]);
  });

  it('keeps advising a workspace package that a save lists as a dependency', async () => {
    const files = { 'packages/shop/index.js': `exports.A = class { f() { return 'f'; } };` };
    const prepare = (dir) => {
      fs.mkdirSync(path.join(dir, 'node_modules'));
      fs.symlinkSync('../packages/shop', path.join(dir, 'node_modules/shop'));
    };
    const aspects = [tag('x', 'within(packages..*)')];
    const { ask, save } = live(`const a = new (require('shop').A)();`, aspects, { files, prepare });
    await save(aspects, { dependencies: ['shop'] });
    expect(await ask('a.f()')).to.equal('x(f)');
  });

  it('says that a framework may hold a decorated method, the first time that a save weaves it', async () => {
    const code = `var __decorate = (list, target, key) => list.forEach((one) => one(target, key));
      const Get = () => () => {};
      class Users { list() {} plain() {} }
      __decorate([Get()], Users.prototype, 'list', null);`;
    const { ask, save } = live(code, []);
    for (const aspects of [[tag('x', 'within(Users)')], [], [tag('y', 'within(Users)')]]) await save(aspects);
    await ask('0');
    expect(app.output.stderr.match(/unwoven copies of .*?, as/g)).to.deep.equal(['unwoven copies of Users.list, as']);
  });

  it('applies a wider or narrower scope to what is loaded', async () => {
    const files = { 'node_modules/lib/index.js': `exports.A = class { f() { return 'f'; } };` };
    const { ask, save } = live(`const a = new (require('lib').A)();`, [], { files });
    await save([tag('x', 'within(lib..*)')], { dependencies: ['lib'] });
    expect(await ask('a.f()')).to.equal('x(f)');
    await save([tag('x', 'within(lib..*)')]);
    expect(await ask('a.f()')).to.equal('f');
  });

  it('says so when a wider scope takes in an ES module that has already run', async () => {
    const { ask, save } = live(`const esm = import('./late.mjs');`, [], {
      files: { 'late.mjs': 'export function f() {}' },
      rest: { exclude: ['late.mjs'] },
    });
    await ask('esm.then(() => 0)');
    await save([tag('x', 'within(late)')]);
    expect(app.output.stderr).to.match(/cannot weave late.f .*\n.*restart/);
  });

  it('does not keep a short script alive', () => {
    const dir = createApp({
      'app.js': `const f = () => 1; console.log(f());`,
      'heddle.json': config([{ use: './spy.cjs', pointcut: 'within(app)' }]),
    });
    expect(runUnchanged(dir).hits).to.deep.equal(['app.f']);
  });
});
