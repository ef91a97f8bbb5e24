// The types and methods of a program as pointcuts see them. The weaver and `explain` share this naming.
import { type Declaration, type Method, namedType, type Type } from '../pointcut/model.js';
import type { Declarations, FileDeclarations } from '../source/declarations/declarations.js';
import type * as DeclarationsModule from '../source/declarations/declarations.js';
import { packageNameOf, type PlaceOf, typeNameOf } from '../source/places.js';
import type { SourceFile } from '../source/source-file.js';
import type { Member } from '../source/survey/survey.js';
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

/** A function as found in a file. */
export interface Found extends Member {
  readonly async: boolean;
  /** Where it starts in the file's text. */
  readonly offset: number | undefined;
  /** Its own text, for when the file tells nothing. */
  readonly text?: () => string;
}

export interface Program {
  typeIn(source: SourceFile, owner: string | undefined): OwnType;
  methodIn(source: SourceFile, found: Found): Method;
  /** A class with no source, such as a built-in. */
  foreignType(name: string, superclass: () => Type | undefined, methodText: OwnType['methodText']): Type;
  originalFileOf(source: SourceFile): string;
}

const UNDECLARED: Declaration = {
  visibility: 'public',
  async: false,
  line: 0,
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
    return { ...(found ?? UNDECLARED), line: 0 };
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
    const known = types.get(source) ?? new Map<string | undefined, OwnType>();
    if (!known.has(owner)) types.set(source, known.set(owner, createType(source, owner)));
    return known.get(owner)!;
  }

  function warnIfLost(source: SourceFile, need: string): void {
    if (hasWarned || source.text === '' || !declared(source).lost()) return;
    hasWarned = true;
    sayOnce(
      `a pointcut asks about ${need}, but the build has lost its declarations, first in ${source.place.path}`,
      'build with "sourceMap" and keep the sources (or "inlineSources"), or ship the .d.ts files ("declaration")',
    );
  }

  return {
    typeIn,
    methodIn(source, { owner, name, kind, async, offset, text }) {
      const declaringType = typeIn(source, owner);
      let declaration: Declaration | undefined;
      return {
        name: name.normalize(),
        kind,
        async,
        declaringType,
        paths: () => source.paths(),
        beanNames: () => [...declaringType.beanNames],
        declaration(need) {
          if (need !== undefined) warnIfLost(source, need);
          const query = { owner, name, isStatic: kind === 'static', offset };
          declaration ??= source.text === '' ? undefined : declared(source).member(query);
          return (declaration ??= declarationOfText(text?.()) ?? UNDECLARED);
        },
      };
    },
    foreignType: (name, superclass, methodText) => ({
      ...namedType(name),
      supertypes: () => [superclass()].filter((type) => type !== undefined),
      method: (key) => declarationOfText(methodText?.(key)),
    }),
    originalFileOf: (source) => (source.text === '' ? source.file : declared(source).sourceFile()),
  };
}
