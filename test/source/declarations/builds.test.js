const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { compile, createApp, PROJECT } = require('../../support/app.js');
const { lineOf, member, namesOf, read, readerIn, summaries, summary } = require('./program.js');

const { transformSync } = require(require.resolve('esbuild', { paths: [path.join(PROJECT, 'node_modules/tsx')] }));

const cart = (parameterDecorator) => `import { Audited, Service } from '../marks/index.js';
import * as marks from '../marks/index.js';
import type { Item, Priced } from '../model/Item.js';

@Service()
export class Cart implements Priced {
  @Audited() @marks.Timed
  add(${parameterDecorator} item: Item, count: number): Cart { return new Cart(); }
  @Audited()
  static of(...items: Item[]): Cart { return new Cart(); }
  /** @throws {RangeError} */
  private async total(tax: number): Promise<number> { return 1; }
  @Audited()
  clear = (force: boolean): void => {};
}
export const sum = (a: number, b: number): number => a + b;
export default function (item: Item): string { return ''; }
`;

const sources = (isLegacy) => ({
  'src/shop/Cart.ts': cart(isLegacy ? '@Audited()' : ''),
  'src/marks/index.ts': "export * from './marks.js';",
  'src/marks/marks.ts':
    'export function Audited(): any {} export const Service = (): any => {}, Timed: any = () => {};',
  'src/model/Item.ts': 'export class Item {} export interface Priced {}',
});

const declared = (isLegacy) => ({
  'Cart.add': `@marks.Audited @marks.Timed shop.Cart (${isLegacy ? '@marks.Audited ' : ''}item: model.Item, count: number)`,
  'static Cart.of': '@marks.Audited shop.Cart (...items: model.Item[])',
  'Cart.total': 'private async Promise|number (tax: number) throws RangeError',
  'Cart.clear': '@marks.Audited void (force: boolean)',
  sum: 'number (a: number, b: number)',
  default: 'string (item: model.Item)',
});

const compiled = (isLegacy) => ({
  'Cart.add': `@marks.Audited @marks.Timed ? (${isLegacy ? '@marks.Audited ' : ''}item, count)`,
  'static Cart.of': '@marks.Audited ? (...items)',
  'Cart.clear': '@marks.Audited void (force)',
  sum: '? (a, b)',
  default: '? (item)',
});

function built(isLegacy, options, { keepSources = false, type = 'commonjs' } = {}) {
  const dir = createApp({ ...sources(isLegacy), 'package.json': { type } });
  compile(dir, { experimentalDecorators: isLegacy, ...options });
  if (!keepSources) fs.rmSync(path.join(dir, 'src'), { recursive: true });
  return { dir, file: readerIn(dir)('dist/shop/Cart.js') };
}

function transformed(isLegacy, options) {
  const dir = createApp(sources(isLegacy));
  const sourcefile = path.join(dir, 'src/shop/Cart.ts');
  const tsconfigRaw = { compilerOptions: { experimentalDecorators: isLegacy } };
  const common = { loader: 'ts', target: 'node20', keepNames: true, sourcefile, tsconfigRaw };
  return { dir, code: transformSync(fs.readFileSync(sourcefile), { ...common, ...options }).code };
}

function expectDeclared(file, dir, isLegacy) {
  expect(summaries(file, declared(isLegacy))).to.deep.equal(declared(isLegacy));
  expect(['add', 'total', 'sum'].map((name) => lineOf(file, (row) => row.name === name))).to.deep.equal([8, 12, 16]);
  expect(namesOf(file.type('Cart').annotations())).to.deep.equal(['marks.Service']);
  expect(namesOf(file.interfacesOf('Cart'))).to.deep.equal(['model.Priced']);
  expect([file.origin.sourceFile, file.lost()]).to.deep.equal([path.join(dir, 'src/shop/Cart.ts'), false]);
}

function expectCompiled(file, isLegacy) {
  expect(summaries(file, compiled(isLegacy))).to.deep.equal(compiled(isLegacy));
  expect(member(file, 'Cart.total').async).to.equal(true);
  expect(namesOf(file.type('Cart').annotations())).to.deep.equal(['marks.Service']);
  expect(file.lost()).to.equal(true);
}

for (const isLegacy of [true, false]) {
  describe(`declarations: builds with ${isLegacy ? 'legacy' : 'standard'} decorators`, () => {
    it('reads the source through an external map', () => {
      const { dir, file } = built(isLegacy, {}, { keepSources: true });
      expectDeclared(file, dir, isLegacy);
    });

    it('reads the sources that only inline maps hold', () => {
      const { dir, file } = built(isLegacy, { sourceMap: false, inlineSourceMap: true, inlineSources: true });
      expectDeclared(file, dir, isLegacy);
    });

    it("reads the source of tsx's one-line output", () => {
      const { dir, code } = transformed(isLegacy, { format: 'cjs', sourcemap: 'inline', minifyWhitespace: true });
      expectDeclared(readerIn(dir)('src/shop/Cart.ts', code), dir, isLegacy);
    });

    it('takes types from a .d.ts, and decorators from the code', () => {
      const { file } = built(isLegacy, { sourceMap: false, declaration: true });
      const expected = { ...declared(isLegacy), 'Cart.total': 'private async ? (tax) throws RangeError' };
      expect(summaries(file, expected)).to.deep.equal(expected);
      expect(namesOf([...file.type('Cart').annotations(), ...file.interfacesOf('Cart')])).to.deep.equal([
        'marks.Service',
        'model.Priced',
      ]);
      expect(file.lost()).to.equal(false);
    });

    for (const [target, type, rest] of [
      ['es2022', 'commonjs', { emitDecoratorMetadata: isLegacy }],
      ['es2022', 'module'],
      ['es2016', 'commonjs'],
      ['esnext', 'module', { importHelpers: false }],
    ]) {
      it(`finds the decorators in tsc's ${target} ${type} output alone`, () => {
        expectCompiled(built(isLegacy, { sourceMap: false, target, ...rest }, { type }).file, isLegacy);
      });
    }

    for (const format of ['cjs', 'esm']) {
      it(`finds the decorators in esbuild's ${format} output alone`, () => {
        const { dir, code } = transformed(isLegacy, { format });
        fs.writeFileSync(path.join(dir, 'src/shop/built.js'), code);
        expectCompiled(readerIn(dir)('src/shop/built.js'), isLegacy);
      });
    }
  });
}

describe('declarations: where the source is', () => {
  it('reads the file itself when Node has stripped its types', () => {
    const dir = createApp({ 'src/a.ts': '\uFEFFexport function f(a: string): void {}' });
    const file = readerIn(dir)('src/a.ts', 'export function f(a        )       {}');
    expect([summary(member(file, 'f')), file.lost()]).to.deep.equal(['void (a: string)', false]);
  });

  it('finds in a .d.ts the methods of an object that is the default export', () => {
    const file = read({
      'dist/a.js': 'export default { hi(user) {} };',
      'dist/a.d.ts':
        "import type { User } from './m/u.ts'; declare const _default: { hi(user: User): void }; export default _default;",
      'dist/m/u.d.ts': 'export declare class User {}',
    });
    expect(summary(member(file, 'hi'))).to.equal('void (user: m.User)');
  });

  it('keeps the lines of a map whose source is gone', () => {
    const { file } = built(true, {});
    expect([lineOf(file, (row) => row.name === 'add'), file.lost()]).to.deep.equal([8, true]);
  });

  it('carries an offset through the map', () => {
    const source = "interface A {}\nconst key = 'k';\nexport class B {\n [key](a: A): void {}\n}";
    const dir = createApp({ 'src/a.ts': source });
    const sourcefile = path.join(dir, 'src/a.ts');
    const { code } = transformSync(source, { loader: 'ts', sourcemap: 'inline', minifyWhitespace: true, sourcefile });
    const found = member(readerIn(dir)('src/a.ts', code), 'B.k', code.indexOf('[key]'));
    expect(summary(found)).to.equal('void (a: A)');
  });

  for (const [what, files, isLost] of [
    ['hand-written JavaScript', { 'src/a.js': 'export class A {}', 'tsconfig.json': {} }, false],
    ['JavaScript in dist/ of a project without TypeScript', { 'dist/a.js': 'export class A {}' }, false],
    [
      'an ES module in dist/ of a TypeScript project',
      { 'dist/x/a.js': 'export class A {}', 'package.json': { devDependencies: { typescript: '*' } } },
      true,
    ],
    ['a build whose map is missing', { 'lib/a.js': 'class A {}\n//# sourceMappingURL=a.js.map' }, true],
    [
      'a build whose map is broken',
      { 'lib/a.js': 'class A {}\n//# sourceMappingURL=a.js.map', 'lib/a.js.map': '{' },
      true,
    ],
  ]) {
    it(`${isLost ? 'misses' : 'does not miss'} the declarations of ${what}`, () => {
      const file = read(files);
      expect([file.lost(), file.type('A') !== undefined]).to.deep.equal([isLost, true]);
    });
  }

  it('falls back on the built code, and says so, when the source no longer parses', () => {
    const { dir } = built(true, {}, { keepSources: true });
    fs.writeFileSync(path.join(dir, 'src/shop/Cart.ts'), 'export class {{');
    expectCompiled(readerIn(dir)('dist/shop/Cart.js'), true);
  });

  it('answers with nothing for a file that does not parse', () => {
    const file = read({ 'src/a.js': 'class A { f( }' });
    expect([file.type('A'), member(file, 'A.f'), file.interfacesOf('A')]).to.deep.equal([undefined, undefined, []]);
  });

  it('ends on cycles of supertypes and on aliases that double', () => {
    const aliases = Array.from({ length: 60 }, (_, n) => `type T${n + 1} = T${n} | T${n}[] | T${n};`).join('');
    const file = read({
      'src/a.ts': `interface A extends B {} interface B extends A {} type T0 = A; ${aliases} function f(x: T60) {}`,
    });
    expect(file.type('A').supertypes()[0].supertypes()).to.have.members([file.type('A')]);
    expect(member(file, 'f').parameters[0].type.choices()[0].type).to.equal(file.type('A'));
  });
});
