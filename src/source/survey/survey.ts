// What a file defines while it loads, and the places where the running file can hand those values over.
// It is plain data, so that a loader thread can send it.
import type { MethodKind } from '../../pointcut/model.js';

/** The names that lead to a value, as in `Cart`, `prototype`, `add`. The module itself has the empty path. */
export type Path = readonly string[];

export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface Member {
  /** The simple name of its class or object; `default` for a default export without one; none for the module. */
  readonly owner: string | undefined;
  readonly name: string;
  readonly kind: MethodKind;
}

/** Why a function cannot be woven, or not always. */
export type Obstacle = 'self-reference' | 'shared' | 'computed-name' | 'global' | 'nested-class';

/** A named function. The range is its text. `head` is `start` too, except in a method, where it follows the name. */
export interface Definition extends Member, Range {
  readonly path: Path;
  readonly head: number;
  /** Whether it is `async`, or was before a compiler lowered it. A generator is not. */
  readonly async: boolean;
  /** It is what a call returns when given this inline function, so it may be no function at all. */
  readonly wrapped: boolean;
  /** It calls itself by a name that only it can see. */
  readonly recursive: boolean;
  /** The file passes it on or makes it several times while it loads, so a copy is out of reach from then on. */
  readonly copied: boolean;
  readonly obstacle: Obstacle | undefined;
  /** It is a closure that the function around it calls too. */
  readonly calledInside?: boolean;
}

interface Handed {
  readonly path: Path;
  /** Indexes of the definitions that are sure to be found in the value at that moment. */
  readonly definitions: number[];
  /** The class's name, if the value is a constructor function. */
  constructs?: string;
  /** It stands in a loop, which may be a script's hot path. */
  repeats?: boolean;
}

export type Site = Handed &
  (
    | ValueSite
    | FieldSite
    /** In front of a class's members. `later` are its fields and `#private` methods, which have their own sites. */
    | { readonly kind: 'class'; readonly at: number; readonly later: number[] }
    /** `at` is in front of the method, and `nameEnd` right after its name. */
    | { readonly kind: 'private'; readonly at: number; readonly nameEnd: number }
    /** A function declaration, at the top of its scope. One without a name gets one at `nameAt`. */
    | { readonly kind: 'hoisted'; readonly at: number; readonly variable: string; readonly nameAt?: number }
    /** After the statement that declares a variable. `keyword` is what must become `let` for it to be set. */
    | { readonly kind: 'variable'; readonly at: number; readonly variable: string; readonly keyword?: Range }
    /** After a statement that may have put functions anywhere in the value at `keys` of `root`. */
    | { readonly kind: 'filled'; readonly at: number; readonly root: string; readonly keys: readonly string[] }
    /** After the last statement. An ES module has `exported`: each name with its variable. */
    | {
        readonly kind: 'end';
        readonly at: number;
        readonly exported: readonly (readonly [string, string])[] | undefined;
      }
  );

/** Around an expression. For an assignment, `keys` lead from the variable `root` to what it sets. */
interface Enclosing extends Range {
  /** The name that an anonymous function gets from where it stands. */
  readonly inferredName?: string;
  /** It ends a statement that has no semicolon, so that a bracket on the next line could continue the edit. */
  readonly endsStatement: boolean;
  readonly root?: string;
  readonly keys?: readonly string[];
  /** The variable that holds the last name of the path. */
  readonly keyVariable?: string;
}

/** Of a wrapped definition's call, `inline` is around the function, and `argument` around a call that holds it. */
export interface ValueSite extends Enclosing {
  readonly kind: 'value' | 'inline' | 'argument';
}

/** It runs for each new instance. */
export interface FieldSite extends Enclosing {
  readonly kind: 'field';
}

export interface Survey {
  readonly definitions: readonly Definition[];
  readonly sites: readonly Site[];
  /** Classes and constructor functions. */
  readonly classes: readonly (Range & { readonly name: string })[];
}

/** The variable that the exposing edit gives to a default export that has none. */
export const DEFAULT_VARIABLE = '$heddle_default';

/** Names the function at a path, for the survey and for what only the running program shows. */
export function memberAt(path: Path, isClass: (name: string) => boolean): Member {
  const name = path.at(-1) ?? 'default';
  const holder = path.slice(0, -1);
  const last = holder.at(-1);
  if (last === 'prototype') return { owner: holder.at(-2) ?? 'default', name, kind: 'instance' };
  if (last !== undefined && isClass(last)) return { owner: last, name, kind: 'static' };
  const names = holder[0] === 'default' ? holder.slice(1) : holder;
  if (names.length === 0) return { owner: undefined, name, kind: 'function' };
  return { owner: names.filter((one) => one !== 'prototype').join('$'), name, kind: 'object' };
}
