// A file that has loaded, its candidates, and the shells that they have.
import type { Link } from '../advice/shell.js';
import { Ready } from '../instrument/sites.js';
import { removeLike } from '../patch/disguise.js';
import { type Patch, putOn, takeOff } from '../patch/patch.js';
import { interceptUnwrap } from '../patch/shims.js';
import { read, type Slot } from '../patch/slot.js';
import type { Environment } from '../pointcut/matcher.js';
import { JOIN_POINT_KINDS, type Type } from '../pointcut/model.js';
import { asksAbout } from '../pointcut/selector.js';
import type { FunctionTable, Row } from '../source/functions/table.js';
import type { SourceFile } from '../source/source-file.js';
import { withoutAdvice } from '../system/guard.js';
import { type AnyFunction, isProxy } from '../system/intrinsics.js';
import { causeOf, say, sayOnce } from '../system/messages.js';
import { Candidate, select } from './candidate.js';
import type { IdleRows } from './idle-rows.js';
import type { LiveTypes } from './live-types.js';
import type { Obstacles, Reason } from './obstacles.js';
import type { Program } from './program.js';
import type { Rule } from './rule.js';

/** What the files of one weaver share. */
export interface Weaving {
  readonly program: Program;
  readonly types: LiveTypes;
  readonly environment: Environment;
  readonly obstacles: Obstacles;
  /** By the original and by the shell. A patch lives as long as its function. */
  patches: WeakMap<object, Patch & { readonly candidate: Candidate }>;
  /** The shells that stand for a method and have no patch: of named closures, in loops, and of proxies. */
  readonly methodShells: WeakSet<object>;
  readonly isDebugging: boolean;
  rulesFor(source: SourceFile): readonly Rule[];
}

export interface WovenFile {
  readonly weaving: Weaving;
  readonly source: SourceFile;
  readonly table: FunctionTable;
  /** By row, what the edit has prepared. None if the file runs unedited, so that only its exports can be reached. */
  readonly ready: Uint8Array | undefined;
  /** Where the edit has put text, as `insertionsIn` gives it. */
  readonly insertions?: Uint32Array;
  readonly idle?: IdleRows;
  /** What to do about it, if Heddle tried to edit it and could not. */
  readonly advice?: string | undefined;
  /** By row, once it has been matched. */
  readonly links: (Link<Candidate> | undefined)[];
  /** The functions whose names only the running program shows. */
  readonly named: Map<string, Candidate>;
  /** All its candidates, once those of a type have had to be matched again. */
  byType?: Map<Type, Candidate[]>;
}

const MAX_FILES_WITH_INLINED = 3;
const filesWithInlined = new WeakMap<Weaving, Set<string>>();

/** A fault of Heddle's must not reach the app, nor pass in silence. */
export function safely<Result>({ source, weaving }: WovenFile, work: () => Result): Result | undefined {
  try {
    return withoutAdvice(work);
  } catch (error) {
    const message = [
      `cannot weave all of ${source.place.path}: ${causeOf(error)}`,
      'please report this as a fault of Heddle',
    ] as const;
    for (const rule of weaving.rulesFor(source)) rule.onObstacle?.(...message);
    sayOnce(...message);
    return undefined;
  }
}

export function linkOf(file: WovenFile, row: number): Link<Candidate> {
  return (file.links[row] ??= { to: createCandidate(file, file.table.rows[row]!, file.ready?.[row] ?? Ready.Shell) });
}

/** The candidate that the running program has named by this key. */
export function namedCandidate(file: WovenFile, key: string, describe: () => [Row, ready: number]): Candidate {
  if (!file.named.has(key)) {
    file.named.set(key, createCandidate(file, ...describe()));
    file.idle?.clear();
  }
  return file.named.get(key)!;
}

function createCandidate(file: WovenFile, row: Row, ready: number): Candidate {
  const candidate = new Candidate(file.weaving.program.methodIn(file.source, row), ready);
  indexByType(file, candidate);
  reselect(file, candidate);
  return candidate;
}

export function candidatesOf({ links, named }: WovenFile): Candidate[] {
  return [...new Set([...links.flatMap((link) => link?.to ?? []), ...named.values()])];
}

/**
 * Matches the rows that a rule asks about, whether or not they have run, so that its entry does not pass for idle and
 * what cannot be woven is said. A handler is a method only once it is made.
 */
export function matchRows(file: WovenFile): void {
  const { weaving, ready, table } = file;
  if (table.rows.length === 0) return;
  const rules = weaving.rulesFor(file.source);
  const asked = JOIN_POINT_KINDS.filter((kind) => rules.some((rule) => asksAbout(rule, kind)));
  let haveAllMatched = false;
  table.rows.forEach(({ joinPoint, form }, index) => {
    // Most functions of a large app never run. Where a probe is all that one has, its first call is soon enough.
    const canWait = haveAllMatched && ready?.[index] === Ready.Probe && !weaving.isDebugging;
    if (canWait || form === 'handler' || !asked.includes(joinPoint)) return;
    if (linkOf(file, index).to.isSelectedByAll) haveAllMatched = true;
  });
}

export function report(file: WovenFile, candidate: Candidate, reason: Reason): void {
  file.weaving.obstacles.add(file.source, candidate, reason, file.advice);
}

/** A minifier inlines something in most files. Entries that only watch are told of the first few. */
function isOneOfManyInlined({ weaving, source }: WovenFile, { row }: Candidate): boolean {
  if (row.obstacle !== 'inlined' || weaving.isDebugging) return false;
  if (weaving.rulesFor(source).some(({ needsValues, advisor }) => needsValues || advisor?.isRequired)) return false;
  const files = filesWithInlined.get(weaving) ?? new Set<string>();
  if (files.size < MAX_FILES_WITH_INLINED) filesWithInlined.set(weaving, files.add(source.file));
  if (files.has(source.file)) return false;
  sayOnce(
    'the minifier has inlined functions of other files too, whose time counts to their callers',
    'HEDDLE_DEBUG=1 lists them',
  );
  return true;
}

function reselect(file: WovenFile, candidate: Candidate): void {
  const { weaving, source } = file;
  const wasSelected = candidate.isSelected;
  select(candidate, weaving.rulesFor(source), weaving.environment);
  if (candidate.isSelected && isOneOfManyInlined(file, candidate)) return;
  // Node must be able to read the getters that a compiler writes for exports, and no user misses those.
  if (candidate.row.isGenerated && candidate.row.joinPoint === 'accessor' && candidate.ready === 0) return;
  if (candidate.needsShell && !candidate.takesShell) report(file, candidate, candidate.row.obstacle ?? 'restart');
  else if (weaving.isDebugging && candidate.isSelected && !wasSelected) {
    say(`weaving ${candidate.signature.fullName} (${source.place.path})`);
  }
}

/** Takes a function as the candidate's, and puts a shell in its slot if the candidate needs one. */
export function addPatch(
  file: WovenFile,
  candidate: Candidate,
  original: AnyFunction,
  slot: Slot | undefined,
  callee?: AnyFunction,
): Patch {
  const link = { to: candidate };
  const patch = { candidate, original, callee, link, slots: slot ? [slot] : [], shell: undefined, isOn: false };
  candidate.patch = patch;
  file.weaving.patches.set(original, patch);
  sync(file, candidate, patch);
  return patch;
}

/** Puts a patch's shell on or takes it off, as its candidate now asks. */
function sync(file: WovenFile, candidate: Candidate, patch: Patch): void {
  const { patches } = file.weaving;
  if (!candidate.needsShell || !candidate.takesShell) return takeOff(patch);
  if (!putOn(patch)) return report(file, candidate, 'frozen');
  patches.set(patch.shell!, patches.get(patch.original)!);
  // A file that ran unedited may have made the original a listener by now.
  if (!file.ready && file.source.text !== '') removeLike(patch.original, patch.shell!);
  interceptUnwrap(patch.shell!, (unwrap) => stepAside(file, candidate, patch, unwrap));
}

/** Lets another agent remove its shim from beneath the shell, and wraps what that leaves. */
function stepAside(file: WovenFile, candidate: Candidate, patch: Patch, unwrap: () => void): void {
  takeOff(patch);
  unwrap();
  if (candidate.patch !== patch) return;
  const [home] = patch.slots;
  const left = home && read(home);
  if (!patch.isOn && isUnknownFunction(file, left)) addPatch(file, candidate, left, home);
  else sync(file, candidate, patch);
}

export function isUnknownFunction({ weaving }: WovenFile, value: unknown): value is AnyFunction {
  return typeof value === 'function' && !isProxy(value) && !weaving.patches.has(value);
}

/** Matches a candidate again, after the rules or what is known of its class have changed. */
export function reweave(file: WovenFile, candidate: Candidate): void {
  const hadShell = candidate.needsShell;
  file.idle?.clear();
  reselect(file, candidate);
  candidate.olderPatches &&= candidate.olderPatches.filter((older) => older.deref() !== undefined);
  for (const older of candidate.olderPatches ?? []) sync(file, candidate, older.deref()!);
  const { patch } = candidate;
  if (!patch) return;
  if (hadShell || !candidate.needsShell || !candidate.takesShell || patch.isOn) return sync(file, candidate, patch);
  if (patch.slots.some((slot) => read(slot) === patch.original)) {
    sync(file, candidate, patch);
    return patch.isOn ? removeLike(patch.original, patch.shell!) : undefined;
  }
  // A decorator or another agent has put its own function in the method's place, which now stands for it.
  const [home] = patch.slots;
  const standIn = home && read(home);
  const earlier = typeof standIn === 'function' ? file.weaving.patches.get(standIn) : undefined;
  if (earlier?.candidate === candidate && earlier.original === standIn) {
    // An earlier stand-in has left again, as an attach does.
    candidate.patch = earlier;
    sync(file, candidate, earlier);
  } else if (isUnknownFunction(file, standIn)) addPatch(file, candidate, standIn, home);
  else report(file, candidate, 'restart');
}

export function reweaveTypes(file: WovenFile, types: ReadonlySet<Type>): void {
  if (types.size === 0) return;
  if (!file.byType) {
    file.byType = new Map();
    for (const candidate of candidatesOf(file)) indexByType(file, candidate);
  }
  for (const type of types) for (const candidate of file.byType.get(type) ?? []) reweave(file, candidate);
}

function indexByType({ byType }: WovenFile, candidate: Candidate): void {
  const type = candidate.method.declaringType;
  if (!byType?.get(type)?.push(candidate)) byType?.set(type, [candidate]);
}
