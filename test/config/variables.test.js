const path = require('node:path');
const Ajv = require('ajv');
const { expect } = require('chai');
const fc = require('fast-check');
const { parseConfiguration } = require('../../dist/config/configuration.js');
const { Fault } = require('../../dist/config/fault.js');
const { heddle } = require('../cli/support.js');
const { createApp, PROJECT, run } = require('../support/app.js');

const FILE = path.join(createApp({}), 'heddle.json');
const log = (rest) => ({ aspects: [{ use: 'log', pointcut: 'within(*)', ...rest }] });
const read = (written, env) => parseConfiguration(JSON.stringify(written), FILE, { variable: (name) => env[name] });
const textFor = (text, env) => read(log({ use: './a.js', options: { text } }), env).entries[0].options.text;

function faultOf(written, env) {
  try {
    read(written, env);
  } catch (error) {
    expect(error, error.stack).to.be.instanceOf(Fault);
    return [error.message.replace(FILE, 'heddle.json'), ...error.details].join('\n');
  }
  return expect.fail('it was accepted');
}

describe('a variable in a configuration', () => {
  const texts = [
    ['${env:A}', '12'],
    ['a${env:A}b${env:A}', 'a12b12'],
    ['${env:A:-x}', '12'],
    ['${env:UNSET:-x}', 'x'],
    ['${env:UNSET:-}', ''],
    ['${env:EMPTY:-x}', 'x'],
    ['${env:EMPTY}', ''],
    ['${env:UNSET:-*.{js,ts}}!', '*.{js,ts}!'],
    ['${env:UNSET:-${env:A}}', '12'],
    ['${env:NESTED}', '${env:A}'],
    ['$${env:A} ${env:A}', '${env:A} 12'],
    ['${A} $A $$ $${A} ${args[0]}', '${A} $A $$ $${A} ${args[0]}'],
  ];
  for (const [text, expected] of texts) {
    it(`makes "${expected}" of ${text}`, () => {
      expect(textFor(text, { A: '12', EMPTY: '', NESTED: '${env:A}' })).to.equal(expected);
    });
  }

  const typed = {
    watch: '${env:ON}',
    exclude: '${env:GLOBS}',
    aspects: [
      {
        use: '${env:USE}',
        pointcut: 'within(${env:TYPE})',
        order: '${env:UNSET:--1}',
        options: { slowerThan: '${env:MS}', format: '${env:FORMAT}', redact: '${env:NAMES}' },
      },
      { use: 'stats', pointcut: 'within(*)', options: '${env:OPTIONS}' },
    ],
  };

  it('takes the type that its key needs', () => {
    const env = { ON: 'True', GLOBS: 'aa/*.{js,ts}, bb/**', USE: 'log', TYPE: 'Till', MS: '2.5\r', FORMAT: 'json' };
    const { watch, scope, entries } = read(typed, { ...env, NAMES: '["pin"]', OPTIONS: '{ "top": 3 }' });
    expect([watch, scope.exclude, entries[0].order]).to.deep.equal([true, ['aa/*.{js,ts}', 'bb/**'], -1]);
    expect(entries[0].options).to.deep.include({ slowerThan: 2.5, format: 'json', redact: ['pin'] });
    expect([entries[0].selection.pointcut.type.name, entries[1].options.top]).to.deep.equal(['Till', 3]);
  });

  it('is accepted by the schema wherever it is by the agent', () => {
    const accepts = new Ajv({ strict: false }).compile(require(path.join(PROJECT, 'schema.json')));
    const wrong = [{ watch: 'true' }, log({ order: 'x${env:A}' }), log({ options: { format: 'yaml' } })];
    expect([typed, log({ options: typed.aspects[0].options }), ...wrong].map((one) => accepts(one))).to.eql([
      true,
      true,
      false,
      false,
      false,
    ]);
  });

  const faults = [
    [{ root: 'a/${env:UNSET}' }, '', /^heddle.json:1:12: the variable UNSET is not set\n.*\$\{env:UNSET:-value\}/],
    [{ root: '${env:S' }, '', /1:10: this variable has no closing brace/],
    [{ root: '${env:S-x}' }, '', /1:10: this is not a variable[^]*\$\$\{env:/],
    [{ root: `${'${env:U:-'.repeat(5000)}${'}'.repeat(5000)}` }, '', /nested deeper than the limit/],
    [{ watch: '${env:S}' }, 'zq9', /1:10: "watch" must be true or false, and \$\{env:S\} is not/],
    [log({ order: '${env:S}' }), '', /"order" must be a number/],
    [log({ order: '1${env:S}' }), 'zq9', /must be a number, not "1\$\{env:S\}"/],
    [log({ options: { format: '${env:S}' } }), `zq9\\"${'x'.repeat(70)}`, /"format" cannot be/],
    [log({ options: { when: 'args[0] === ${env:S}' } }), '1 zq9', /not valid JavaScript/],
    [log({ options: '${env:S}' }), '{ "zq9": 1 }', /unknown option/],
    [{ root: '${env:S}' }, './zq9-a/../zq9-b/', /"root" is not a folder/],
    [{ extends: './${env:S}' }, 'zq9', /cannot extend .*no such file/],
    [{ dependencies: ['${env:S}'] }, 'zq9/lib', /is not the name of a package/],
    [
      log({ pointcut: 'within(A) && ${env:S}' }),
      'within(B) zq9 x',
      /1:51: expected && or \|\|.*\n.*\$\{env:S\}\n {13}\^/,
    ],
    [log({ pointcut: '${env:S}' }), 'execution(zq9.Cart.add(..))', /execution\(\) needs a return type/],
    [log({ pointcut: "if('${env:S}')" }), '1 zq9', /not valid JavaScript/],
    [log({ pointcut: 'args(${env:S})' }), "'zq9'", /is a value/],
    [log({ pointcut: 'within(${env:S}) && nope()' }), 'zq9zq9zq9zq9zq9', /1:58: no pointcut is named "nope"/],
    [{ pointcuts: { a: '${env:S}' } }, 'zq9()', /no pointcut is named/],
  ];
  for (const [written, value, expected] of faults) {
    it(`is refused, without its value, with ${expected}`, () => {
      expect(faultOf(written, { S: value }))
        .to.match(expected)
        .and.not.include('zq9');
    });
  }

  it('leaves any text as it is once its variables are escaped', () => {
    const piece = fc.constantFrom('$', '{', '}', 'env:', '${env:', 'A', ':-', '\\');
    const property = fc.property(fc.array(piece), (pieces) => {
      const text = pieces.join('');
      expect(textFor(text.replaceAll('${env:', '$$${env:'), {})).to.equal(text);
    });
    fc.assert(property, { seed: 4, numRuns: 200 });
  });

  it("shows in none of the agent's messages, nor in explain", () => {
    const dir = createApp({
      'app.js': `function pay(token) {}\npay('other');`,
      plain: '',
      'zq9-aspect.js': `module.exports = ({ token }) => ({
        before() {},
        stop() {
          throw new Error('cannot close ' + token);
        },
      });`,
      'heddle.json': {
        aspects: [
          { use: './${env:ASPECT}.js', pointcut: '${env:POINTCUT}', options: { token: '${env:TOKEN}' } },
          {
            use: 'log',
            pointcut: `within(app) && if("args[0].a.b === '\${env:TOKEN}'")`,
            options: { file: '${env:FILE}' },
          },
        ],
      },
    });
    const env = {
      ASPECT: 'zq9-aspect',
      POINTCUT: 'within(zq9a) || within( zq9b )',
      TOKEN: 'zq9-token',
      FILE: './plain/zq9-folder/a.log',
    };
    const { stderr } = run(dir, { env });
    const explained = [[], ['--why', 'app.pay', '--json']].map(
      (flags) => heddle(dir, ['explain', ...flags], { env }).stdout,
    );
    expect(stderr).to.include('cannot close ${env:TOKEN}').and.include('${env:POINTCUT} matched nothing');
    expect(stderr).to.include("=== '${env:TOKEN}'\") threw").and.include('${env:FILE}');
    expect(explained[0]).to.include('./${env:ASPECT}.js: ${env:POINTCUT}');
    expect(explained[1]).to.include('within(…)');
    expect(stderr + explained).not.to.include('zq9');
  });
});
