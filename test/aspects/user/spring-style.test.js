const path = require('node:path');
const { expect } = require('chai');
const { describe: describeValue } = require('../../../dist/index.js');
const { createApp, PROJECT, run, writeFiles } = require('../../support/app.js');

const APP = `class Cart {
  add(item, count) {
    if (count < 0) throw new RangeError('negative');
    return 'added';
  }
}
new Cart().add('tea', 2);
try {
  new Cart().add('rum', -1);
} catch {}`;

describe("a join point's getters", () => {
  it("give Spring's values for each kind of advice, and are none of its data", () => {
    const aspect = `function show(joinPoint) {
      if (joinPoint.args[1] < 0) return;
      const signature = joinPoint.getSignature();
      const { target, args } = joinPoint;
      const isSame = joinPoint.getTarget() === target && joinPoint.getThis() === target && joinPoint.getArgs() === args;
      const keys = [Object.keys({ ...joinPoint }), Object.keys(JSON.parse(JSON.stringify(joinPoint)))];
      console.log(JSON.stringify([joinPoint.getKind(), signature.getName(), signature.toShortString(), isSame, ...keys]));
    }
    module.exports = ({ kind }) => ({
      [kind]: (joinPoint) => (show(joinPoint), joinPoint.proceed?.()),
    });`;
    const aspects = ['around', 'after', 'before'].map((kind) => ({
      use: './aspect.js',
      pointcut: 'within(Cart)',
      options: { kind },
    }));
    const { stdout } = run(createApp({ 'app.js': APP, 'aspect.js': aspect, 'heddle.json': { aspects } }));
    const keys = ['kind', 'signature', 'target', 'args', 'bound'];
    expect(stdout).to.equal(
      `${JSON.stringify(['method-execution', 'add', 'Cart.add(..)', true, keys, keys])}\n`.repeat(3),
    );
  });
});

describe('the parameters of advice in an @Aspect class', () => {
  const BINDS = 'within(Cart) && args(item, count)';
  const listed = { pointcut: BINDS, argNames: 'item, count' };
  const cases = {
    'get bound values by name': ['Before', listed, 'count, item', '2 tea'],
    'need no argNames': ['Before', BINDS, 'item, count', 'tea 2'],
    'get them in the order of argNames when minified': ['Before', listed, 'a, b', 'tea 2'],
    'get them through a named pointcut': ['After', 'adding(item)', 'item', 'tea'],
    'keep the result first': ['AfterReturning', listed, 'result', 'added'],
    'keep the result in a lone parameter that has a bound name': ['AfterReturning', listed, 'item', 'added'],
    'get bound values after the result': ['AfterReturning', listed, 'a, b, c', 'added tea 2'],
    'get the result where returning names it': [
      'AfterReturning',
      { pointcut: BINDS, returning: 'answer', argNames: 'joinPoint, item, count, answer' },
      'item, count, answer',
      'tea 2 added',
    ],
    'get the error after bound values': ['AfterThrowing', BINDS, 'item, count, error', 'rum -1 RangeError: negative'],
  };
  let lines;

  before(() => {
    const methods = Object.values(cases).map(
      ([decorator, options, parameters], index) => `@${decorator}(${JSON.stringify(options)})
        advice${index}(joinPoint, ${parameters}) {
          console.log([${index}, ${parameters}].join(' '));
        }`,
    );
    const source = `import { After, AfterReturning, AfterThrowing, Aspect, Before } from 'heddle';
      @Aspect
      export class Audit {
        ${methods.join('\n')}
      }`;
    const { code } = require('esbuild').transformSync(source, { format: 'cjs', target: 'es2022' });
    const configuration = {
      pointcuts: { 'adding(what)': 'within(Cart) && args(what, ..)' },
      aspects: [{ use: './audit.js' }],
    };
    const { stdout, stderr } = run(
      createApp({ 'app.js': APP, 'audit.js': code, 'heddle.json': configuration }, ['heddle']),
    );
    expect(stderr).to.equal('');
    lines = stdout.split('\n');
  });

  for (const [index, [behaviour, [, , , expected]]] of Object.entries(cases).entries()) {
    it(behaviour, () => expect(lines.find((line) => line.startsWith(`${index} `))).to.equal(`${index} ${expected}`));
  }
});

describe('the types of join points', () => {
  it('accept a typed aspect and an untyped one, and refuse each wrong line', () => {
    const source = `import { type Advice, describe, type JoinPoint, type ProceedingJoinPoint } from 'heddle';
      interface Users { region: string }
      type Find = ProceedingJoinPoint<Users, [id: number], Promise<string>>;
      export const typed: Advice<Users, [id: number], Promise<string>> = {
        before: ({ target, args: [id] }) => target.region.repeat(id),
        around: async (joinPoint) => (await joinPoint.proceed([joinPoint.getArgs()[0] + 1])).trim(),
        afterReturning: (_, result) => result.trim(),
      };
      export const untyped: Advice = {
        before: (joinPoint: JoinPoint) => describe({ ...joinPoint }.args),
        around: ({ proceed, args }) => proceed(Object.freeze([...args])),
      };
      export function wrong(joinPoint: Find): void {
        joinPoint.proceed(['1']); // wrong
        joinPoint.getTarget().country; // wrong
        joinPoint.args[0].length; // wrong
        joinPoint.proceed().trim(); // wrong
      }
      export const wrongResult: Advice<Users, [], number> = { around: () => 'text' }; // wrong`;
    const dir = createApp({ 'aspect.ts': source }, ['heddle']);
    writeFiles(dir, {
      'tsconfig.json': {
        compilerOptions: {
          strict: true,
          noEmit: true,
          module: 'nodenext',
          lib: ['esnext'],
          types: [],
          skipLibCheck: true,
        },
      },
    });
    const { stdout } = run(dir, { agent: false, args: [path.join(PROJECT, 'node_modules/typescript/bin/tsc')] });
    const wrongLines = source
      .split('\n')
      .flatMap((line, index) => (line.endsWith('// wrong') ? `aspect.ts(${index + 1}` : []));
    expect(stdout.match(/^\S+\(\d+/gm), stdout).to.deep.equal(wrongLines);
  });
});

describe('describe()', () => {
  it('gives a bounded copy with secrets masked, and runs no getter', () => {
    class User {
      password = 'hunter22';
      bio = 'x'.repeat(5000);
    }
    const user = Object.defineProperty(new User(), 'age', { enumerable: true, get: () => expect.fail('it ran') });
    const copy = describeValue(Object.assign(user, { self: user }));
    expect(copy).to.include({ '@class': 'User', password: '[redacted]', age: '[Getter]', self: '[Circular]' });
    expect(copy.bio).to.have.length.below(250);
  });
});
