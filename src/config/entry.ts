import { DEFAULT_KINDS, JOIN_POINT_KINDS, type JoinPointKind } from '../pointcut/model.js';
import type { Selector } from '../pointcut/selector.js';
import type { Pointcut, TypePattern } from '../pointcut/syntax.js';
import { lazy } from '../system/memo.js';
import { BUILT_IN_OPTIONS, type CompletionKind, isBuiltIn, isObserver } from './description.js';
import type { Document } from './document.js';
import type { Fault } from './fault.js';
import { preferOwnAspect } from './own-aspect.js';
import { resolvePath } from './paths.js';
import { type Definitions, readPointcut, readTypeFilter, splitNames, type Written } from './pointcuts.js';
import type { JsonPath, ObjectShape } from './shape.js';
import { validate } from './validate.js';

/** Which calls an advice runs on. */
export interface Selection {
  readonly pointcut: Pointcut;
  readonly written: Written;
  readonly returning: TypePattern | undefined;
  readonly throwing: TypePattern | undefined;
  /** A policy's option, which is read here so that it is checked like the others. */
  readonly on?: TypePattern;
}

/** One item of `aspects`. */
export interface Entry {
  readonly use: string;
  /** The folder of the file that wrote it, which its paths are relative to. */
  readonly dir: string;
  /** Missing where the aspect carries its own pointcuts. */
  readonly selection: Selection | undefined;
  readonly joinPoints: readonly JoinPointKind[];
  readonly completion: readonly CompletionKind[];
  /** For a built-in, with its defaults filled in and its paths absolute. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly order: number | undefined;
  readonly enabled: boolean;
  readonly required: boolean;
  readonly reentrant: boolean;
  /** By property, the name of the app's class or exported object. */
  readonly inject: Readonly<Record<string, string>>;
  /** The same text for entries that mean the same, so that a reload can tell what changed. */
  fingerprint(): string;
  /** A fault that points at one of the entry's keys. */
  fault(key: string, message: string, ...details: (string | undefined)[]): Fault;
}

export interface WrittenEntry {
  readonly use: string;
  readonly pointcut?: string;
  readonly joinPoints?: readonly JoinPointKind[];
  readonly completion?: readonly CompletionKind[];
  readonly options?: Record<string, unknown>;
  readonly order?: number;
  readonly enabled?: boolean;
  readonly required?: boolean;
  readonly reentrant?: boolean;
  readonly inject?: Readonly<Record<string, string>>;
  readonly argNames?: string | string[];
  readonly returning?: string;
  readonly throwing?: string;
}

const EVERY_FUNCTION: Partial<WrittenEntry> = { pointcut: 'within(*)', joinPoints: JOIN_POINT_KINDS };

export function writtenAt(document: Document, path: JsonPath, text: string): Written {
  const locate: Written['locate'] = (at) => document.locate({ path, at, text });
  const expansion = document.expansionAt?.(path);
  return expansion ? { text: expansion.written, expansion: { ...expansion, text }, locate } : { text, locate };
}

/** The same text for syntax trees that differ only in where their parts were written. */
export function meaningOf(tree: unknown): string {
  return JSON.stringify(tree, (key, value: unknown) => (key === 'at' ? undefined : value));
}

/** What an entry wants of the selected functions. A probe serves every observer but `log`, `values` and `completion`. */
export function selectorOf({ use, options, joinPoints, completion }: Entry, pointcut: Pointcut): Selector {
  const needsValues = !isObserver(use) || use === 'log' || options.values === true || completion.length > 0;
  return { pointcut, kinds: joinPoints, needsValues };
}

export function missingPointcut(fault: Entry['fault']): Fault {
  return fault('pointcut', 'this entry needs a "pointcut"', 'try: "pointcut": "execution(* *(..))"');
}

export function readEntry(
  given: WrittenEntry,
  path: JsonPath,
  { document, dir, definitions }: { document: Document; dir: string; definitions: Definitions },
): Entry {
  const use = preferOwnAspect(given.use, dir);
  const written = use === 'diagnose' ? { ...EVERY_FUNCTION, ...given } : given;
  const { order, enabled = true, joinPoints = DEFAULT_KINDS, completion = [] } = written;
  const { required = false, reentrant = false, inject = {} } = written;
  const fault: Entry['fault'] = (key, ...text) => document.fault({ path: [...path, key] }, ...text);
  const filter = (key: 'returning' | 'throwing'): TypePattern | undefined =>
    written[key] === undefined ? undefined : readTypeFilter(writtenAt(document, [...path, key], written[key]));

  if (joinPoints.length === 0)
    throw fault('joinPoints', '"joinPoints" is empty, so nothing could match', 'try: ["method", "closure"]');

  let selection: Selection | undefined;
  if (written.pointcut !== undefined) {
    const text = writtenAt(document, [...path, 'pointcut'], written.pointcut);
    const pointcut = readPointcut(text, definitions, splitNames(written.argNames));
    selection = { pointcut, written: text, returning: filter('returning'), throwing: filter('throwing') };
  } else if (isBuiltIn(use) || (written.argNames ?? written.returning ?? written.throwing) !== undefined) {
    throw missingPointcut(fault);
  }

  let options = written.options ?? {};
  if (isBuiltIn(use)) {
    validate(options, BUILT_IN_OPTIONS[use], [...path, 'options'], document);
    if (selection && typeof options.on === 'string')
      selection = { ...selection, on: readTypeFilter(writtenAt(document, [...path, 'options', 'on'], options.on)) };
    options = withDefaultsAndPaths(options, BUILT_IN_OPTIONS[use], (key, value) =>
      resolvePath(dir, value, (...text) => document.fault({ path: [...path, 'options', key] }, ...text)),
    );
  }
  // An aspect may change the options that it is given.
  const settings = JSON.stringify([use, dir, options, enabled, joinPoints, completion, required, reentrant, inject]);
  const fingerprint = lazy(
    () => meaningOf([selection?.pointcut, selection?.returning, selection?.throwing]) + settings,
  );
  return {
    use,
    dir,
    selection,
    joinPoints,
    completion,
    options,
    order,
    enabled,
    required,
    reentrant,
    inject,
    fingerprint,
    fault,
  };
}

function withDefaultsAndPaths(
  options: Record<string, unknown>,
  { keys }: ObjectShape,
  resolve: (key: string, path: string) => string,
): Record<string, unknown> {
  const values = Object.entries(keys).map(([key, shape]) => {
    const value = options[key] === undefined ? shape.default : options[key];
    const isPath = shape.type === 'string' && shape.isPath && typeof value === 'string';
    return [key, isPath ? resolve(key, value) : value];
  });
  return Object.fromEntries(values);
}
