// Patching, for what has loaded without an edit: core modules, and files that came before the agent or the attach.
// A walk starts at the exports, and each function that it finds is told by its text.
import util = require('node:util');
import { Ready } from '../instrument/sites.js';
import { exportedValues } from '../patch/exports.js';
import { isAsyncFunction, isClassLike } from '../patch/function-kind.js';
import { addSlot, currentOf } from '../patch/patch.js';
import { beneathShims } from '../patch/shims.js';
import { read, type Slot } from '../patch/slot.js';
import { originalOf, writtenTextOf } from '../patch/source-text.js';
import { offsetsOf } from '../patch/text-search.js';
import { createWalk } from '../patch/walk.js';
import { isCompilerHelper, writtenNamesIn } from '../source/compiler-names.js';
import { bareRow, keyOf, memberAt, type Path, type Row } from '../source/functions/table.js';
import { type AnyFunction, isObject, isProxy, ownValue } from '../system/intrinsics.js';
import type { Candidate } from './candidate.js';
import { handlerCandidate } from './handlers.js';
import { addPatch, candidatesOf, linkOf, matchRows, namedCandidate, report, type WovenFile } from './woven-file.js';

/** A shorter text, such as `() => {}`, may well be another file's too. */
const TELLING_LENGTH = 40;

/** `slot` holds the module's exports. In an edited file, this reaches what the edit has not prepared for a shell. */
export function patchExports(file: WovenFile, slot: Slot): void {
  const exports = read(slot);
  if (!isObject(exports) || isProxy(exports)) return;
  const { program, types, patches } = file.weaving;
  const classNames = new Set(file.table.classes.map(({ name }) => name));

  function classNameOf(fn: AnyFunction, path: Path): string | undefined {
    const name = isClassLike(fn) ? nameOfClass(file, fn, path) : undefined;
    if (name === undefined) return undefined;
    classNames.add(name);
    if (!types.isDefined(fn)) types.define(fn, program.typeIn(file.source, name));
    return name;
  }

  const walk = createWalk({
    // A core module has no text, so nothing tells its classes from those that it only uses.
    class: (constructor) => (file.source.text === '' ? undefined : classNameOf(constructor, ['default'])),
    function(fn, path, place, mayName) {
      const known = patches.get(fn);
      if (known && place) addSlot(known, place);
      if (known && place) allowShell(known.candidate);
      if (known) return currentOf(known);
      const written = beneathShims(fn);
      // Another agent's shim around our shell needs no second one.
      if (patches.get(written)?.isOn) return undefined;
      const method = identify(file, written, path);
      const className = method ? undefined : classNameOf(written, path);
      if (className !== undefined || !place) return className;
      if (method) allowShell(method);
      const candidate =
        method ??
        (mayName && !(file.ready && originalOf(fn))
          ? nameByPlace(file, written, path, (name) => classNames.has(name))
          : undefined);
      return candidate && currentOf(addPatch(file, candidate, fn, place));
    },
  });
  if (!util.types.isModuleNamespaceObject(exports)) {
    walk.value(exports, [], slot);
    walk.members(exports, []);
  }
  // What cannot be replaced may still be a class or an object whose members can.
  for (const [name, value] of exportedValues(exports)) walk.value(value, [name]);
}

function allowShell(candidate: Candidate): void {
  if (!candidate.takesShell) candidate.ready |= Ready.Shell | Ready.Patched;
}

/** The rows that have a function's text. */
function rowsOf({ source, table }: WovenFile, text: string): number[] {
  const offsets = source.text === '' ? [] : [...offsetsOf(text, source)];
  const isAt = ({ start, head, end, form }: Row, offset: number): boolean =>
    offset + text.length === end && offset >= start && offset <= head && form !== 'handler';
  return offsets.length === 0
    ? []
    : [...table.rows.keys()].filter((index) => offsets.some((at) => isAt(table.rows[index]!, at)));
}

function goesBy(name: string, fn: AnyFunction, path: Path): boolean {
  return [path.at(-1), ownValue(fn, 'name')].includes(name);
}

/** The method of the table that a function is. */
function identify(file: WovenFile, fn: AnyFunction, path: Path): Candidate | undefined {
  const { rows } = file.table;
  const isHere = (row: Row): boolean =>
    row.name === (path.at(-1) ?? row.name) && row.path !== undefined && keyOf(row.path) === keyOf(path);
  const handler = rows.find((row) => row.form === 'handler' && isHere(row));
  const wrapped = handler && !isClassLike(fn) ? handlerCandidate(file, handler, fn) : undefined;
  if (wrapped && !wrapped.patch) return wrapped;
  const text = writtenTextOf(fn);
  const free = rowsOf(file, text).filter(
    (index) => rows[index]!.joinPoint === 'method' && !file.links[index]?.to.patch,
  );
  const index =
    free.find((one) => isHere(rows[one]!)) ??
    free.find((one) => text.length >= TELLING_LENGTH || goesBy(rows[one]!.name, fn, path));
  return index === undefined ? undefined : linkOf(file, index).to;
}

function ownNameOf({ source }: WovenFile, fn: AnyFunction): string | undefined {
  const name = ownValue(fn, 'name');
  return typeof name === 'string' && name !== '' ? writtenNamesIn(source.text)(name) : undefined;
}

function nameOfClass(file: WovenFile, fn: AnyFunction, path: Path): string | undefined {
  const { source, table } = file;
  const text = writtenTextOf(fn);
  const offsets = source.text === '' ? [0] : [...offsetsOf(text, source)];
  if (offsets.length === 0) return undefined;
  const listed = table.classes.find(({ start, end }) => offsets.includes(start) && end === start + text.length);
  return listed?.name ?? ownNameOf(file, fn) ?? path.at(-1) ?? 'default';
}

/** Names a closure, or a function of a file with no table, after the place where it was found. */
function nameByPlace(
  file: WovenFile,
  fn: AnyFunction,
  found: Path,
  isClass: (name: string) => boolean,
): Candidate | undefined {
  const { source, table, named } = file;
  const key = keyOf(found);
  // What stands where a method is already known is some decorator's wrapper around it.
  const isTaken = table.rows.some((row, index) => file.links[index]?.to.patch && keyOf(row.path!) === key);
  if (named.has(key) || isTaken || isCompilerHelper(found.at(-1))) return undefined;
  const text = writtenTextOf(fn);
  const path = found.length > 0 ? found : [ownNameOf(file, fn) ?? 'default'];
  const member = memberAt(path, isClass);
  if (table.rows.length === 0) {
    // A core module has no text, so whatever it holds is taken for its own.
    const isOwn = source.text === '' || [...offsetsOf(text, source)].length > 0;
    const row: Row = { ...bareRow(member), path, async: isAsyncFunction(fn), parameters: undefined, text };
    return isOwn ? namedCandidate(file, key, () => [row, Ready.Shell]) : undefined;
  }
  const closures = rowsOf(file, text)
    .map((index) => table.rows[index]!)
    .filter((row) => row.isStorable && mayBe(row, fn, path, text));
  if (closures.length === 0) return undefined;
  // The code that made it has run, and may hold it somewhere else too.
  const obstacle = closures.some(({ isCopied }) => isCopied) ? 'shared' : closures[0]!.obstacle;
  return namedCandidate(file, key, () => [
    { ...closures[0]!, ...member, joinPoint: 'method', path, obstacle },
    Ready.Shell,
  ]);
}

/** Whether the function that was found may be this closure, and not just have the same text. */
function mayBe({ name }: Row, fn: AnyFunction, path: Path, text: string): boolean {
  if (text.length >= TELLING_LENGTH) return true;
  if (name.endsWith('$return')) return /\w\s*[(.]/.test(text.replace(/^[^)]*\)/, ''));
  return goesBy(name.replace(/\$\d+$/, ''), fn, path) || name.includes('$');
}

/** Reports what is selected in such a file but is out of reach, wholly or in part. */
export function reportUnedited(file: WovenFile): void {
  matchRows(file);
  const patched = new Set(candidatesOf(file).flatMap(({ patch, row }) => (patch ? row.start : [])));
  for (const candidate of file.links.flatMap((link) => link?.to ?? [])) {
    const { needsShell, patch, row } = candidate;
    if (!needsShell || row.obstacle !== undefined) continue;
    if (!patched.has(row.start))
      report(file, candidate, row.joinPoint === 'constructor' ? 'unedited-constructor' : 'unedited');
    else if (patch && row.kind === 'function') report(file, candidate, 'exports-only');
  }
}
