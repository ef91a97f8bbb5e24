// What the source says of a file's types and methods. Nothing is read until it is asked for.
import type { Declaration, Type } from '../../pointcut/model.js';
import { lazy } from '../../system/memo.js';
import { attempt } from '../attempt.js';
import { withoutByteOrderMark } from '../files.js';
import { isCompilerOutput, originOf } from '../maps/origin.js';
import type { PlaceOf } from '../places.js';
import { functionAt, type MemberName, membersNamed, restrictedMember, typesNamed } from './lookup.js';
import { declarationOf } from './method-declaration.js';
import { createModules, type Modules } from './modules.js';
import { type Entity, isDefined } from './outline/entity.js';
import { createTypes, type Types } from './types.js';

export interface Declarations {
  /** `file` is the real path of a file that Node runs, and `text` is what Node compiles for it. */
  of(file: string, text: string): FileDeclarations;
}

interface MemberQuery extends MemberName {
  /** Where the function starts in `text`, for when its name does not find it, or finds several. */
  readonly offset: number | undefined;
}

export interface FileDeclarations {
  /** True for compiler output that has neither its source nor a `.d.ts`, and so no types and no visibility. */
  lost(): boolean;
  /** The class, interface or top-level object of that simple name, or with `undefined` the module itself. */
  type(name: string | undefined): Type | undefined;
  /** What that class says it implements. */
  interfacesOf(name: string | undefined): readonly Type[];
  /** Without an `owner`, a function of the module. */
  member(query: MemberQuery): Declaration | undefined;
}

export function createDeclarations(placeOf: PlaceOf): Declarations {
  const modules = createModules();
  const types = createTypes(modules, placeOf);
  const files = new Map<string, FileDeclarations>();
  return {
    of(file, text) {
      if (!files.has(file)) files.set(file, declarationsOf(file, text, modules, types));
      return files.get(file)!;
    },
  };
}

const MAX_NAME_LENGTH = 200;

/** Where a method's name begins, if its parameters begin at the offset. In `clear() {}`, SWC maps only the name. */
function startOfName(text: string, offset: number): number {
  const before = text[offset] === '(' ? text.slice(Math.max(0, offset - MAX_NAME_LENGTH), offset) : '';
  return offset - (/(?<![\w$])[\w$]+ ?$/.exec(before)?.[0].length ?? 0);
}

function declarationsOf(file: string, fullText: string, modules: Modules, types: Types): FileDeclarations {
  const text = withoutByteOrderMark(fullText);
  const origin = lazy(() => originOf(file, () => text));
  const module = lazy(() => modules.of(file, () => text, origin()));

  const definitionNamed = (name: string): Entity | undefined =>
    typesNamed(module().typings(), name)[0] ?? typesNamed(module().code(), name)[0];

  const isFromSource = (): boolean => origin().hasSource && module().code()?.scope.file === origin().sourceFile;

  function isLost(): boolean {
    if (isFromSource() || module().typings()) return false;
    return origin().hasSource || isCompilerOutput(file, text);
  }

  function codeAt(offset: number): Entity | undefined {
    const code = module().code();
    const place = isFromSource() ? origin().sourceOffset(offset) : offset;
    return code && place !== undefined ? functionAt(code, place) : undefined;
  }

  function codeOf(query: MemberQuery): Entity | undefined {
    const named = membersNamed(module().code(), query);
    // A field that is only declared has no namesake: it describes whichever function is assigned to it.
    const isOnlyOne = named.length === 1 && !(isDefined(named[0]!) && module().code()?.unbound.has(query.name));
    if (isOnlyOne || query.offset === undefined) return named[0];
    const offset = Math.max(0, query.offset - (fullText.length - text.length));
    const placed = codeAt(startOfName(text, offset)) ?? codeAt(offset);
    // A source that was edited after the build has other offsets, so only a namesake can overrule the name.
    return named.length === 1 && placed?.name !== query.name
      ? named[0]
      : (placed ?? named[0] ?? soleUnbound(query.name));
  }

  /** The only function of this name, where just its position would find it. */
  function soleUnbound(name: string): Entity | undefined {
    const code = module().code();
    const namesakes = code?.unbound.has(name) ? code.functions.filter(({ entity }) => entity.name === name) : [];
    return namesakes.length === 1 ? namesakes[0]!.entity : undefined;
  }

  function member(query: MemberQuery): Declaration | undefined {
    const typed = membersNamed(module().typings(), query)[0] ?? restrictedMember(module().typings(), query);
    return declarationOf(typed, codeOf(query), types);
  }

  return {
    lost: lazy(() => attempt(isLost) ?? false),
    type: (name) =>
      attempt(() => {
        if (name === undefined) return (module().typings() ?? module().code()) && types.typeOfModule(module());
        const definition = definitionNamed(name);
        return definition && types.typeOf(definition);
      }),
    interfacesOf: (name) =>
      attempt(() => {
        const definition = name === undefined ? undefined : definitionNamed(name);
        return definition && types.interfacesOf(definition);
      }) ?? [],
    member: (query) => attempt(() => member(query)),
  };
}
