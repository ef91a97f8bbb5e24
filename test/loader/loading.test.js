const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { AGENT, createApp, NODE_MAJOR, PROJECT, run, runUnchanged, spyOn } = require('../support/app.js');

const ALL = 'execution(* *(..))';

function woven(files, { config, packages, ...options } = {}) {
  return runUnchanged(createApp({ 'heddle.json': spyOn(ALL, config), ...files }, packages), options);
}

describe('loading', () => {
  it('weaves two files that require each other once, with no warning', () => {
    const { stderr } = woven({
      'a.js': `const b = require('./b'); function a() { return b.b(); } module.exports = { a };`,
      'b.js': `const a = require('./a'); exports.early = a; exports.b = () => 1;`,
      'app.js': `console.log(require('./a').a());`,
    });
    expect(stderr).to.equal('> a.a\n> b.b\n');
  });

  it('lets importers see a reassigned export', () => {
    const files = {
      'a.mjs': `export let f = () => 1; export function swap() { f = Math.max; }`,
      'app.mjs': `import { f, swap } from './a.mjs'; console.log(f()); swap(); console.log(f === Math.max);`,
    };
    expect(woven(files, { args: ['app.mjs'] }).hits).to.deep.equal(['a.f', 'a.swap']);
  });

  it("runs an entry script's main block", () => {
    const files = {
      'app.js': `#!/usr/bin/env node\nfunction f() {} f(); console.log(require.main === module); return;`,
      'app.mjs': `function f() {} f(); console.log(import.meta.main);`,
      'guessed.js': `import 'node:fs'; import { g } from './g.mjs'; function f() {} f(); console.log(g());`,
      'g.mjs': `export const g = () => 1;`,
    };
    expect(woven(files).hits).to.deep.equal(['app.f']);
    expect(woven(files, { args: ['app.mjs'] }).hits).to.deep.equal(['app.f']);
    expect(woven(files, { args: ['guessed.js'] }).hits).to.deep.equal(['guessed.f', 'g.g']);
  });

  it('leaves imported CommonJS its require.cache, and JSON and addons alone', () => {
    const addon = Object.keys(require('oxc-parser') && require.cache).find((file) => file.endsWith('.node'));
    const files = {
      'old.cjs': `exports.f = () => [typeof require.cache, typeof require.extensions, require('./data.json'), typeof require(${JSON.stringify(addon)})];`,
      'data.json': { a: 1 },
      'app.mjs': `import { f } from './old.cjs'; import data from './data.json' with { type: 'json' }; console.log(f(), data);`,
    };
    expect(woven(files, { args: ['app.mjs'] }).hits).to.deep.equal(['old.f']);
  });

  it('weaves the parser that Heddle itself uses, where the app lists it', () => {
    const files = {
      'heddle.json': spyOn('execution(* oxc-parser..parseSync(..))', { dependencies: ['oxc-parser'] }),
      'app.mjs': `import { parseSync } from 'oxc-parser'; console.log(parseSync('a.js', 'a').program.type);`,
    };
    const { hits } = runUnchanged(createApp(files, ['oxc-parser']), { args: ['app.mjs'] });
    expect(hits).to.deep.equal(['oxc-parser.src-js.index.parseSync']);
  });

  it('weaves what is imported beneath a required ES module, or says that it cannot', () => {
    const files = {
      'app.js': `console.log(require('./a.mjs').a());`,
      'a.mjs': `import { b } from './b.mjs'; export const a = () => b();`,
      'b.mjs': `export function b() { return 1; }`,
    };
    expect(woven(files).stderr).to.equal('> a.a\n> b.b\n');
    const { hits, messages } = woven(files, { agent: ['--import', AGENT] });
    if (NODE_MAJOR > 20) expect(hits).to.deep.equal(['a.a', 'b.b']);
    else expect(messages.join()).to.include('cannot weave the ES modules that a.mjs imports');
  });

  it('loads a file that the parser rejects, weaves its exports, and says so', () => {
    const { hits, messages } = woven(
      { 'odd.js': `exports.f = function () { return %IsSmi(1); };`, 'app.js': `console.log(require('./odd').f());` },
      { args: ['--allow-natives-syntax', 'app.js'] },
    );
    expect(hits).to.deep.equal(['odd.f']);
    expect(messages.join()).to.include('cannot edit odd.js');
  });

  it("leaves Node's own error for a file with a syntax error", () => {
    const { status, stderr } = run(createApp({ 'app.js': 'function f( {', 'heddle.json': spyOn(ALL) }));
    expect([status, /SyntaxError/.test(stderr)]).to.deep.equal([1, true]);
  });

  it('weaves a module again when the app drops it from the cache', () => {
    const app = `for (const n of [1, 2]) { delete require.cache[require.resolve('./a')]; console.log(new (require('./a'))().f()); }`;
    expect(
      woven({ 'a.js': `module.exports = class A { g = () => 1; f() { return this.g(); } };`, 'app.js': app }).hits,
    ).to.deep.equal(['A.f', 'A.g', 'A.f', 'A.g']);
  });

  it('weaves or names what an earlier preload has loaded', () => {
    const dir = createApp({
      'early.js': `class A { f() {} } function hidden() {} module.exports = { A, run: [hidden] };`,
      'app.js': `new (require('./early').A)().f();`,
      'heddle.json': spyOn(ALL),
    });
    const { hits, messages } = run(dir, { agent: ['--require', './early.js', '--require', AGENT] });
    expect(hits).to.deep.equal(['A.f']);
    expect(messages).to.have.length(1);
    expect(messages[0]).to.include('cannot weave early.hidden');
  });

  it('does not weave what an included file re-exports from an excluded one', () => {
    const files = {
      'out.js': `exports.f = () => 1; exports.A = class { m() {} };`,
      'in.js': `module.exports = { ...require('./out'), g() {} };`,
      'app.js': `const m = require('./in'); console.log(m.f(), m.g(), new m.A().m());`,
    };
    expect(woven(files, { config: { exclude: ['out.js'] } }).hits).to.deep.equal(['in.g']);
  });

  it('names a class of a file that it skipped, when a value has it', () => {
    const files = {
      'src/model/user.js': `module.exports = class User {};`,
      'src/service/save.js': `exports.save = (x) => 1;`,
      'app.js': `const User = require('./src/model/user'); const { save } = require('./src/service/save'); console.log(save(new User()), save(new (class User { x })()));`,
      'heddle.json': spyOn('within(service..*) && args(model.User)'),
    };
    expect(woven(files).hits).to.deep.equal(['service.save.save']);
  });
});

describe('another loader', () => {
  const FILES = {
    'cover.cjs': `const { prototype } = require('module'); const compile = prototype._compile;
      prototype._compile = function (text, file, ...rest) { if (file.endsWith('a.cjs')) console.log('formats', rest); return compile.call(this, text.replace('PLAIN', 'covered'), file, ...rest); };`,
    'hooks.mjs': `export async function load(url, context, next) { const result = await next(url, context);
      return url.endsWith('b.mjs') ? { ...result, source: String(result.source).replace('PLAIN', 'hooked') } : result; }`,
    'register.mjs': `import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);`,
    'a.cjs': `exports.a = () => 'PLAIN' + typeof require.cache;`,
    'b.mjs': `export const b = () => 'PLAIN';`,
    'c.ts': `export class C { c(n: number): string { return 'typed'; } }`,
    'app.mjs': `import { a } from './a.cjs'; import { b } from './b.mjs'; console.log(a(), b());`,
    'typed.mts': `import './app.mjs'; const { C } = await import('./c.ts'); console.log(new C().c(1));`,
    'heddle.json': spyOn(ALL, { include: ['a.cjs', 'b.mjs', 'c.ts'] }),
  };
  const others = [
    ['one that patches _compile', '--require', './cover.cjs', 'app.mjs', ['a.a', 'b.b']],
    ['module.register', '--import', './register.mjs', 'app.mjs', ['a.a', 'b.b']],
    ['tsx', '--import', 'tsx', 'typed.mts', ['a.a', 'b.b', 'C.c']],
  ];
  for (const [name, flag, other, entry, expected] of others) {
    it(`works with ${name}, in both orders`, () => {
      const dir = createApp(FILES, ['tsx']);
      const plain = run(dir, { agent: [flag, other], args: [entry] });
      expect(plain.status, plain.stderr).to.equal(0);
      for (const agent of [
        ['--require', AGENT, flag, other],
        [flag, other, flag, AGENT],
      ]) {
        const { stdout, hits, messages, stderr } = run(dir, { agent, args: [entry] });
        expect([stdout, hits, messages], `${agent}\n${stderr}`).to.deep.equal([plain.stdout, expected, []]);
      }
    });
  }
});

describe('dependencies', () => {
  const LIBRARY = `class Client { query() {} } class Pool extends Client {} class Big extends Pool {} module.exports = { Big };`;

  it('are woven only when listed, each copy, and each call once', () => {
    const files = {
      'node_modules/pg/lib/client.js': LIBRARY,
      'node_modules/@org/orm/node_modules/pg/lib/client.js': LIBRARY,
      'node_modules/@org/orm/index.js': `exports.find = () => new (require('pg/lib/client').Big)().query();`,
      'node_modules/other/index.js': `exports.f = () => {};`,
      'app.js': `new (require('pg/lib/client').Big)().query(); require('@org/orm').find(); console.log(require('other').f());`,
    };
    expect(woven(files, { config: { dependencies: ['pg', '@org/*'] } }).hits).to.deep.equal([
      'pg.Client.query',
      'org.orm.index.find',
      'pg.Client.query',
    ]);
  });

  it('get the same names through links, some in a cycle', () => {
    const dir = createApp({
      'app/node_modules/.pnpm/pg@1/node_modules/pg/index.js': LIBRARY,
      'packages/shared/package.json': { name: '@org/shared' },
      'packages/shared/index.js': `exports.f = () => {};`,
      'app/app.js': `new (require('pg').Big)().query(); console.log(require('@org/shared').f());`,
      'heddle.json': spyOn(ALL, { root: 'link', dependencies: ['pg', '@org/shared'] }),
    });
    const links = {
      link: 'app',
      'app/loop': '.',
      'app/node_modules/pg': '.pnpm/pg@1/node_modules/pg',
      'app/node_modules/@org/shared': '../../../packages/shared',
    };
    for (const [link, target] of Object.entries(links)) {
      fs.mkdirSync(path.dirname(path.join(dir, link)), { recursive: true });
      fs.symlinkSync(target, path.join(dir, link));
    }
    for (const flags of [[], ['--preserve-symlinks']]) {
      expect(runUnchanged(dir, { args: [...flags, 'link/loop/app.js'] }).hits).to.deep.equal([
        'pg.Client.query',
        'org.shared.index.f',
      ]);
    }
  });

  it('may be core modules, however they are imported', () => {
    const files = {
      'app.mjs': `import { realpath } from 'node:fs'; import fs from 'fs'; import { readdir } from 'node:fs/promises'; import { promisify } from 'node:util';
        await promisify(realpath)('.'); await readdir('.'); console.log(typeof realpath.native, await promisify(fs.exists)('.'), fs.realpath === realpath);`,
      'heddle.json': spyOn('execution(* node.fs.realpath(..)) || execution(* promises.readdir(..))', {
        dependencies: ['fs', 'node:fs/promises'],
      }),
    };
    expect(woven(files, { args: ['app.mjs'] }).hits).to.deep.equal(['node.fs.realpath', 'node.fs.promises.readdir']);
  });

  it('may be all of node:fs and node:path under log, without end or noise from Heddle itself', () => {
    const aspects = [{ use: 'log', pointcut: 'within(node..*) || within(app)', options: { format: 'json' } }];
    const files = {
      'app.js': `function f() { return require('fs').existsSync('.'); } console.log(f());`,
      'heddle.json': { dependencies: ['node:fs', 'node:path'], aspects },
    };
    const names = woven(files)
      .stderr.trim()
      .split('\n')
      .map((line) => JSON.parse(line).name);
    expect(names.slice(-2)).to.deep.equal(['node.fs.existsSync', 'app.f']);
    expect(names.length).to.be.below(40);
  });

  it('may be every core module at once, under cflow and trace', () => {
    const pointcut = 'cflow(within(app))';
    const files = {
      'app.js': `async function f() { return require('fs/promises').readFile('app.js', 'latin1'); } f().then((text) => console.log(text.length));`,
      'heddle.json': { dependencies: ['node:*'], aspects: ['./spy.cjs', 'trace'].map((use) => ({ use, pointcut })) },
    };
    expect(woven(files).hits).to.include.members(['app.f', 'node.fs.promises.readFile']);
  });

  it("may be all packages, without a word of Heddle's own", () => {
    const files = {
      'app.js': `console.log(require('ms')(1000));`,
      'heddle.json': spyOn(ALL, { exclude: ['**/*.test.*'], dependencies: ['*', 'node:os'] }),
    };
    const { hits, messages } = woven(files, { packages: ['ms'] });
    expect([hits[0], messages]).to.deep.equal(['ms.index.default', []]);
  });

  it('include a package that Heddle had loaded for itself', () => {
    const files = {
      'app.js': `console.log(new (require('minimatch').Minimatch)('*.js').match('a.js'));`,
      'heddle.json': spyOn('execution(* match(..))', {
        exclude: ['**/*.test.*'],
        dependencies: ['minimatch'],
      }),
    };
    expect(woven(files, { packages: ['minimatch'] }).hits.join()).to.match(/^minimatch\..*\.match\b/);
  });
});

describe('code that nobody here wrote', () => {
  it('is logged while yaml parses a document, and gives the same result', () => {
    const root = path.join(PROJECT, 'node_modules/yaml');
    const aspects = [{ use: 'log', pointcut: 'within(Parser) || within(Composer)', options: { format: 'json' } }];
    const files = {
      'app.js': `console.log(require('yaml').parse('a: [1, 2]\\nb: { c: text }'));`,
      'heddle.json': { root, aspects },
    };
    const names = woven(files, { packages: ['yaml'] })
      .stderr.trim()
      .split('\n')
      .map((line) => JSON.parse(line).name);
    expect(names).to.include.members(['parse.Parser.parse', 'parse.Parser.blockMap', 'compose.Composer.compose']);
    expect(names.filter((name) => !/\.(Parser|Composer)\./.test(name))).to.deep.equal([]);
  });
});
