const path = require('node:path');
const { expect } = require('chai');
const esbuild = require('esbuild');
const { compile, createApp, spyOn, start, writeFiles } = require('../support/app.js');
const { deviations, driverOf, expectedNames, filesOf } = require('./program.js');
const { compiled, erasable } = require('./forms/typescript.js');

const ANYWHERE = ['functions', 'objects', 'classes'].flatMap((name) => require(`./forms/${name}.js`));
const COMMONJS = [...ANYWHERE, ...require('./forms/commonjs.js')];
const ES_MODULES = [...ANYWHERE, ...require('./forms/es-modules.js')];
const STRIPPED = [...ES_MODULES, ...erasable];
const TYPESCRIPT = [...STRIPPED, ...compiled];
/** Without `keepNames`, esbuild turns a name that shadows another into `name2`, for the app too. */
const UNSHADOWED = TYPESCRIPT.filter(([title]) => !/through a wrapper|ES5 compilers|namespaces/.test(title));

const loadOf = (type) => (type === 'module' ? 'import' : 'require');

/** An app whose forms are in `src`, and run from the folder `from`. */
function appOf(forms, type, { written = '.js', from = 'src', extension = written, files, packages } = {}) {
  const driver = driverOf(forms, from, extension, loadOf(type));
  const all = { ...filesOf(forms, 'src', written), 'package.json': { type }, 'app.cjs': driver, ...files };
  return { forms, dir: createApp(all, packages), args: ['app.cjs'] };
}

function builtApp(forms, type, build) {
  const app = appOf(forms, type, { written: '.ts', from: 'dist', extension: '.js' });
  build(app.dir);
  return { ...app, args: ['--enable-source-maps', 'app.cjs'], env: { MAPPED: '1' } };
}

const tsc = (type, options) => () => builtApp(TYPESCRIPT, type, (dir) => compile(dir, options));

const built = (forms, type, options) => () =>
  builtApp(forms, type, (dir) => {
    const [entryPoints, outdir] = [
      forms.map((_, index) => path.join(dir, `src/f${index}/mod.ts`)),
      path.join(dir, 'dist'),
    ];
    const format = type === 'module' ? 'esm' : 'cjs';
    esbuild.buildSync({
      entryPoints,
      outdir,
      format,
      platform: 'node',
      sourcemap: true,
      logLevel: 'error',
      ...options,
    });
  });

const tsx = (type, compilerOptions) => () => {
  const app = appOf(TYPESCRIPT, type, {
    written: '.ts',
    files: { 'tsconfig.json': { compilerOptions } },
    packages: ['tsx'],
  });
  return { ...app, args: ['--import', 'tsx', 'app.cjs'], env: { MAPPED: '1' } };
};

const dependency = (forms, type) => () => {
  const folder = 'node_modules/@shop/kit';
  const files = {
    ...filesOf(forms, `${folder}/lib`, '.js'),
    [`${folder}/package.json`]: { name: '@shop/kit', type },
    'app.cjs': driverOf(forms, `${folder}/lib`, '.js', loadOf(type)),
  };
  return {
    forms,
    dir: createApp(files),
    args: ['app.cjs'],
    prefix: 'shop.kit.',
    settings: { dependencies: ['@shop/*'] },
  };
};

const child = (forms, type, parent) => () => ({
  ...appOf(forms, type, { files: { 'parent.cjs': parent } }),
  args: ['parent.cjs'],
});
const WORKER = `new (require('node:worker_threads').Worker)('./app.cjs');`;
const FORK = `(function start() { require('node:child_process').fork('./app.cjs') })();`;

const LEGACY = { experimentalDecorators: true };

const sampleOf = (forms) => forms.filter((_, index) => index % 5 === 0);
/** Every function with `watch`, which exposes most, and each name without, which exposes least. */
const BOTH = ['watch', 'execution'];

/** Each way to run the forms, and the weaves to try. */
const BUILDS = [
  ['CommonJS', () => appOf(COMMONJS, 'commonjs'), ['all', 'within', ...BOTH]],
  ['ES modules', () => appOf(ES_MODULES, 'module'), ['all', 'nothing', ...BOTH]],
  ['tsc: ES2022, CommonJS, legacy decorators', tsc('commonjs', LEGACY), BOTH],
  ['tsc: ES2022, ESM, standard decorators', tsc('module', {}), BOTH],
  ['tsc: ES2017, CommonJS, standard decorators', tsc('commonjs', { target: 'es2017' }), BOTH],
  ['tsc: ES2016, ESM, legacy decorators', tsc('module', { target: 'es2016', ...LEGACY }), ['all']],
  ['esbuild: ES2022, CommonJS', built(TYPESCRIPT, 'commonjs', { target: 'es2022', keepNames: true }), BOTH],
  [
    'esbuild: ES2016, ESM',
    built(UNSHADOWED, 'module', { target: 'es2016', tsconfigRaw: { compilerOptions: LEGACY } }),
    ['all'],
  ],
  ['tsx: CommonJS, legacy decorators', tsx('commonjs', LEGACY), BOTH],
  ['tsx: ESM, standard decorators', tsx('module', { target: 'es2022' }), BOTH],
  ['a listed dependency in CommonJS', dependency(COMMONJS, 'commonjs'), ['execution']],
  ['a listed dependency in ESM', dependency(sampleOf(ES_MODULES), 'module'), ['watch']],
  ['a worker, in CommonJS', child(sampleOf(COMMONJS), 'commonjs', WORKER), ['watch']],
  ['a worker, in ESM', child(sampleOf(ES_MODULES), 'module', WORKER), ['all']],
  ['a fork', child(sampleOf(ES_MODULES), 'module', FORK), ['all']],
];
if (process.features.typescript) {
  BUILDS.push(
    ['type stripping: ESM', () => appOf(STRIPPED, 'module', { written: '.ts' }), BOTH],
    ['type stripping: CommonJS', () => appOf(sampleOf(COMMONJS), 'commonjs', { written: '.ts' }), ['all']],
  );
}

const anyOf = (pointcuts) => [...new Set(pointcuts)].join(' || ');

const WEAVES = {
  all: ['every function', () => spyOn('execution(* *(..))')],
  watch: ['every function, with watch', () => spyOn('execution(* *(..))', { watch: true })],
  execution: ['each method by its name', (names) => spyOn(anyOf(names.map((name) => `execution(* ${name}(..))`)))],
  within: [
    'each type by its name',
    (names) => spyOn(anyOf(names.map((name) => `within(${name.replace(/\.[^.]+$/, '')})`))),
  ],
  nothing: ['nothing, with watch', () => ({ aspects: [], watch: true })],
};

describe('the forms in which functions are written', () => {
  for (const [title, create, weaves] of BUILDS) {
    describe(title, () => {
      let app, plain;
      const runs = {};

      before(() => {
        app = create();
        const { dir, args, env, forms, prefix, settings } = app;
        plain = start(dir, { args, env, agent: false }).exited;
        for (const weave of weaves) {
          const configuration = WEAVES[weave][1](expectedNames(forms, prefix));
          writeFiles(dir, { [`${weave}.json`]: { ...configuration, ...settings, exclude: ['app.cjs'] } });
          runs[weave] = start(dir, { args, env: { ...env, HEDDLE_CONFIG: `${weave}.json` } }).exited;
        }
      });

      for (const weave of weaves) {
        it(`weaves ${WEAVES[weave][0]}`, async () => {
          const { status, stdout, stderr, hits, messages } = await runs[weave];
          expect(status, stderr.replace(/^> .*\n/gm, '')).to.equal(0);
          const faults = weave === 'nothing' ? [] : deviations(app.forms, hits, app.prefix);
          expect([...faults, ...messages].join('\n')).to.equal('');
          expect(stdout).to.equal((await plain).stdout);
        });
      }
    });
  }
});
