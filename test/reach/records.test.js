// Compares what an entry is given with the files in records/. See records/README.md.
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { AGENT, compile, createApp, run, writeFiles } = require('../support/app.js');
const documented = require('./forms/documented.js');
const typescript = require('./forms/typescript.js');
const { SETTING } = require('./program.js');

const WITNESS = fs.readFileSync(path.join(__dirname, 'witness.cjs'), 'utf8');
const ANYWHERE = ['functions', 'objects', 'classes'].flatMap((name) => require(`./forms/${name}.js`));

/** Runs the app with the witness on every function. Gives what it printed last, and Heddle's messages. */
function witness(dir, { options = {}, preload = [], ...settings }) {
  const aspects = [{ use: './witness.cjs', pointcut: 'execution(* *(..))', options }];
  writeFiles(dir, { 'witness.cjs': WITNESS, 'heddle.json': { aspects, exclude: ['app.cjs'], ...settings } });
  const { status, stdout, stderr, messages } = run(dir, { agent: [...preload, '--require', AGENT], args: ['app.cjs'] });
  expect(status, stderr).to.equal(0);
  return { printed: JSON.parse(stdout.trimEnd().split('\n').at(-1)), messages };
}

/** A sloppy function that is called on the global object has no target. Node 26 hides that it is sloppy, and gives one. */
const HIDES_SLOPPINESS = !Object.hasOwn(function () {}, 'caller');
const comparable = (text) => (HIDES_SLOPPINESS ? text.replaceAll(' on globalThis', ' on undefined') : text);

function compare(name, lines) {
  const file = path.join(__dirname, 'records', `${name}.txt`);
  const text = `${lines.join('\n').trim()}\n`;
  if (process.env.WRITE_RECORDS) fs.writeFileSync(file, text);
  expect(comparable(text)).to.equal(comparable(fs.readFileSync(file, 'utf8').replaceAll('\r\n', '\n')));
}

/** The full names that these messages are about. The wording is free to change. */
function reportedIn(messages, prefix) {
  const subject = new RegExp(`(?<= )${prefix}\\..*?(?=, | and | \\()`, 'g');
  const subjects = messages.flatMap((message) => message.match(subject) ?? []);
  return subjects.sort().map((name) => `reported: ${name}`);
}

function sourceOf([, code, calls = {}]) {
  const steps = Object.keys(calls).map((callee) => {
    const call = `${callee}(1, "two")`;
    return `later((self) => step(${JSON.stringify(call)}, () => ${call}));`;
  });
  return [code, ...steps].join('\n');
}

const folderOf = (index) => `form${index}`;

/** Loads each form, makes its calls, and prints what was witnessed in each. */
const driverOf = (files, load) => `${SETTING}
globalThis.here = () => {};
globalThis.step = async (label, call) => {
  witnessed.push({ label });
  await (await call())?.next?.();
};
(async () => {
  const forms = [];
  for (const file of ${JSON.stringify(files)}) {
    await tryForm(file, await ${load}(file));
    forms.push(witnessed.splice(0));
  }
  console.log(JSON.stringify(forms));
})();`;

/** An app with each form as `web/orders.js` in a folder of its own, which the record leaves out of the names. */
function appOf(forms, type, { written = 'js', from = 'src', source = sourceOf } = {}) {
  const sources = forms.map((form, index) => [`src/${folderOf(index)}/web/orders.${written}`, source(form)]);
  const files = forms.map((_, index) => `./${from}/${folderOf(index)}/web/orders.js`);
  const driver = driverOf(files, type === 'module' ? 'import' : 'require');
  return createApp({ ...Object.fromEntries(sources), 'package.json': { type }, 'app.cjs': driver });
}

function linesOf(titles, { printed, messages }) {
  return titles.flatMap((title, index) => {
    const calls = printed[index].map(({ label, name, call }) => label ?? `  ${name}${call}`);
    const lines = [...calls, ...reportedIn(messages, folderOf(index))];
    const own = new RegExp(`${folderOf(index)}\\.`, 'g');
    return ['', `# ${title}`, ...lines.map((line) => line.replace(own, ''))];
  });
}

const compiledBy = (build) => (forms, type) => {
  const dir = appOf(forms, type, { written: 'ts', from: 'dist' });
  build(dir);
  return dir;
};
const tsc = (options) => compiledBy((dir) => compile(dir, options));
const esbuild = compiledBy((dir) => {
  const options = { format: 'cjs', platform: 'node', target: 'es2022', sourcemap: true, keepNames: true };
  require('esbuild').buildSync({ absWorkingDir: dir, entryPoints: ['src/**/*.ts'], outdir: 'dist', ...options });
});
const babel = (forms, type) => {
  const options = { plugins: [require('@babel/plugin-transform-async-to-generator')], configFile: false };
  return appOf(forms, type, { source: (form) => require('@babel/core').transformSync(sourceOf(form), options).code });
};

const TYPED = [...typescript.erasable, ...typescript.compiled];

/** [record, forms, the type of module, what makes the app] */
const RECORDS = [
  ['woven', documented.woven, 'commonjs', appOf],
  ['reported', documented.reported, 'commonjs', appOf],
  ['not-reached', documented.notReached, 'commonjs', appOf],
  ['commonjs', [...ANYWHERE, ...require('./forms/commonjs.js')], 'commonjs', appOf],
  ['es-modules', [...ANYWHERE, ...require('./forms/es-modules.js')], 'module', appOf],
  ['tsc-commonjs', TYPED, 'commonjs', tsc({ experimentalDecorators: true })],
  ['tsc-es-modules', TYPED, 'module', tsc({})],
  ['esbuild', TYPED, 'commonjs', esbuild],
  ['babel', documented.lowered, 'commonjs', babel],
];

/** What depends on how files load. */
const LOADING = {
  'src/form0/early.js': `function hidden() {}
    exports.list = (id) => hidden(id);
    exports.Cart = class Cart { add() {} };`,
  'src/form0/main.js': `const early = require('./early.js');
    early.list(1);
    new early.Cart().add(2);`,
  'src/form1/main.mjs': `import { copy, callList } from './cycle.mjs';
    export function list() {}
    copy('the copy');
    callList();`,
  'src/form1/cycle.mjs': `import { list } from './main.mjs';
    export const copy = list;
    export const callList = () => list('the import');`,
  'src/form2/main.js': `function hidden(id) { return %IsSmi(id) }
    exports.list = (id) => hidden(id);
    later(() => exports.list(1));`,
  'app.cjs': driverOf(['./src/form0/main.js', './src/form1/main.mjs', './src/form2/main.js'], 'import'),
};

const YAML_APP = `const YAML = require('yaml');
const document = YAML.parseDocument(\`%YAML 1.1
---
# The shop
base: &base { currency: EUR, rates: [0.07, 0x13, 1e3, .inf] }
shop:
  <<: *base
  opened: 2001-12-14T21:59:43Z
  logo: !!binary aGVkZGxl
  tags: !!set { tea, cups }
  names:
    - "quoted"
    - 'it''s'
  about: >-
    folded
    lines
\`);
YAML.visit(document, { Scalar() {} });
document.setIn(['shop', 'hours', 0], { from: 9, to: 17 });
document.toJS();
document.clone().toString({ lineWidth: 20 });
YAML.parseDocument('broken: [1, 2');
YAML.stringify({ big: 10n ** 20n, none: null, map: new Map([[1, [true]]]) });
console.log(JSON.stringify(witnessed));`;

/** Each distinct text with how often it occurs, in alphabetical order. */
function tally(texts) {
  const counts = new Map();
  for (const text of texts.toSorted()) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts];
}

describe('an entry gets the recorded names, targets, arguments and calls', () => {
  for (const [name, forms, type, create] of RECORDS) {
    it(`for the forms in ${name}.txt`, () => {
      const dir = create(forms, type);
      const titles = forms.map(([title]) => title);
      compare(name, linesOf(titles, witness(dir, {})));
    });
  }

  it('for files that load too early or cannot be parsed', () => {
    const titles = [
      'a file that was loaded before the agent',
      'a declaration that is copied in an import cycle',
      'a file that cannot be parsed',
    ];
    const preload = ['--allow-natives-syntax', '--require', './src/form0/early.js'];
    compare('loading', linesOf(titles, witness(createApp(LOADING), { preload })));
  });

  it('for the package yaml', () => {
    const dir = createApp({ 'app.cjs': YAML_APP }, ['yaml']);
    const { printed, messages } = witness(dir, { dependencies: ['yaml'], options: { kinds: true } });
    const lines = tally(printed.map(({ name }) => name)).flatMap(([name, total]) => {
      const calls = printed.filter((one) => one.name === name).map(({ call }) => call);
      return [`${name} ×${total}`, ...tally(calls).map(([call, count]) => `  ${call} ×${count}`)];
    });
    compare('yaml', [`# yaml ${require('yaml/package.json').version}`, ...lines, ...reportedIn(messages, 'yaml')]);
  });
});
