const { expect } = require('chai');
const fc = require('fast-check');
const { holds } = require('../../dist/pointcut/match.js');
const { matchMethod } = require('../../dist/pointcut/matcher.js');
const { namedType } = require('../../dist/pointcut/model.js');
const { parsePointcut } = require('../../dist/pointcut/parse.js');
const { resolvePointcut } = require('../../dist/pointcut/resolve.js');
const { member, read } = require('../source/declarations/program.js');

const SOURCE = `
  export interface Named { name(): string }
  export class User implements Named { name(): string {} }
  export class Admin extends User { name(): string {} }
  /** @Service */
  export class UserService {
    async find(id: number): Promise<User | undefined> {}
    /** @Audited */
    save(user: User, ...tags: string[]): void {}
    loose(value) { return value; }
    private keep(value: unknown): User[] {}
    #check() {}
    static create(): UserService {}
  }
  export function add(a: number, b: number): number {}`;

const NAMES = 'User.name Admin.name find save loose keep #check create add'.split(' ');

describe('matching a method', () => {
  let methods;
  let environment;

  before(() => {
    const file = read({ 'src/shop/users.ts': SOURCE });
    methods = NAMES.map((label) => {
      const [name, owner = name === 'add' ? undefined : 'UserService'] = label.split('.').reverse();
      const kind = { create: 'static', add: 'function' }[name] ?? 'instance';
      const declaration = member(file, `${kind === 'static' ? 'static ' : ''}${owner ? `${owner}.` : ''}${name}`);
      const declaringType = file.type(owner);
      const paths = () => ['src/shop/users.ts'];
      return {
        label,
        name,
        kind,
        declaringType,
        async: false,
        paths,
        declaration: () => declaration,
        beanNames: () => [],
      };
    });
    // A value here is a primitive, an array, or `{ class }`.
    environment = {
      typeOf: (value) => (value?.class ? file.type(value.class) : value === null ? undefined : namedType(typeof value)),
      everyElement: (value, test) => Array.isArray(value) && value.every(test),
      exportedNamesOf: () => [],
      framesOf: () => [],
    };
  });

  const match = (text, method, argNames) =>
    matchMethod(resolvePointcut(parsePointcut(text), new Map(), argNames), method, environment);
  const methodNamed = (label) => methods.find((method) => method.label === label);

  // A `?` marks a method for which each call is tested.
  for (const [text, expected] of Object.entries({
    'execution(User *(..))': 'find',
    'execution(Promise<User> *(Long))': 'find',
    'execution(!User f*(..))': '',
    'execution(void *(..))': 'save #check',
    'execution(!void UserService.*(*))': 'find loose keep',
    'execution(* *(Object))': 'loose keep',
    'execution(* *(User, ..))': 'save loose?',
    'execution(* *(.., String...))': 'save',
    'execution(int *(int, double))': 'add',
    'execution(private * *(..))': 'keep #check',
    'execution(static * *(..))': 'create',
    'execution(async * *(..))': 'find',
    'execution(* #*())': '#check',
    'execution(* Named.*(..))': 'User.name Admin.name',
    'execution(* shop.users.*(..))': 'add',
    'this(Named) && within(*User || Admin)': 'User.name Admin.name',
    'target(Admin) && within(User+)': 'User.name? Admin.name',
    '!this(*)': 'create add',
    '@within(Service) && @annotation(Audited)': 'save',
    'bean(*Service)': 'find save loose keep #check',
    'args(..) && regex("shop[.]U.*[.]name")': 'User.name',
    'file("src/shop") && cflow(within(Admin)) && within(User+)': 'User.name? Admin.name',
  })) {
    it(`${text} selects ${expected || 'nothing'}`, () => {
      const labels = methods.flatMap((method) => {
        const verdict = match(text, method);
        return verdict ? method.label + (verdict === true ? '' : '?') : [];
      });
      expect(labels.join(' ')).to.equal(expected);
    });
  }

  for (const [text, label, args, expected] of [
    ['execution(* *(User))', 'loose', [{ class: 'Admin' }], true],
    ['execution(* *(User))', 'loose', ['ann'], false],
    ['execution(* *(User))', 'loose', [null], false],
    ['execution(* *(Named[]))', 'loose', [[{ class: 'User' }]], true],
    ['args(User)', 'save', [null], true],
    ['args(Admin)', 'save', [null], false],
    ['args(Object)', 'loose', [null], true],
    ['args(.., String)', 'save', [null, 'a', 'b'], true],
    ['args(*, .., *)', 'loose', [1], false],
  ]) {
    it(`${text} ${expected ? 'hits' : 'misses'} ${label} of ${JSON.stringify(args)}`, () => {
      expect(holds(match(text, methodNamed(label)), { args, bound: {} })).to.equal(expected);
    });
  }

  it('binds the names in argNames', () => {
    const call = { target: { class: 'UserService' }, args: [1, 2, 3], bound: {} };
    const names = ['self', 'first', 'last'];
    expect(holds(match('this(self) && args(first, .., last)', methodNamed('save'), names), call)).to.equal(true);
    expect(call.bound).to.deep.equal({ self: call.target, first: 1, last: 3 });
  });

  it('reads no declarations for a pattern of names alone', () => {
    const declaration = () => expect.fail('read a declaration');
    expect(
      match('execution(* shop..*Service.s*(..)) && within(shop.*)', { ...methodNamed('save'), declaration }),
    ).to.equal(true);
  });

  describe('with operators', () => {
    const atom = fc.constantFrom(
      'within(User+)',
      'execution(public * *(*, ..))',
      '@within(Service)',
      'execution(!void *(..))',
      'args(User, ..)',
      'args(*)',
      'target(Admin)',
      'execution(* *(Long))',
      '@target(Service)',
    );
    const { operand } = fc.letrec((tie) => ({
      operand: fc.oneof(
        { maxDepth: 2 },
        atom,
        tie('operand').map((inner) => `!${inner}`),
        fc.tuple(tie('operand'), fc.constantFrom('&&', '||'), tie('operand')).map((parts) => `(${parts.join(' ')})`),
      ),
    }));
    const instance = fc.record({ class: fc.constantFrom('User', 'Admin', 'UserService') });
    const call = fc.record({
      target: instance,
      args: fc.array(fc.oneof(instance, fc.constantFrom(1, 'a', null)), { maxLength: 2 }),
    });

    // Each holds with the truth of A, B and C put in, and so the laws of Boolean algebra do.
    for (const [text, truth] of Object.entries({
      '!A': (a) => !a,
      '!!A': (a) => a,
      'A && B': (a, b) => a && b,
      'A || B': (a, b) => a || b,
      'A || !A': () => true,
      '!(A && B)': (a, b) => !a || !b,
      'not (A or B)': (a, b) => !a && !b,
      'A && (B || C)': (a, b, c) => (a && b) || (a && c),
      'A || B && !C': (a, b, c) => a || (b && !c),
    })) {
      it(`gives ${text} its Boolean value, at weave time and per call`, () => {
        const operands = fc.tuple(operand, operand, operand);
        const property = fc.property(operands, fc.constantFrom(...NAMES), call, (parts, label, { target, args }) => {
          const hits = (pointcut) => holds(match(pointcut, methodNamed(label)), { target, args, bound: {} });
          const whole = text.replace(/[ABC]/g, (letter) => parts['ABC'.indexOf(letter)]);
          expect(hits(whole), whole).to.equal(truth(...parts.map(hits)));
        });
        fc.assert(property, { seed: 3, numRuns: 200 });
      });
    }
  });
});
