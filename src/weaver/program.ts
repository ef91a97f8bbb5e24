// The types and methods of a program as pointcuts see them. The weaver and `explain` share this naming.
import {
  type Declaration,
  type JoinPointKind,
  type Method,
  type MethodKind,
  namedType,
  type Type,
} from '../pointcut/model.js';
import type { Declarations, FileDeclarations } from '../source/declarations/declarations.js';
import type * as DeclarationsModule from '../source/declarations/declarations.js';
import { isHidden, type Row } from '../source/functions/table.js';
import { packageNameOf, type PlaceOf, typeNameOf } from '../source/places.js';
import type { SourceFile } from '../source/source-file.js';
import { lazy } from '../system/memo.js';
import { sayOnce } from '../system/messages.js';

/** A class, an object or the module itself. */
export interface OwnType extends Type {
  /** Set once the running program shows the superclass, which is surer than what the source suggests. */
  superclass: (() => Type | undefined) | undefined;
  /** Set with it: the text of a method that the prototype holds. */
  methodText: ((name: string) => string | undefined) | undefined;
  /** The names of its subclasses and exported instances. */
  readonly beanNames: Set<string>;
}

/** Reads what the source declares of a row. `need` is what a pointcut wants to know. */
type DeclarationReader = (source: SourceFile, row: Row, need: string | undefined) => Declaration;

/** A row of a file's table as a method. It is a class, since a large app has very many. */
export class SourceMethod implements Method {
  readonly source: SourceFile;
  readonly row: Row;
  readonly name: string;
  readonly declaringType: OwnType;
  readonly #read: DeclarationReader;

  constructor(source: SourceFile, row: Row, declaringType: OwnType, read: DeclarationReader) {
    this.source = source;
    this.row = row;
    this.name = row.name.normalize();
    this.declaringType = declaringType;
    this.#read = read;
  }

  get kind(): MethodKind {
    return this.row.kind;
  }

  get joinPoint(): JoinPointKind {
    return this.row.joinPoint;
  }

  get isImplicit(): boolean {
    return this.row.form === 'implicit';
  }

  get isHidden(): boolean {
    return isHidden(this.row, this.source.place.dependency);
  }

  get async(): boolean {
    return this.row.async;
  }

  paths(): readonly string[] {
    return this.source.paths();
  }

  beanNames(): readonly string[] {
    return [...this.declaringType.beanNames];
  }

  declaration(need?: string): Declaration {
    return this.#read(this.source, this.row, need);
  }

  /** The original source's path. */
  file(): string {
    return this.source.origin().sourceFile;
  }

  /** In the original source; 0 where there is none. */
  line(): number {
    return this.row.text === undefined ? this.source.origin().lineOf(this.row.nameAt) : 0;
  }

  /** The table has them, so only what a compiler has made needs its source to be parsed. */
  parameterNames(): readonly string[] {
    const written = this.source.isBuilt() ? undefined : this.row.parameters;
    return written ?? this.declaration().parameters.map(({ name }) => name);
  }
}

export interface Program {
  typeIn(source: SourceFile, owner: string | undefined): OwnType;
  methodIn(source: SourceFile, row: Row): SourceMethod;
  /** A class with no source, such as a built-in. */
  foreignType(name: string, superclass: () => Type | undefined, methodText: OwnType['methodText']): Type;
}

const UNDECLARED: Declaration = {
  visibility: 'public',
  async: false,
  parameters: [],
  returnType: undefined,
  throws: [],
  annotations: () => [],
};

export function createProgram(placeOf: PlaceOf): Program {
  const declarations = lazy((): Declarations => {
    const { createDeclarations } = require('../source/declarations/declarations.js') as typeof DeclarationsModule;
    return createDeclarations(placeOf);
  });
  const declared = (source: SourceFile): FileDeclarations => declarations().of(source.file, source.text);
  const types = new WeakMap<SourceFile, Map<string | undefined, OwnType>>();
  let textCount = 0;
  let hasWarned = false;

  /** A function's text alone still tells its parameters. */
  function declarationOfText(text: string | undefined): Declaration | undefined {
    if (text === undefined) return undefined;
    const isExpression = /^(async\s*)?(function\b|\(|[\w$]+\s*=>)/.test(text);
    const before = isExpression ? 'const o = { f: ' : 'const o = { ';
    const query = { owner: undefined, name: '', isStatic: false, offset: before.length + text.indexOf('(') };
    const found = declarations().of(`/function-${++textCount}.js`, `${before}${text} };`).member(query);
    return found ?? UNDECLARED;
  }

  function createType(source: SourceFile, owner: string | undefined): OwnType {
    const { place } = source;
    const asDeclared = lazy(() => (source.text === '' ? undefined : declared(source).type(owner)));
    const interfaces = lazy(() => (source.mentions('implements') ? declared(source).interfacesOf(owner) : []));
    const type: OwnType = {
      name: typeNameOf(place, owner),
      alias: place.dependency && typeNameOf({ ...place, packageName: packageNameOf(place.dependency) }, owner),
      superclass: undefined,
      methodText: undefined,
      beanNames: new Set(),
      supertypes() {
        if (!type.superclass) return owner === undefined ? [] : (asDeclared()?.supertypes() ?? []);
        const superclass = type.superclass();
        return superclass ? [superclass, ...interfaces()] : interfaces();
      },
      annotations: () => asDeclared()?.annotations() ?? [],
      method: (name) => asDeclared()?.method(name) ?? declarationOfText(type.methodText?.(name)),
    };
    return type;
  }

  function typeIn(source: SourceFile, owner: string | undefined): OwnType {
    const own = types.get(source) ?? new Map<string | undefined, OwnType>();
    if (!own.has(owner)) types.set(source, own.set(owner, createType(source, owner)));
    return own.get(owner)!;
  }

  function warnIfLost(source: SourceFile, need: string): void {
    if (hasWarned || source.text === '' || !declared(source).lost()) return;
    hasWarned = true;
    sayOnce(
      `a pointcut asks about ${need}, but the build has lost its declarations, first in ${source.place.path}`,
      'build with "sourceMap" and keep the sources (or "inlineSources"), or ship the .d.ts files ("declaration")',
    );
  }

  const known = new WeakMap<Row, Declaration>();

  const declarationOf: DeclarationReader = (source, row, need) => {
    if (need !== undefined) warnIfLost(source, need);
    if (!known.has(row)) {
      const { owner, kind, head, text } = row;
      // A closure's name is made up, so it is found by its place.
      const name = row.joinPoint === 'constructor' ? 'constructor' : row.joinPoint === 'closure' ? '' : row.name;
      const query = { owner, name, isStatic: kind === 'static', offset: text === undefined ? head : undefined };
      const isWritten = source.text !== '' && row.form !== 'implicit';
      known.set(row, (isWritten ? declared(source).member(query) : undefined) ?? declarationOfText(text) ?? UNDECLARED);
    }
    return known.get(row)!;
  };

  return {
    typeIn,
    methodIn: (source, row) => new SourceMethod(source, row, typeIn(source, row.owner), declarationOf),
    foreignType: (name, superclass, methodText) => ({
      ...namedType(name),
      supertypes: () => [superclass()].filter((type) => type !== undefined),
      method: (key) => declarationOfText(methodText?.(key)),
    }),
  };
}
