const path = require('node:path');
const { expect } = require('chai');
const fc = require('fast-check');
const { stackToParse } = require('../../dist/source/nesting.js');
const { PROJECT, createApp, run, runUnchanged, spyOn } = require('../support/app.js');

const CLI = path.join(PROJECT, 'dist/cli/main.js');
const TOO_DEEP = 'its code is nested or chained too deeply';

/** [before, repeated before, middle, repeated after] */
const textOf = ([start, open, middle, close = ''], count) => start + open.repeat(count) + middle + close.repeat(count);

const DEEP = {
  js: [
    ['x = ', '"a" +\n', '1'],
    ['x = ', '`a${b}` + ', '1'],
    ['x = ', '/[("`]/ + ', '1'],
    ['x = ', "'a;' /* , */ + // ;\n", '1'],
    ['x = ', 'a++ / b / ', '1'],
    ['x = ', 'a ** ', '1'],
    ['x = ', 'a\ninstanceof\n', 'b'],
    ['a', '', '', '\n.if(b, c)'],
    ['a', '', '', '?.[0]'],
    ['a', '', '', '\n``'],
    ['x = ', '[0, ', '1', ', 2]'],
    ['let ', '[', 'a = 1', ']'],
    ['', 'f(', '1', ')'],
    ['x = ', '{ a: ', '1', ' }'],
    ['', '`${', '1', '}`'],
    ['', '(function () {', '', '})();'],
    ['', 'class A { a() {', '', '} }'],
    ['x = ', 'class extends ', 'A', ' {}'],
    ['x = ', 'a ? b :\n', '1'],
    ['x = ', 'a ? ', '1', ' : b'],
    ['', 'if (a) {}\nelse ', ';'],
    ['', 'if (a) b, c;\nelse ', ';'],
    ['', 'if (a) do b; while (c); else ', ';'],
    ['', 'if (a) /[)]/.b; else ', ';'],
    ['', 'for (;;)\n', ';'],
    ['', 'do\n', ';', 'while (a);'],
    ['', 'a:\n', ';'],
    ['', 'a += ', '1'],
    ['', 'async a =>\n', '1'],
    ['', '!', '1'],
    ['', 'new\n', 'A'],
    ['', 'await\n', 'a'],
    ['', '[', ''],
  ],
  ts: [
    ['a', '', '', ' as A'],
    ['let a: ', 'A<B, ', 'C', '>'],
    ['let a: ', '[', '', ']'],
    ['let a: ', '() => ', 'A'],
    ['let a: ', 'keyof\n', 'A'],
    ['type A = ', 'B extends C ? D :\n', 'E'],
  ],
  jsx: [['', "<a>it's, <b />; ", '', '</a>']],
};

const FLAT = {
  js: [
    ['x = [', '{ a: 1, if: [2, "(", `${3}[`], b: c < d ? /[{]/ : function () {} },', ']'],
    ['x = {', 'a: -1,\n', '}'],
    ['x = `', '${a} ( ', '`'],
    ['x = "', '\\"[', '"'],
    ['', 'a.b = c(1)\n', ''],
    ['', 'function a(){}if(a){}else{}', ''],
    ['', 'if (a) b++\nelse c--\n', ''],
    ['', '/* ( */ // [\n', ''],
    ['switch (a) {', 'case 1: ', '}'],
    ['class A {', '#a = 1\n@b c() {}\n', '}'],
  ],
  ts: [
    ['interface A {', 'a?: Map<B, C>\n', '}'],
    ['enum A {', 'B = 1 << 2, ', '}'],
  ],
};

describe('code that is nested too deeply for the parser', () => {
  const TEXT = `exports.page = function () {\n  return ${textOf(['', '"line" +\n', '"end"'], 60_000)};\n};`;
  const files = {
    'page.js': TEXT,
    'app.js': `console.log(require('./page.js').page().length);`,
    'heddle.json': spyOn('execution(* page(..))'),
  };

  it('runs with its exports woven, and is reported', () => {
    const { hits, messages } = runUnchanged(createApp(files));
    expect(hits).to.deep.equal(['page.page']);
    expect(messages).to.deep.equal([`heddle: cannot edit page.js: ${TOO_DEEP}`]);
  });

  it('runs as an ES module, and is reported', () => {
    const dir = createApp({
      ...files,
      'page.mjs': TEXT.replace('exports.page', 'export const page'),
      'app.mjs': `import { page } from './page.mjs';
        console.log(page().length);`,
    });
    expect(runUnchanged(dir, { args: ['app.mjs'] }).messages).to.include(`heddle: cannot edit page.mjs: ${TOO_DEEP}`);
  });

  it('is reported alike where only reading its tree overflows', () => {
    const dir = createApp({
      ...files,
      'page.js': `const list = []${'.concat(function item() {})'.repeat(2500)};
        exports.page = () => list;`,
    });
    const { hits, messages } = runUnchanged(dir);
    expect(hits).to.deep.equal(['page.page']);
    expect([`heddle: cannot edit page.js: ${TOO_DEEP}`]).to.include.members(messages);
  });

  it("runs where an advice asks for the file's declarations", () => {
    const dir = createApp({
      ...files,
      'spy.cjs': 'exports.before = ({ signature }) => process._rawDebug(`> ${signature}`);',
    });
    expect(runUnchanged(dir).hits.join()).to.match(/^\w+ page\.page\(\)$/);
  });

  it('is named by explain, which lists the other files', () => {
    const dir = createApp({ ...files, 'other.js': 'function page() {}' });
    const { status, stdout, messages } = run(dir, { agent: false, args: [CLI, 'explain', 'execution(* page(..))'] });
    expect(status).to.equal(0);
    expect(stdout).to.include('other.page');
    expect(messages).to.deep.equal([`heddle: cannot read page.js: ${TOO_DEEP}`]);
  });

  it("is judged by a worker's own stack", () => {
    const dir = createApp({
      ...files,
      'page.js': `exports.page = () => ${textOf(['', '"line" + ', '"end"'], 10_000)};`,
      'parent.js': `const { Worker } = require('node:worker_threads');
        new Worker('./app.js', { resourceLimits: { stackSizeMb: 1 } });`,
    });
    expect(runUnchanged(dir).messages).to.deep.equal([]);
    expect(runUnchanged(dir, { args: ['parent.js'] }).messages).to.include(`heddle: cannot edit page.js: ${TOO_DEEP}`);
  });

  it('is refused before the stack overflows, in whatever way it nests', () => {
    const shapes = Object.entries(DEEP).flatMap(([lang, list]) => list.map((shape) => [lang, shape]));
    const dir = createApp({
      'app.js': `const { Worker, isMainThread } = require('node:worker_threads');
        const { parseSource } = require(${JSON.stringify(path.join(PROJECT, 'dist/source/parse.js'))});
        const textOf = ${textOf};
        function isRefused(lang, text) {
          try {
            parseSource(text, lang);
          } catch (error) {
            return error.message.includes('too deeply');
          }
        }
        if (isMainThread) new Worker(__filename, { resourceLimits: { stackSizeMb: 1 } });
        for (const [lang, shape] of isMainThread ? [] : ${JSON.stringify(shapes)}) {
          process._rawDebug('> ' + JSON.stringify(shape));
          for (let count = 50; !isRefused(lang, textOf(shape, count)); ) count = Math.ceil(count * 1.25);
        }`,
    });
    const { status, hits } = run(dir, { agent: false });
    expect(status, hits.at(-1)).to.equal(0);
    expect(hits).to.have.length(shapes.length);
  });
});

describe('long code that is flat', () => {
  it('is woven', () => {
    const dir = createApp({
      'app.js': `const cities = [${'{ name: "Oslo (NO)", at: [59.9, 10.7] },\n'.repeat(20_000)}];
        function count() {
          return cities.length;
        }
        console.log(count());`,
      'heddle.json': spyOn('execution(* count(..))'),
    });
    const { hits, messages } = runUnchanged(dir);
    expect([hits, messages]).to.deep.equal([['app.count'], []]);
  });

  it('is judged to need no more stack than short code', () => {
    for (const [lang, shapes] of Object.entries(FLAT)) {
      for (const shape of shapes) {
        expect(stackToParse(textOf(shape, 500), lang), shape[1]).to.equal(stackToParse(textOf(shape, 5), lang));
      }
    }
  });
});

describe('long chains of members', () => {
  it('leave the file its declarations, and do not hold up the app for minutes', () => {
    const dir = createApp({
      'app.js': `const ring = {};
        ring.next = ring;
        ${`exports.last = ring${'.next'.repeat(2500)};\n`.repeat(30)}
        /** @param {string} city */
        function greet(city) {
          return city;
        }
        console.log(greet('Oslo'));`,
      'heddle.json': spyOn('execution(* greet(String))'),
    });
    expect(runUnchanged(dir).hits).to.deep.equal(['app.greet']);
  });
});

describe('the estimate of the stack', () => {
  it('is a number for any text', () => {
    const pieces = fc.constantFrom(...'( ) [ ] { } ` ${ \\ " \' / /* // < </ > ? : , ; \n a if else'.split(' '));
    const texts = fc.array(pieces, { maxLength: 40 }).map((list) => list.join(''));
    const isNumber = (text, lang) => stackToParse(text, lang) >= 0;
    fc.assert(fc.property(texts, fc.constantFrom('js', 'tsx'), isNumber), { seed: 1, numRuns: 1000 });
  });
});
