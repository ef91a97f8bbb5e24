const { expect } = require('chai');
const { createApp, run } = require('../support/app.js');
const { startLive } = require('../support/live.js');

const CART = `class Cart {
  add(item) {
    return 'added ' + item;
  }
  clear() {
    return 'cleared';
  }
}`;
const SHOUT = '{ around: (joinPoint) => joinPoint.proceed().toUpperCase() }';

function linesOf(files, options) {
  const { status, stdout, stderr } = run(createApp(files, ['heddle', 'tsx']), options);
  expect([status, stderr]).to.deep.equal([0, '']);
  return stdout.trim().split('\n');
}

describe('weave', () => {
  const MODULES = {
    'cart.js': `${CART}\nmodule.exports = { Cart };`,
    'tax.js': `function rate() {
      return 'low';
    }
    exports.describe = () => 'tax is ' + rate();`,
    'spec.js': `const { Cart } = require('./cart.js');
      const cart = new Cart();
      const { weave } = require('heddle');
      const original = Cart.prototype.add;
      const remove = weave({ use: ${SHOUT}, pointcut: 'execution(* Cart.add(..))' });
      console.log(cart.add('tea'));
      const tax = require('./tax.js');
      const second = weave({ use: ${SHOUT}, pointcut: 'execution(* rate())' });
      console.log(tax.describe());
      remove();
      remove();
      console.log(cart.add('tea'), tax.describe(), Cart.prototype.add === original);
      second[Symbol.dispose]();
      console.log(tax.describe());`,
    'app.js': "require('./spec.js');",
  };
  const EXPECTED = ['ADDED TEA', 'tax is LOW', 'added tea tax is LOW true', 'tax is low'];

  it('starts the agent without a configuration, and reaches modules that load before and after it', () => {
    expect(linesOf(MODULES, { agent: false })).to.deep.equal(EXPECTED);
  });

  it('reaches a method of a file that the running agent has edited for another entry', () => {
    const aspects = [{ use: './quiet.js', pointcut: 'execution(* Cart.clear())' }];
    const files = { ...MODULES, 'quiet.js': 'exports.before = () => {};', 'heddle.json': { aspects } };
    expect(linesOf(files)).to.deep.equal(EXPECTED);
  });

  for (const [name, agent] of Object.entries({ without: false, with: undefined })) {
    it(`reaches ES modules ${name} a running agent`, () => {
      const files = {
        'heddle.json': {},
        'cart.mjs': `export ${CART}`,
        'tax.mjs': "export function rate() { return 'low'; }",
        'app.mjs': `import { weave } from 'heddle';
          import { Cart } from './cart.mjs';
          weave({ use: ${SHOUT}, pointcut: 'within(Cart) || execution(* rate())' });
          const { rate } = await import('./tax.mjs');
          console.log(new Cart().add('tea'), rate());`,
      };
      expect(linesOf(files, { agent, args: ['app.mjs'] })).to.deep.equal(['ADDED TEA LOW']);
    });
  }

  it('reaches an ES module that had loaded with its caller, once that module has run', () => {
    const files = {
      'cart.mjs': `export ${CART}`,
      'setup.mjs': `import { weave } from 'heddle';
        weave({ use: ${SHOUT}, pointcut: 'within(Cart)' });`,
      'app.mjs': `import './setup.mjs';
        import { Cart } from './cart.mjs';
        setImmediate(() => console.log(new Cart().clear()));`,
    };
    expect(linesOf(files, { agent: false, args: ['app.mjs'] })).to.deep.equal(['CLEARED']);
  });

  it('takes a built-in, a path from the calling file, a factory, and an object that stays its own this', () => {
    const dir = createApp(
      {
        'cart.js': MODULES['cart.js'],
        'heddle.json': { pointcuts: { adding: 'execution(* add(..))' } },
        'test/mark.js': "exports.around = (joinPoint) => joinPoint.proceed() + '!';",
        'test/spec.js': `const { weave } = require('heddle');
          const { Cart } = require('../cart.js');
          const spy = { calls: 0, before() { this.calls++; } };
          const factory = ({ suffix }) => ({ around: (joinPoint) => joinPoint.proceed() + suffix() });
          weave({ use: spy, pointcut: 'adding()' });
          weave({ use: './mark.js', pointcut: 'adding()', order: 1 });
          weave({ use: factory, pointcut: 'adding()', options: { suffix: () => '?' } });
          weave({ use: 'stats', pointcut: 'adding()' });
          console.log(new Cart().add('tea'), spy.calls);`,
      },
      ['heddle'],
    );
    const { stdout, stderr } = run(dir, { agent: false, args: ['test/spec.js'] });
    expect(stdout, stderr).to.equal('added tea!? 1\n');
    expect(stderr).to.match(/cart\.Cart\.add|Cart\.add/);
  });

  it('throws for a bad entry, says where it is, and goes on working', () => {
    const lines = linesOf(
      {
        'cart.js': MODULES['cart.js'],
        'app.js': `const { weave } = require('heddle');
          const { Cart } = require('./cart.js');
          const pointcut = 'within(Cart)';
          const entries = [
            'log',
            { pointcut },
            { use: 'lgo', pointcut },
            { use: 'log', pointcut: 'execution(Cart.add(..))' },
            { use: 'log', pointcat: pointcut },
            { use: { befor() {} }, pointcut },
            { use: { before() {} }, pointcut: 'within(Kart)', required: true },
          ];
          for (const entry of entries) {
            try {
              weave(entry);
            } catch (error) {
              console.log(error.message.replaceAll('\\n', ' '));
            }
          }
          weave({ use: ${SHOUT}, pointcut });
          console.log(new Cart().clear());
          function createStore() {
            return { find() {} };
          }`,
      },
      { agent: false },
    );
    const causes = [
      'it takes one entry',
      'needs "use"',
      'did you mean "log"?',
      'needs a return type',
      'did you mean "pointcut"?',
      'did you mean "before"?',
      'matched nothing, and the entry is required',
    ];
    for (const [index, cause] of causes.entries())
      expect(lines[index]).to.include('heddle: weave() at app.js:15: ').and.include(cause);
    expect(lines.at(-1)).to.equal('CLEARED');
  });

  it('keeps its entry through a reload', async () => {
    const app = startLive({ 'cart.js': MODULES['cart.js'] }, []);
    const heddle = JSON.stringify(require.resolve('../..'));
    await app.ask(`void require(${heddle}).weave({ use: ${SHOUT}, pointcut: 'within(Cart)' })`);
    await app.save([{ use: './spy.cjs', pointcut: 'within(Cart)' }]);
    expect(await app.ask("new (require('./cart.js').Cart)().clear()")).to.equal('CLEARED');
    expect((await app.end()).hits).to.deep.equal(['Cart.clear']);
  });
});
