// A handler is what a call returns when it is given an inline function, as in `asyncHandler(async () => …)`.
// Another file has made it, and may hold it too.
import { Ready } from '../instrument/sites.js';
import { disguise, shellFor } from '../patch/disguise.js';
import { isArrowFunction, isAsyncFunction, isClassLike, isPlainFunction, knowsItself } from '../patch/function-kind.js';
import { writtenTextOf } from '../patch/source-text.js';
import { keyOf, type Row } from '../source/functions/table.js';
import type { AnyFunction } from '../system/intrinsics.js';
import type { Candidate } from './candidate.js';
import { takeMethod, type Slots } from './creation.js';
import { giveName } from './late-names.js';
import type { EditedFile } from './loading.js';
import { linkOf, namedCandidate, type WovenFile } from './woven-file.js';

/** What an inner call made of an inline function, and an outer one was then given. */
const givenFunctions = new WeakSet<object>();

export function noteArgument(given: unknown): void {
  if (typeof given === 'function') givenFunctions.add(given);
}

/** Gives what the file is to use for a call's result. `name` is given where it is computed. */
export function takeHandler(
  file: EditedFile,
  index: number,
  result: AnyFunction,
  name: string | undefined,
  instance: unknown,
  slots: Slots,
): AnyFunction {
  const written = file.table.rows[index]!;
  const row = name === undefined ? written : { ...written, name, path: written.path!.with(-1, name) };
  file.loading?.paths.add(keyOf(row.path!));
  const inline = file.inlines.get(row.inline!);
  if (inline) file.inlines.set(row.inline!, undefined);
  if (file.weaving.patches.has(result) || isClassLike(result) || isInlineMethod(file, row, result)) return result;

  const isShared = result === inline || givenFunctions.has(result) || row.obstacle === 'shared';
  const cannotWrap = isShared || !isPlainFunction(result) || knowsItself(result);
  // All that are made from the inline function's text get one name.
  const hasOneName = !row.repeats || name === undefined;
  if (inline && cannotWrap && hasOneName && (row.obstacle ?? 'shared') === 'shared') {
    const { form } = file.table.rows[row.inline!]!;
    const own: Row = { ...row, form: form === 'callback' ? 'plain' : form, obstacle: undefined };
    if (file.loading) file.weaving.methodShells.add(inline);
    linkOf(file, row.inline!).to = namedCandidate(file, `${index} inline`, () => [own, file.ready[row.inline!]!]);
    return result;
  }

  const unnamed = file.loading?.unnamed.get(result);
  if (unnamed && row.obstacle !== 'global') {
    const { form, async } = file.table.rows[unnamed.row]!;
    const key = `${index} ${unnamed.row} ${row.name}`;
    const candidate = namedCandidate(file, key, () => [
      { ...row, form, async, obstacle: undefined },
      file.ready[unnamed.row]!,
    ]);
    giveName(file, result, unnamed, candidate, slots.destination);
    return result;
  }

  const candidate = handlerCandidate(file, row, result, isShared);
  if (!row.repeats) return takeMethod(file, candidate, result, slots);
  if (!candidate.needsShell || !candidate.takesShell) return ((candidate.hasCopies = true), result);
  const shell = shellFor(result, { to: candidate }, isArrowFunction(result) ? instance : undefined);
  disguise(shell, result);
  if (file.loading) file.weaving.methodShells.add(shell);
  return shell;
}

/** Whether the call has returned its inline function, which has a name of its own and so is a method already. */
function isInlineMethod({ table, source }: EditedFile, { inline }: Row, result: AnyFunction): boolean {
  const own = table.rows[inline!];
  return own?.joinPoint === 'method' && writtenTextOf(result) === source.text.slice(own.start, own.end);
}

/** The candidate for a function that a handler's call has returned. Only the first result shows what it is like. */
export function handlerCandidate(file: WovenFile, row: Row, result: AnyFunction, isShared: boolean = false): Candidate {
  return namedCandidate(file, `${row.start} ${keyOf(row.path!)}`, () => {
    const isPlain = isPlainFunction(result);
    const own = !isPlain ? 'callable-object' : isShared || knowsItself(result) ? 'shared' : undefined;
    return [{ ...row, async: isPlain && isAsyncFunction(result), obstacle: row.obstacle ?? own }, Ready.Shell];
  });
}
