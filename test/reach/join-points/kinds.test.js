// Each kind of join point, under each aspect and in each kind of build.
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { OWN_SDK_PACKAGES, ownSdk, printedSpans } = require('../../otel/support.js');
const { heddle, jsonLines } = require('../../recording/support.js');
const { compile, createApp, run, runUnchanged, writeFiles } = require('../../support/app.js');
const { CODE, NAMES } = require('./shop.js');

const KINDS = Object.keys(NAMES);
const ALL = Object.values(NAMES).flat().sort();
const pointcut = 'within(web..*)';

const read = (dir, file) => fs.readFileSync(path.join(dir, file), 'utf8');

/** A function runs once, but for the router's `get`. */
const expected = (names) => names.flatMap((name) => (name === 'web.router.get' ? [name, name, name] : name));

/** Prints each call under the label of its entry. */
const LABEL = `module.exports = ({ label }) => ({
  before: ({ signature }) => process._rawDebug('> ' + label + ' ' + signature.declaringTypeName + '.' + signature.name),
});`;
const labelled = (label, rest) => ({ use: './label.cjs', options: { label }, ...rest });
const hitsOf = ({ hits }, label) =>
  hits.flatMap((hit) => (hit.startsWith(`${label} `) ? hit.slice(label.length + 1) : [])).sort();

function babel(dir) {
  const options = { plugins: [require('@babel/plugin-transform-async-to-generator')], configFile: false };
  writeFiles(dir, { 'dist/web/shop.js': require('@babel/core').transformSync(CODE, options).code });
}

function esbuild(options) {
  const common = { entryPoints: ['src/web/shop.ts'], outdir: 'dist/web', format: 'cjs', sourcemap: true };
  return (dir) => require('esbuild').buildSync({ absWorkingDir: dir, ...common, ...options });
}

const TYPED = { 'src/web/shop.ts': `${CODE.replace('(factor)', '(factor: number)')}\nexport {};` };
const BUILT = ['dist/web/shop.js'];

/** [title, files, Node's arguments, the build] */
const BUILDS = [
  ['CommonJS', { 'web/shop.js': CODE }, ['web/shop.js']],
  ['an ES module', { 'web/shop.mjs': CODE }, ['web/shop.mjs']],
  ['the output of tsc', TYPED, BUILT, compile],
  ['the output of tsc for ES2015', TYPED, BUILT, (dir) => compile(dir, { target: 'es2015' })],
  ['the output of esbuild', TYPED, BUILT, esbuild({ keepNames: true })],
  ['the output of esbuild for ES2015', TYPED, BUILT, esbuild({ target: 'es2015' })],
  ['the output of Babel', { 'src/web/shop.js': CODE }, BUILT, babel],
  ['TypeScript under tsx', TYPED, ['--require', require.resolve('tsx/cjs'), 'src/web/shop.ts']],
  ...(process.features.typescript ? [['TypeScript whose types Node strips', TYPED, ['src/web/shop.ts']]] : []),
];

for (const [title, files, args, build] of BUILDS) {
  describe(`the join points of ${title}`, () => {
    let dir;
    before(() => {
      dir = createApp({ ...files, 'label.cjs': LABEL, 'package.json': {} });
      build?.(dir);
    });

    it('are advised by kind, and by default only the methods', () => {
      const aspects = KINDS.map((kind) => labelled(kind, { pointcut, joinPoints: [kind] }));
      writeFiles(dir, { 'heddle.json': { aspects: [...aspects, labelled('default', { pointcut })] } });
      const result = runUnchanged(dir, { args });
      for (const kind of KINDS) expect(hitsOf(result, kind), kind).to.deep.equal(expected(NAMES[kind]));
      expect(hitsOf(result, 'default')).to.deep.equal(expected(NAMES.method));
      expect(result.messages).to.deep.equal([]);
    });

    it('are counted by stats', () => {
      const aspects = [{ use: 'stats', pointcut, joinPoints: KINDS, options: { file: 'stats.json' } }];
      writeFiles(dir, { 'heddle.json': { aspects } });
      expect(run(dir, { args }).status).to.equal(0);
      const { methods } = JSON.parse(read(dir, 'stats.json'));
      expect(methods.flatMap(({ name, calls }) => Array(calls).fill(name)).sort()).to.deep.equal(expected(ALL));
    });
  });
}

describe('every kind of join point', () => {
  const args = ['web/shop.js'];
  const appWith = (aspects, files, packages) =>
    createApp({ 'web/shop.js': CODE, 'label.cjs': LABEL, 'heddle.json': { aspects }, ...files }, packages);
  const everyKind = (use, options) => [{ use, pointcut, joinPoints: KINDS, options }];

  it('is logged with its values', () => {
    const dir = appWith(everyKind('log'));
    const { stderr } = runUnchanged(dir, { args });
    expect(stderr.trim().split('\n')).to.have.length(expected(ALL).length);
    for (const call of [
      'Cart.new("ada")',
      'Till.new(5)',
      'Cart.set$total(2)',
      'Cart.get$total() → 2',
      'multiplier$return(4) → 8',
    ])
      expect(stderr).to.include(call);
  });

  for (const values of [false, true]) {
    it(`is traced beneath its caller, ${values ? 'with' : 'without'} values`, () => {
      const dir = appWith(everyKind('trace', { values }));
      runUnchanged(dir, { args });
      const calls = jsonLines(heddle(['export'], { cwd: dir }).stdout);
      const callerOf = (name) => calls.find(({ id }) => id === calls.find((call) => call.name === name).parent).name;
      expect(calls.map(({ name }) => name).sort()).to.deep.equal(expected(ALL));
      expect(['web.Cart.check', 'web.Cart.save$then$2'].map(callerOf)).to.deep.equal([
        'web.Cart.save',
        'web.Cart.save',
      ]);
      expect(['web.Cart.new', 'web.Order.get$state'].map(callerOf)).to.deep.equal(['web.shop.main', 'web.shop.main']);
    });
  }

  it('becomes a span', () => {
    const dir = appWith(everyKind('otel'), { 'tracing.js': ownSdk() }, OWN_SDK_PACKAGES);
    const spans = printedSpans(runUnchanged(dir, { args: ['--require', './tracing.js', ...args] }));
    expect(spans.map(({ attributes }) => attributes['code.function.name']).sort()).to.deep.equal(expected(ALL));
  });

  it('is selected alone by its printed name in execution()', () => {
    const patternOf = (name) => `execution(${name.endsWith('.new') ? '' : '* '}${name}(..))`;
    const aspects = ALL.map((name) => labelled(name, { pointcut: patternOf(name), joinPoints: KINDS }));
    const result = run(appWith(aspects), { args });
    expect(result.messages).to.deep.equal([]);
    for (const name of ALL) expect(hitsOf(result, name)).to.deep.equal(expected([name]));
  });

  it('is selected by the type of the code around it', () => {
    const result = run(appWith([labelled('cart', { pointcut: 'within(Cart)', joinPoints: KINDS })]), { args });
    expect(hitsOf(result, 'cart')).to.deep.equal(ALL.filter((name) => name.startsWith('web.Cart.')));
  });
});
