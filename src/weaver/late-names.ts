// A closure becomes a method where its loading file stores it under a name: `list` in `const api = createApi()`.
// It has had its probe or shell since it was made, so nothing is replaced: it only gets another candidate.
import { isClassLike } from '../patch/function-kind.js';
import { addSlot, currentOf } from '../patch/patch.js';
import type { Slot } from '../patch/slot.js';
import { createWalk, type Walk } from '../patch/walk.js';
import { isCompilerHelper } from '../source/compiler-names.js';
import { type FunctionTable, keyOf, memberAt, type Path } from '../source/functions/table.js';
import { type AnyFunction, ownValue } from '../system/intrinsics.js';
import type { Candidate } from './candidate.js';
import type { EditedFile, Unnamed } from './loading.js';
import { addPatch, namedCandidate } from './woven-file.js';

export function giveName(file: EditedFile, fn: AnyFunction, unnamed: Unnamed, candidate: Candidate, slot?: Slot): void {
  file.loading!.unnamed.delete(fn);
  unnamed.scope?.set(unnamed.row, candidate);
  if (!unnamed.link) return void addPatch(file, candidate, fn, slot);
  unnamed.link.to = candidate;
  file.weaving.methodShells.add(fn);
}

interface Names {
  readonly classes: ReadonlySet<string>;
  /** Of the methods that the file need not hand over while it loads. */
  readonly paths: ReadonlySet<string>;
}

const namesByTable = new WeakMap<FunctionTable, Names>();

function namesIn(table: FunctionTable): Names {
  if (!namesByTable.has(table)) {
    const classes = new Set(table.classes.map(({ name }) => name));
    const paths = table.rows.flatMap(({ path, repeats, obstacle }) =>
      path && (repeats || obstacle) ? keyOf(path) : [],
    );
    namesByTable.set(table, { classes, paths: new Set(paths) });
  }
  return namesByTable.get(table)!;
}

/** A walk that names the closures which it finds, and notes the slots of the methods. */
export function createNamingWalk(file: EditedFile): Walk {
  const { table, weaving, loading } = file;
  const isClass = (name: string): boolean => namesIn(table).classes.has(name);
  // What stands where a method has been made is some decorator's wrapper around it.
  const isTaken = (path: Path): boolean => loading!.paths.has(keyOf(path)) || namesIn(table).paths.has(keyOf(path));

  function classNameOf(fn: AnyFunction): string | undefined {
    const name = ownValue(fn, 'name');
    const isKnown = typeof name === 'string' && isClass(name) && isClassLike(fn);
    return file.classNames.get(fn) ?? (isKnown ? name : undefined);
  }

  function name(fn: AnyFunction, unnamed: Unnamed, found: Path, slot: Slot | undefined): void {
    const row = table.rows[unnamed.row]!;
    const path = found.length > 0 ? found : [(ownValue(fn, 'name') as string) || 'default'];
    const candidate = namedCandidate(file, `${unnamed.row} ${keyOf(path)}`, () => [
      { ...row, ...memberAt(path, isClass), joinPoint: 'method', path },
      file.ready[unnamed.row]!,
    ]);
    giveName(file, fn, unnamed, candidate, slot);
  }

  return createWalk({
    class: classNameOf,
    function(fn, path, slot, mayName) {
      const patch = weaving.patches.get(fn);
      if (patch && slot) addSlot(patch, slot);
      if (patch) return currentOf(patch);
      const unnamed = loading?.unnamed.get(fn);
      if (!unnamed) return classNameOf(fn);
      if (!mayName || isTaken(path) || isCompilerHelper(path.at(-1))) return undefined;
      name(fn, unnamed, path, slot);
      return fn;
    },
  });
}
