// Turns the pointcuts that a user wrote, in a file or in decorators, into trees, or into faults that point at the mistake.
import { isReservedName, parsePointcut, parseTypeFilter } from '../pointcut/parse.js';
import { type NamedPointcut, resolvePointcut } from '../pointcut/resolve.js';
import { type Pointcut, PointcutError, type TypePattern } from '../pointcut/syntax.js';
import { excerpt, Fault } from './fault.js';

/** A text, and how to say where an offset in it was written. */
export interface Written {
  readonly text: string;
  locate(at: number): string;
}

export interface Definition extends NamedPointcut {
  readonly written: Written;
}

export type Definitions = ReadonlyMap<string, Definition>;

const NAME = /^(?!\d)(?:[\w$-]|[^\0-\x7f])+$/; // oxlint-disable-line no-control-regex

function faultIn(written: Written, error: unknown): unknown {
  if (!(error instanceof PointcutError)) return error;
  const shown = written.text.trim() === '' ? [] : excerpt(written.text.normalize(), error.at);
  return new Fault(`${written.locate(error.at)}: ${error.message}`, ...shown, error.hint);
}

function parsed<Tree>(written: Written, parse: (text: string) => Tree): Tree {
  try {
    return parse(written.text.normalize());
  } catch (error) {
    throw faultIn(written, error);
  }
}

/** Parses named pointcuts, whose heads are `name` or `name(a, b)`. They may use `outer` ones, and hide them. */
export function readDefinitions(
  list: readonly (readonly [head: Written, body: Written])[],
  outer: Definitions = new Map(),
): Definitions {
  const own = new Map<string, Definition>();
  for (const [head, written] of list) {
    const [, name = '', inner = ''] = /^([^(]*)(?:\(([^)]*)\))?$/.exec(head.text.normalize().trim()) ?? [];
    const parameters = splitNames(inner);
    const refusal = (cause: string, hint: string): Fault => new Fault(`${head.locate(0)}: ${cause}`, hint);
    if (![name, ...parameters].every((one) => NAME.test(one))) {
      throw refusal(`"${head.text}" cannot name a pointcut`, 'use letters, digits, _, $ and -, as in "services"');
    }
    if (isReservedName(name)) throw refusal(`"${name}" is a word of the pointcut language`, 'choose another name');
    if (own.has(name)) throw refusal(`the pointcut "${name}" is defined twice`, 'rename one');
    own.set(name, { parameters, written, pointcut: parsed(written, parsePointcut) });
  }
  const all = new Map([...outer, ...own]);
  for (const { written, pointcut, parameters } of own.values()) resolved(written, pointcut, all, parameters);
  return all;
}

export function readPointcut(written: Written, definitions: Definitions, argNames: readonly string[] = []): Pointcut {
  return resolved(written, parsed(written, parsePointcut), definitions, argNames);
}

export function readTypeFilter(written: Written): TypePattern {
  return parsed(written, parseTypeFilter);
}

/** `argNames` is a list, or as in Spring one text with commas. */
export function splitNames(names: string | readonly string[] = []): string[] {
  const list = typeof names === 'string' ? names.split(',') : names;
  return list.map((name) => name.trim().normalize()).filter((name) => name !== '');
}

function resolved(written: Written, tree: Pointcut, definitions: Definitions, argNames: readonly string[]): Pointcut {
  try {
    return resolvePointcut(tree, definitions, argNames);
  } catch (error) {
    const definition = error instanceof PointcutError ? definitions.get(error.definition ?? '') : undefined;
    throw faultIn(definition?.written ?? written, error);
  }
}
