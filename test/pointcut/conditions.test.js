const { expect } = require('chai');
const fc = require('fast-check');
const { parseConfiguration } = require('../../dist/config/configuration.js');
const { parsePointcut } = require('../../dist/pointcut/parse.js');
const { printPointcut } = require('../../dist/pointcut/print.js');
const { mistakeIn } = require('../../dist/system/expression.js');
const { heddle } = require('../cli/support.js');
const { createApp, run, runUnchanged } = require('../support/app.js');

const SHOP = `class Shop {
  limit = 5;
  buy(id, count) {
    return this.price(id) * count;
  }
  price(id) {
    return id;
  }
  isOpen() {
    return true;
  }
  async pay(order) {
    return order;
  }
}
const shop = new Shop();`;

/** Prints `> label method(args)` for each call. */
const NOTE = `module.exports = ({ label }) => ({
  before({ signature, args }) {
    process._rawDebug('> ' + label + ' ' + signature.name + '(' + args + ')');
  },
});`;

const noting = (label, pointcut, rest) => ({ use: './note.js', options: { label }, pointcut, ...rest });

describe('if()', () => {
  const BUY = 'execution(* buy(..))';
  const cases = {
    'tests the arguments': [`${BUY} && if("args[0] === 42")`, ['buy(42,1)']],
    'tests the target, also as this': [`${BUY} && if("args[1] > target.limit && this === target")`, ['buy(7,9)']],
    'tests the signature': [`if("signature.name === 'price' && args[0] === 7")`, ['price(7)']],
    'stands under a negation': [`${BUY} && !if("args[0] === 42")`, ['buy(7,9)']],
    'stands beside ||': [`${BUY} && (args(String, ..) || if("args[0] === 7") || if("false"))`, ['buy(7,9)']],
    'begins a flow': [`execution(* price(..)) && cflow(${BUY} && if("args[1] === 9"))`, ['price(7)']],
    'reads a name that is bound after it': [`if("count > 1") && ${BUY} && args(*, count)`, ['buy(7,9)'], 'count'],
    "reads a named pointcut's own name": [`${BUY} && many(count)`, ['buy(7,9)'], 'count'],
    'reads a name that a flow binds': [
      `execution(* price(..)) && cflow(args(*, count)) && if("count === 1")`,
      ['price(42)'],
      'count',
    ],
    'runs after the tests of types': [`if("args[0].length > args[0].no.such") && args(String, ..)`, []],
    'cannot change the arguments': [`${BUY} && if("args.pop() === 9")`, ['buy(7,9)']],
    'has its own calls advised by no entry': [
      `execution(* isOpen(..)) || ${BUY} && if("target.isOpen() && args[0] === 7")`,
      ['buy(7,9)'],
    ],
    'does not recurse through a flow': [
      `${BUY} && cflow(within(Shop) && if("target.isOpen() && args[0] === 7"))`,
      ['buy(7,9)'],
    ],
  };
  let hits;

  before(() => {
    const aspects = Object.values(cases).map(([pointcut, , argNames], label) => noting(label, pointcut, { argNames }));
    const dir = createApp({
      'app.js': `${SHOP}\nconsole.log(shop.buy(42, 1), shop.buy(7, 9));`,
      'note.js': NOTE,
      'heddle.json': { pointcuts: { 'many(n)': 'args(*, n) && if("n > 1")' }, aspects },
    });
    ({ hits } = runUnchanged(dir));
  });

  for (const [index, [behaviour, [, expected]]] of Object.entries(cases).entries()) {
    it(behaviour, () => {
      const own = hits.filter((hit) => hit.startsWith(`${index} `));
      expect(own).to.deep.equal(expected.map((call) => `${index} ${call}`));
    });
  }

  it("makes the call fail where it throws for a user's advice, and an async call reject", () => {
    const dir = createApp({
      'app.js': `${SHOP}
        try {
          shop.price(null);
        } catch (error) {
          console.log('threw', error.name);
        }
        try {
          shop.isOpen();
        } catch (error) {
          console.log(error.message);
        }
        shop.pay(null).catch((error) => console.log('rejected', error.name));`,
      'note.js': NOTE,
      'heddle.json': {
        aspects: [
          noting('a', '(execution(* price(..)) || execution(* pay(..))) && if("args[0].id")'),
          noting('b', 'execution(* isOpen(..)) && if("target.pay(false)")'),
        ],
      },
    });
    expect(run(dir).stdout).to.equal(
      'threw TypeError\nthe condition gave a promise, and a condition cannot wait\nrejected TypeError\n',
    );
  });

  it("masks what the observer's redact names in the warning of one that throws", () => {
    const dir = createApp({
      'app.js': `function pay(iban) {}
        console.log(pay('DE02120300'));`,
      'heddle.json': {
        aspects: [{ use: 'log', pointcut: 'within(app) && if("BigInt(args[0])")', options: { redact: ['iban'] } }],
      },
    });
    expect(runUnchanged(dir).stderr).to.include('Cannot convert [redacted] to a BigInt');
  });

  it('skips the call and warns once where it throws for an observer, without a secret', () => {
    const dir = createApp({
      'app.js': `function login(password) {
          return audit(password.length);
        }
        function audit(length) {
          return length;
        }
        console.log(login('hunter22'), login('hunter33'), login('12345678'));`,
      'heddle.json': {
        aspects: [
          { use: 'log', pointcut: 'execution(* login(..)) && if("JSON.parse(args[0])")' },
          {
            use: 'stats',
            pointcut: 'execution(* audit(..)) && cflowbelow(execution(* login(..)) && if("BigInt(args[0])"))',
          },
        ],
      },
    });
    const { stderr, messages } = runUnchanged(dir);
    expect(messages.filter((line) => line.includes('threw'))).to.deep.equal([
      'heddle: if("BigInt(args[0])") threw, so calls for which it throws are skipped',
      'heddle: if("JSON.parse(args[0])") threw, so calls for which it throws are skipped',
    ]);
    expect(stderr.match(/ms +app\.login\(/g)).to.have.length(1);
    expect(stderr).to.include('1 call of 1 method').and.not.include('hunter');
  });

  it('is shown by explain as depending on the call', () => {
    const dir = createApp({ 'package.json': {}, 'app.js': SHOP });
    const { stdout } = heddle(dir, ['explain', `within(Shop) && if('args[0] === "a"')`, '--why', 'Shop.buy']);
    expect(stdout).to.include('? if("args[0] === \\"a\\"")').and.include('depends on run-time values');
  });

  const faults = [
    ["if('args[0] === ^= 1')", /not valid JavaScript: Unexpected token/],
    ["if('args[0] ===^')", /it ends too early/],
    ["if('1^) || (2')", /not valid JavaScript/],
    ["if('1^; 2')", /not valid JavaScript/],
    ["if('args[0].role ^= 1')", /assigns[^]*write ===/],
    ["if('^ ')", /the expression is empty/],
    ['if(^args[0] > 1)', /an expression in quotes/],
    ["if('args[0] === '^a'')", /other kind of quote/],
    ["args(id) && cflow(if(^'id'))", /"id" is bound outside cflow\(\)/, 'id'],
    ['args(^42)', /if\("args\[0\] === 42"\)/],
    [`if('^${'1+'.repeat(3000)}1')`, /longer than the limit/],
  ];
  for (const [marked, expected, argNames] of faults) {
    it(`refuses ${marked.slice(0, 40)} at the mark`, () => {
      const text = JSON.stringify({ aspects: [{ use: 'log', pointcut: marked, argNames }] });
      expect(() => parseConfiguration(text.replace('^', ''), '/heddle.json'))
        .to.throw(`heddle.json:1:${text.indexOf('^') + 1}: `)
        .that.satisfies(({ message, details }) => expected.test([message, ...details].join('\n')));
    });
  }

  it('prints back as it was meant, and places any mistake inside the expression', () => {
    const piece = fc.constantFrom('args', '[0]', ' === ', '=', '"a"', "'b'", '(', ')', '\n', '`', '/\\d/', '//', '&&');
    const expressions = fc.array(piece, { maxLength: 8 }).map((pieces) => pieces.join(''));
    const property = fc.property(expressions, (expression) => {
      expect(parsePointcut(printPointcut({ kind: 'if', expression })).expression).to.equal(expression);
      expect(mistakeIn(expression, ['args'])?.at ?? 0).to.be.within(0, expression.length);
    });
    fc.assert(property, { seed: 3, numRuns: 300 });
  });
});
