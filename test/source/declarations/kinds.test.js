const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { transformSync } = require('esbuild');
const { compile, createApp, run, writeFiles } = require('../../support/app.js');
const { member, namesOf, read } = require('./program.js');

const CART = `function Timed(...args: unknown[]): void {}
  export class Store {}
  export class Cart<Kept extends Store> {
    protected constructor(store: Kept) {}
    static open() {
      const cart = new Cart(new Store());
      cart.limit = cart.total;
      cart.label = cart.label;
    }
    @Timed
    get total(): number {
      return 1;
    }
    private set limit(limit: number) {}
    get label(): string {
      return 'cart';
    }
    set label(label: string) {}
  }
  Cart.open();`;

const NAMER = `module.exports = ({ name }) => ({
    before: ({ signature }) => console.log(name + ' ' + signature.name),
  });`;

const SELECTED = {
  'execution(protected * *(..))': 'new',
  'execution(Cart.new(Store))': 'new',
  'execution(private * *(..))': 'set$limit',
  'execution(number *())': 'get$total',
  'execution(* *(string))': 'set$label',
  '@annotation(Timed)': 'get$total',
};

describe('the declarations of constructors and accessors', () => {
  for (const [from, options] of [
    ['the source', { experimentalDecorators: true }],
    ['a .d.ts and compiled legacy decorators', { sourceMap: false, declaration: true, experimentalDecorators: true }],
    ['a .d.ts and compiled decorators', { sourceMap: false, declaration: true }],
  ]) {
    it(`give pointcuts their modifiers, types and annotations, from ${from}`, () => {
      const dir = createApp({ 'src/cart.ts': CART, 'namer.cjs': NAMER });
      compile(dir, options);
      if (options.declaration) fs.rmSync(path.join(dir, 'src'), { recursive: true });
      const joinPoints = ['constructor', 'accessor'];
      const aspects = Object.keys(SELECTED).map((pointcut) => ({
        use: './namer.cjs',
        pointcut,
        joinPoints,
        options: { name: pointcut },
      }));
      writeFiles(dir, { 'heddle.json': { aspects } });
      const { stdout, stderr } = run(dir, { args: ['dist/cart.js'] });
      const expected = Object.entries(SELECTED).map((pair) => pair.join(' '));
      expect(stdout.trim().split('\n'), stderr).to.have.members(expected);
    });
  }

  it('have the decorators that esbuild has compiled, each on its own accessor', () => {
    const source = `class Cart {
      @Read get total() {}
      @Written set total(total) {}
    }`;
    const file = read({ 'dist/cart.js': transformSync(source, { target: 'node20' }).code });
    const annotations = ['Cart.get$total', 'Cart.set$total'].map((name) => namesOf(member(file, name).annotations()));
    expect(annotations).to.deep.equal([['Read'], ['Written']]);
  });
});
