// Turns the pointcuts that a user wrote, in a file or in decorators, into trees, or into faults that point at the mistake.
import { clausesOf } from '../pointcut/clauses.js';
import { DESIGNATORS, isReservedName, parsePointcut, parseTypeFilter } from '../pointcut/parse.js';
import { printPointcut } from '../pointcut/print.js';
import { type NamedPointcut, resolvePointcut } from '../pointcut/resolve.js';
import { type Pointcut, PointcutError, type TypePattern } from '../pointcut/syntax.js';
import { conceal, concealed } from '../system/concealed.js';
import { type Expansion, hintOf, withoutValues, writtenOffset } from './expansion.js';
import { excerpt, Fault } from './fault.js';

/** A text, and how to say where an offset in it was written. */
export interface Written {
  /** With its variables as they were written, so it can be shown. */
  readonly text: string;
  readonly expansion?: Expansion;
  locate(at: number): string;
}

export interface Definition extends NamedPointcut {
  readonly written: Written;
}

export type Definitions = ReadonlyMap<string, Definition>;

const NAME = /^(?!\d)(?:[\w$-]|[^\0-\x7f])+$/; // oxlint-disable-line no-control-regex

const WORD = /[\w\x80-\uffff]+/g;

function faultIn(written: Written, error: unknown): unknown {
  if (!(error instanceof PointcutError)) return error;
  const { text, expansion } = written;
  const place = written.locate(error.at);
  if (expansion?.values.size) {
    const shown = excerpt(text, writtenOffset(expansion, error.at));
    return new Fault(`${place}: ${withoutWords(error.message, expansion)}`, ...shown, hintOf(expansion));
  }
  const source = textOf(written);
  return new Fault(
    `${place}: ${error.message}`,
    ...(source.trim() === '' ? [] : excerpt(source, error.at)),
    error.hint,
  );
}

/** A parser's message may repeat any word of the text. */
function withoutWords(message: string, expansion: Expansion): string {
  const wordsIn = (text: string): string[] => text.normalize().match(WORD) ?? [];
  const shown = new Set([...wordsIn(expansion.written), ...DESIGNATORS]);
  const secret = new Set(wordsIn(expansion.text).filter((word) => !shown.has(word)));
  return withoutValues(message, expansion).replace(WORD, (word) => (secret.has(word) ? '…' : word));
}

function textOf({ text, expansion }: Written): string {
  return (expansion?.text ?? text).normalize();
}

function parsed<Tree>(written: Written, parse: (text: string) => Tree): Tree {
  try {
    return parse(textOf(written));
  } catch (error) {
    throw faultIn(written, error);
  }
}

/** Messages print single clauses, so each that comes from a variable's value is concealed too. */
function parsedPointcut(written: Written): Pointcut {
  const pointcut = parsed(written, parsePointcut);
  const bare = (text: string): string => text.replace(/[\s"'\\]/g, '');
  for (const clause of written.expansion?.values.size ? clausesOf(pointcut) : []) {
    const printed = printPointcut(clause);
    const canBeShown = clausesOf(clause).length > 1 || bare(written.text).includes(bare(concealed(printed)));
    if (!canBeShown) conceal(printed, `${clause.kind}(…)`);
  }
  return pointcut;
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
    own.set(name, { parameters, written, pointcut: parsedPointcut(written) });
  }
  const all = new Map([...outer, ...own]);
  for (const { written, pointcut, parameters } of own.values()) resolved(written, pointcut, all, parameters);
  return all;
}

export function readPointcut(written: Written, definitions: Definitions, argNames: readonly string[] = []): Pointcut {
  return resolved(written, parsedPointcut(written), definitions, argNames);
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
