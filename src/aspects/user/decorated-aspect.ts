// Reads the pointcuts that an `@Aspect` class carries.
import type { Advice } from '../../advice/aspect.js';
import { meaningOf, type Selection } from '../../config/entry.js';
import { Fault } from '../../config/fault.js';
import {
  type Definitions,
  readDefinitions,
  readPointcut,
  readTypeFilter,
  splitNames,
  type Written,
} from '../../config/pointcuts.js';
import { boundNames } from '../../pointcut/resolve.js';
import type { TypePattern } from '../../pointcut/syntax.js';
import { readText, sourceTextOf } from '../../system/intrinsics.js';
import { shortPath } from '../../system/short-path.js';
import { suggest } from '../../system/suggestion.js';
import { ADVICE_KINDS, type AdviceKind, type Note, notesOn } from '../decorators.js';
import { argNamesOf, outcomeNameOf, withBoundParameters } from './advice-parameters.js';
import { methodsOf } from './aspect-shape.js';

export interface DecoratedAdvice extends MethodNote {
  readonly kind: AdviceKind;
  readonly argNames: readonly string[];
  readonly selection: Selection;
}

/** A pointcut, and the advice that an instance has for it. */
export interface Part {
  readonly selection: Selection;
  adviceOf(instance: Advice): Advice;
}

/** A decorator on a method. */
export interface MethodNote {
  readonly note: Note;
  readonly methodName: string;
  readonly parameters: readonly string[];
}

const OPTIONS = ['pointcut', 'value', 'argNames', 'returning', 'throwing'];

export function orderOf(aspectClass: unknown): number | undefined {
  return notesOn(aspectClass).find(({ kind }) => kind === 'order')?.order;
}

export function methodNotesOf(aspectClass: unknown): MethodNote[] {
  return [...methodsOf(aspectClass)].flatMap(([methodName, method]) =>
    notesOn(method).map((note) => ({ note, methodName, parameters: parametersOf(method as object) })),
  );
}

/** An entry's own pointcut narrows those of the class. */
export function narrowed(own: Selection, entry: Selection | undefined): Selection {
  if (!entry) return own;
  return {
    written: { ...entry.written, text: `(${entry.written.text}) && (${own.written.text})` },
    pointcut: { kind: 'and', operands: [entry.pointcut, own.pointcut] },
    returning: own.returning ?? entry.returning,
    throwing: own.throwing ?? entry.throwing,
  };
}

/** The class's advice, outermost first. It may use the configuration's named pointcuts as well as its own. */
export function adviceOfNotes(notes: readonly MethodNote[], file: string, outer: Definitions): DecoratedAdvice[] {
  const pointcutOf = (note: Note, methodName: string): Written => {
    const refusal = (cause: string, hint: string): Fault =>
      new Fault(`${writtenIn(file, methodName).locate(0)}: ${cause}`, hint);
    const unknown = Object.keys(note).find((key) => key !== 'kind' && !OPTIONS.includes(key));
    if (unknown !== undefined) throw refusal(`unknown option "${unknown}" on ${methodName}`, suggest(unknown, OPTIONS));
    const text = note.pointcut ?? note.value;
    if (typeof text !== 'string')
      throw refusal(`the decorator on ${methodName} has no pointcut`, 'try: "execution(* *(..))"');
    return writtenIn(file, text);
  };
  const definitions = readDefinitions(
    notes
      .filter(({ note }) => note.kind === 'pointcut')
      .map(({ note, methodName, parameters }) => {
        const head = `${methodName}(${splitNames(note.argNames ?? parameters).join()})`;
        return [{ ...writtenIn(file, methodName), text: head }, pointcutOf(note, methodName)];
      }),
    outer,
  );
  return ADVICE_KINDS.flatMap((kind) =>
    notes
      .filter(({ note }) => note.kind === kind)
      .map(({ note, methodName, parameters }) => {
        const outcome = outcomeNameOf(note, parameters) ?? parameters[1];
        const filter = (text: string | undefined): TypePattern | undefined =>
          text === undefined || text === outcome ? undefined : readTypeFilter(writtenIn(file, text));
        const written = pointcutOf(note, methodName);
        const argNames = argNamesOf(note, parameters, written);
        const pointcut = readPointcut(written, definitions, argNames);
        const selection = { written, pointcut, returning: filter(note.returning), throwing: filter(note.throwing) };
        return { kind, note, methodName, parameters, argNames, selection };
      }),
  );
}

/** Neighbours of different kinds on the same pointcut become one part, so that they share each call's join point. */
export function partsOf(list: readonly DecoratedAdvice[], entry: Selection | undefined): Part[] {
  const groups: DecoratedAdvice[][] = [];
  for (const advice of list) {
    const last = groups.at(-1)?.at(-1);
    const isAlike =
      last && last.kind !== advice.kind && meaningOf(last.selection.pointcut) === meaningOf(advice.selection.pointcut);
    if (isAlike) groups.at(-1)!.push(advice);
    else groups.push([advice]);
  }
  return groups.map((group) => {
    const filterOf = (kind: AdviceKind): Selection | undefined => group.find((one) => one.kind === kind)?.selection;
    const filters = { returning: filterOf('afterReturning')?.returning, throwing: filterOf('afterThrowing')?.throwing };
    return {
      selection: narrowed({ ...group[0]!.selection, ...filters }, entry),
      adviceOf: (instance) =>
        Object.fromEntries(
          group.map(({ kind, note, methodName, parameters, argNames }) => {
            const byEntry = entry ? boundNames(entry.pointcut) : [];
            return [kind, withBoundParameters(Reflect.get(instance, methodName), note, parameters, argNames, byEntry)];
          }),
        ),
    };
  });
}

function parametersOf(method: object): string[] {
  const list = /\(([^)]*)\)/.exec(sourceTextOf(method))?.[1] ?? '';
  const plain = list.replace(/\/\*[^]*?\*\/|\/\/.*/g, '').replace(/\{[^}]*\}|\[[^\]]*\]/g, 'destructured');
  return splitNames(plain.replace(/=[^,]*/g, ''));
}

/** A decorator does not know where it stands, so its text is looked for in the file. */
function writtenIn(file: string, text: string): Written {
  return {
    text,
    locate(at) {
      const source = readText(file) ?? '';
      const start = source.indexOf(text);
      const lines = source.slice(0, start + at).split('\n');
      return start < 0 ? shortPath(file) : `${shortPath(file)}:${lines.length}:${lines.at(-1)!.length + 1}`;
    },
  };
}
