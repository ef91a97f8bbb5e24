const { expect } = require('chai');
const { choices, member, namesOf, read, summaries } = require('./program.js');

const USER = { 'src/model/User.ts': 'export class User {} export default class Admin {} export interface Named {}' };

function parameterType(prelude, written, files = {}) {
  const main = { 'src/web/main.ts': `${prelude}\nexport function f<T extends User, U>(x: ${written}) {}` };
  return member(read({ ...main, ...USER, ...files }), 'f').parameters[0].type;
}

describe('declarations: written types', () => {
  const prelude = `import type { User, Named } from '../model/User.js';
    type Id = string; type Maybe<X> = X | null; type Users = User[]; type Shape = { a: 1 };
    type Loop = Loop[] | string; type Tagged = User & { tag: 1 }; enum Role { A } interface Page<X> {}
    type Rows = { a: 1 }[]; type List<X> = X[]; type Drafts = List<Partial<User>>;`;
  for (const [written, expected] of Object.entries({
    string: 'string',
    Number: 'number',
    unknown: 'Object',
    "'a' | 1 | true | -1n": 'string|number|boolean|bigint',
    'User | undefined': 'model.User',
    'User[][]': 'model.User[][]',
    'ReadonlyArray<User>': 'model.User[]',
    'readonly (User | string)[]': 'model.User[]|string[]',
    '[User, string]': 'Object[]',
    'Promise<User[] | null>': 'Promise|model.User[]',
    'Map<string, User>': 'Map',
    'Page<User>': 'web.Page',
    'User & Named': 'model.User|model.Named',
    '() => void': 'Function',
    '{ a: 1 }': 'Object',
    'Readonly<User>': 'model.User',
    'Partial<User>': 'Partial',
    Id: 'string',
    'Maybe<Users>': 'model.User[]',
    Shape: 'web.Shape',
    'Shape[]': 'web.Shape[]',
    Rows: 'Object[]',
    Drafts: 'Partial[]',
    Tagged: 'model.User|web.Tagged',
    Loop: 'web.Loop[]|string',
    'Role.A': 'web.Role',
    T: 'model.User',
    'U[]': 'Object[]',
    "import('../model/User.js').Named": 'model.Named',
  })) {
    it(`erases ${written} to ${expected}`, () => {
      expect(choices(parameterType(prelude, written))).to.equal(expected);
    });
  }

  it('keeps the written text, on one line', () => {
    expect(parameterType('', '\n | User // a user\n | Map<string,\n Id>').text).to.equal('User | Map<string, Id>');
  });

  it('takes the implementation of an overloaded method, and merges overloads that have none', () => {
    const code = `class A { f(a: string): string; f(a: number): number; f(a: unknown): unknown { return a; } }
      interface B { f(a: string): string; f(a: number, b: Date): number }`;
    const expected = { 'A.f': 'Object (a: Object)', 'B.f': 'string|number (a: string|number, b: Date)' };
    expect(summaries(read({ 'src/a.ts': code }), expected)).to.deep.equal(expected);
  });

  it('reads the types of a function from the variable or field that holds it', () => {
    const code = `class User {}
      export const f: (user: User) => string = (u) => u.name;
      class A { g: (id: number) => User = (id) => find(id); }`;
    const expected = { f: 'string (u: User)', 'A.g': 'User (id: number)' };
    expect(summaries(read({ 'src/a.ts': code }), expected)).to.deep.equal(expected);
  });

  it('gives a built-in class its superclasses', () => {
    expect(namesOf(parameterType('', 'TypeError').choices()[0].type.supertypes())).to.deep.equal(['Error']);
  });

  it('gives supertypes and the methods that each declares itself', () => {
    const file = read({
      'src/a.ts': `import { Base, type Named } from './base/index.js';
        export class A extends Base<string> implements Named<A> { own() {} static make() {} }`,
      'src/base/index.ts': `export abstract class Base<T> { protected abstract run(x: T): this; }
        interface Root {} export interface Named<T> extends Root { name(): string; label: () => string }`,
    });
    const [base, named] = file.type('A').supertypes();
    expect(namesOf([base, named, ...named.supertypes()])).to.deep.equal(['base.Base', 'base.Named', 'base.Root']);
    expect(file.interfacesOf('A')).to.have.members([named]);
    expect([base.method('run').visibility, choices(base.method('run').returnType)]).to.eql(['protected', 'base.Base']);
    expect(choices(named.method('label').returnType)).to.equal('string');
    expect(['own', 'run', 'make'].filter((name) => file.type('A').method(name))).to.deep.equal(['own']);
  });
});

describe('declarations: imports', () => {
  const barrel = (code) => ({ 'src/index.ts': code });
  const installed = (files) =>
    Object.fromEntries(Object.entries(files).map(([name, content]) => [`node_modules/${name}`, content]));

  for (const [how, prelude, files, expected = 'model.User'] of [
    ['a renamed import', "import { User as X } from '../model/User';"],
    ['a default import', "import X from '../model/User.ts';", {}, 'model.Admin'],
    ['a namespace', "import * as m from '../model/User'; import X = m.User;"],
    ['import = require', "import m = require('../model/User'); type X = m.User;"],
    ['a barrel', "import { X } from '..';", barrel("export type { User as X } from './model/User.js';")],
    [
      'export *',
      "import { User as X } from '../index.js';",
      barrel("export * from '.'; export * from './model/User';"),
    ],
    ['export * as', "import { m } from '../'; type X = m.User;", barrel("export * as m from './model/User';")],
    [
      'tsconfig paths',
      "import { User as X } from '@app/model/User';",
      {
        'tsconfig.json': { extends: './base.json' },
        'base.json': { compilerOptions: { paths: { '@app/*': ['./src/*'] } } },
      },
    ],
    [
      'baseUrl',
      "import { User as X } from 'src/model/User';",
      { 'tsconfig.json': { compilerOptions: { baseUrl: '.' } } },
    ],
    [
      'subpath imports',
      "import { User as X } from '#model/User';",
      { 'package.json': { imports: { '#model/*': './src/model/*.js' } } },
    ],
    [
      'a CommonJS file',
      "import { X } from '../old/index.js';",
      {
        'src/old/index.js': "module.exports = { X: require('./Cart') };",
        'src/old/Cart.js': 'module.exports = class Cart {};',
      },
      'old.Cart',
    ],
    ['a missing file', "import { Gone as X } from './gone';", {}, 'Gone'],
    ['a cycle', "import { X } from '..';", barrel("export { X } from './index';"), 'X'],
    ['a core module', "import { IncomingMessage as X } from 'http';", {}, 'node.http.IncomingMessage'],
  ]) {
    it(`names a type that comes through ${how}`, () => {
      expect(choices(parameterType(prelude, 'X', files))).to.equal(expected);
    });
  }

  for (const [how, files, name] of [
    [
      'its own typings',
      {
        'db/package.json': { name: 'db', exports: { types: './dist/index.d.ts', default: './dist/index.js' } },
        'db/dist/index.d.ts': "export * from './pool/client.js';",
        'db/dist/pool/client.d.ts': 'export declare class Client {}',
      },
      'db.pool.Client',
    ],
    [
      '@types',
      { 'db/package.json': { name: 'db' }, 'db/index.js': '', '@types/db/index.d.ts': 'export class Client {}' },
      'db.Client',
    ],
    [
      'JavaScript alone',
      {
        'db/package.json': { name: 'db', main: 'lib' },
        'db/lib/index.js': "exports.Client = require('./pool/client');",
        'db/lib/pool/client.js': 'module.exports = Client; function Client() {}',
      },
      'db.pool.Client',
    ],
    ['nothing installed', {}, 'Client'],
  ]) {
    it(`gives a package's type its import name too, with ${how}`, () => {
      const [{ type }] = parameterType("import { Client } from 'db';", 'Client', installed(files)).choices();
      expect([type.name, type.alias]).to.deep.equal([name, 'db.Client']);
    });
  }

  it("names Express's types, which @types declares inside a namespace", () => {
    const code = "import type { Request } from 'express'; export function f(req: Request) {}";
    const [{ type }] = member(read({ 'src/a.ts': code }, ['@types/express']), 'f').parameters[0].type.choices();
    expect([type.name, type.alias]).to.include('express.Request');
  });

  it('gives one Type for a class, however it is reached', () => {
    const file = read({
      'src/a.ts': "import { B } from './b'; export class A { f(b: B) {} }",
      'src/b.ts': "export { A as B } from './a';",
    });
    expect(member(file, 'A.f').parameters[0].type.choices()[0].type).to.equal(file.type('A'));
  });
});
