const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { heddle } = require('../recording/support.js');
const { createApp, run, runUnchanged, writeFiles } = require('../support/app.js');
const { bundle, SHOP, spyOnAll } = require('./support.js');

const ADD = 'execution(* add(..)) || execution(* left(..))';
const IN_CART = ['shop.Cart.add:8'];
const IN_ROUTES = ['web.routes.add:5', 'web.routes.add:5'];

function changeMap(dir, change) {
  const file = path.join(dir, 'dist/app.js.map');
  fs.writeFileSync(file, JSON.stringify(change(JSON.parse(fs.readFileSync(file, 'utf8')))));
}

/** The shop as a minified bundle. Without `keepsSources`, that is all there is on the disk. */
function shop(pointcut, rest, { keepsSources, ...options } = {}) {
  const dir = createApp({ ...SHOP, ...spyOnAll(pointcut, rest) });
  const how = bundle(dir, { minify: true, ...options });
  if (!keepsSources) for (const name of ['src', 'node_modules']) fs.rmSync(path.join(dir, name), { recursive: true });
  return { dir, go: () => run(dir, how) };
}

describe('what is in scope in a bundle', () => {
  const SCOPES = [
    ['the app, and no bundled package', {}, [...IN_CART, ...IN_ROUTES]],
    [
      'a bundled package that is listed',
      { dependencies: ['pad'], exclude: ['src/web/**'] },
      [...IN_CART, 'pad.Pad.left:2'],
    ],
    ['what include names by its source', { include: ['src/web'] }, IN_ROUTES],
    ['all of it where include names the bundle', { include: ['dist'] }, [...IN_CART, ...IN_ROUTES]],
  ];
  for (const [title, scope, hits] of SCOPES)
    it(`is ${title}`, () => expect(shop(ADD, scope).go().hits).to.deep.equal(hits));

  it('goes by the names of the bundle where a pointcut calls it by its own', () => {
    const { hits, messages } = shop('execution(* app.list(..))', {}, { minify: false }).go();
    expect(hits.map((hit) => hit.split(':')[0])).to.deep.equal(['app.list', 'app.list']);
    expect(messages).to.deep.equal([]);
  });

  it('is what explain and init see', () => {
    const { dir } = shop(ADD);
    const listed = heddle(['explain'], { cwd: dir }).stdout;
    expect(listed).to.match(/shop\.Cart\.add +src\/shop\/cart\.js:8\n.*web\.routes\.add.*\n +2 methods/);
    expect(heddle(['init', '--force'], { cwd: dir }).stdout).to.match(/one of: shop\(\), web\(\)/);
  });
});

describe('the sources of a bundle are found', () => {
  const respelled = (prefix) => (map) => ({
    ...map,
    sources: map.sources.map((source) => source.replace('../', prefix)),
  });
  const MAPS = {
    "under webpack's scheme": respelled('webpack://@acme/shop/./'),
    "under Turbopack's scheme, in an index map": (map) => ({
      version: 3,
      sections: [{ offset: { line: 0, column: 0 }, map: respelled('turbopack:///[project]/')(map) }],
    }),
    'as file URLs of another machine': respelled('file:///home/ci/my%20shop/'),
    'under a sourceRoot that has been left behind': (map) => ({ ...respelled('')(map), sourceRoot: '../../../build' }),
  };
  for (const [title, change] of Object.entries(MAPS)) {
    it(title, () => {
      const { dir, go } = shop(ADD);
      changeMap(dir, change);
      expect(go().hits).to.deep.equal([...IN_CART, ...IN_ROUTES]);
    });
  }

  it('on the disk, by a map that has no texts and that no comment names', () => {
    const { go } = shop(ADD, {}, { keepsSources: true, sourcemap: 'external', sourcesContent: false });
    expect(go().hits).to.deep.equal([...IN_CART, ...IN_ROUTES]);
  });

  it('in a chunk that holds one of them, and in an ES module that waits at its top level', () => {
    const main = `const { Cart } = await import('./shop/cart.js');\nawait Cart.of('ann').add('tea');`;
    const files = {
      'src/main.js': main,
      'src/shop/cart.js': SHOP['src/shop/cart.js'].replace(/import.*|new Pad\(\)\.left/g, ''),
    };
    const dir = createApp({ ...SHOP, ...files, ...spyOnAll(ADD) });
    bundle(dir, { outfile: undefined, outdir: 'out', format: 'esm', splitting: true, minify: true });
    expect(runUnchanged(dir, { args: ['out/main.js'] }).hits).to.deep.equal(IN_CART);
  });
});

describe('a message says what is lost', () => {
  it('in a bundle without a map', () => {
    const { stderr, hits } = shop(ADD, {}, { sourcemap: false }).go();
    expect(stderr).to.match(/dist\/app\.js is a bundle without a source map.*\n +build it with a source map/);
    expect(hits).to.have.length.above(0);
  });

  it('by a map that was made for another text', () => {
    const { dir, go } = shop(ADD, {}, { keepsSources: true, minify: false });
    const map = fs.readFileSync(path.join(dir, 'dist/app.js.map'));
    bundle(dir, { minify: true });
    writeFiles(dir, { 'dist/app.js.map': map });
    expect(go().stderr).to.include('cannot follow the source map of dist/app.js: it was made for another text');
  });

  it('by a map past the limit of size', () => {
    const { dir, go } = shop(ADD);
    fs.truncateSync(path.join(dir, 'dist/app.js.map'), 256 * 1024 * 1024 + 1);
    const { stderr, status } = go();
    expect(stderr).to.include('cannot follow the source map of dist/app.js: it is larger than 268435456 bytes');
    expect(status).to.equal(0);
  });

  it('by a driver that is bundled', () => {
    const dir = createApp({
      'src/main.js': `require('pg').connect();`,
      'node_modules/pg/index.js': 'exports.connect = () => {};',
      'heddle.json': { aspects: [{ use: 'diagnose' }] },
    });
    expect(run(dir, bundle(dir)).stderr).to.match(
      /pg is left out of the trees, since it is part of a bundle\n.*external/,
    );
  });

  it('of a function that the minifier has inlined, and nothing of one that is unused', () => {
    const dir = createApp({
      'src/main.js': `import './other.js';
function same(value) {
  return value;
}
function unused() {}
console.log(same(process.argv.length));`,
      'src/other.js': `console.log('other');`,
      ...spyOnAll(),
    });
    const { messages } = runUnchanged(dir, bundle(dir, { minify: true }));
    expect(messages).to.deep.equal([
      'heddle: cannot advise every call of main.same (src/main.js): the minifier has copied its body into its callers',
    ]);
  });
});

describe('TypeScript in a minified bundle', () => {
  it('has its types and the values of its annotations, also of a class that is not woven', () => {
    const dir = createApp({
      'src/model/user.ts': `export class User {}\nexport class Admin extends User {}`,
      'src/service/users.ts': `import { User } from '../model/user.js';
const Retry = (attempts: number) => () => {};
export class Users {
  @Retry(1 + process.argv.length)
  save(user: User, password: string): number {
    return 1;
  }
}`,
      'src/main.js': `import { Admin, User } from './model/user.ts';
import { Users } from './service/users.ts';
for (const user of [new User(), new Admin()]) console.log(new Users().save(user, 'secret'));`,
      'tsconfig.json': { compilerOptions: { experimentalDecorators: true } },
      'show.cjs': `exports.before = ({ signature }) => {
        process._rawDebug('> ' + [signature, signature.parameterNames, signature.annotation('Retry').args].join(' '));
      };`,
      'heddle.json': {
        aspects: [
          {
            use: './show.cjs',
            pointcut: 'within(service..*) && execution(* *(model.User, ..)) && args(model.Admin, ..)',
          },
        ],
      },
    });
    const how = bundle(dir, { minify: true });
    fs.rmSync(path.join(dir, 'src'), { recursive: true });
    expect(runUnchanged(dir, how).hits).to.deep.equal(['number service.Users.save(User, string) user,password 3']);
  });
});

describe('the exports of the sources of a minified bundle', () => {
  it('are what bean() and inject go by', () => {
    const dir = createApp({
      'src/users.js': `class Store {\n  find() {\n    return 1;\n  }\n}\nexport const users = new Store();`,
      'src/logger.cjs': `const logger = { name: 'the logger', info() {} };\nmodule.exports = logger;`,
      'src/main.js': `import logger from './logger.cjs';
import { users } from './users.js';
console.log(users.find(logger));`,
      'show.cjs': `exports.before = function () {
        process._rawDebug('> ' + this.log.name + ' ' + typeof this.users.find);
      };`,
      'heddle.json': {
        aspects: [{ use: './show.cjs', pointcut: 'bean(users)', inject: { log: 'logger', users: 'users' } }],
      },
    });
    expect(runUnchanged(dir, bundle(dir, { minify: true })).hits).to.deep.equal(['the logger function']);
  });
});
