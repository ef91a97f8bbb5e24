// The pointcuts to explain: one for each entry, or for each advice of an `@Aspect` class.
import { findAspectModule } from '../agent/aspect-module.js';
import { adviceOfNotes, type MethodNote, narrowed } from '../agent/decorated-aspect.js';
import type { Configuration } from '../config/configuration.js';
import { isBuiltIn } from '../config/description.js';
import type { Entry, Selection } from '../config/entry.js';
import { clausesOf } from '../pointcut/clauses.js';
import type { Pointcut } from '../pointcut/syntax.js';
import { causeOf, say } from '../system/messages.js';
import { notesIn } from './decorator-notes.js';

export interface Subject {
  /** The entry's `use`; none for a pointcut from the command line. */
  readonly use: string | undefined;
  readonly text: string;
  readonly pointcut: Pointcut;
}

export function aspectFilesOf({ entries, file }: Configuration): (string | undefined)[] {
  return entries.map((entry) => (isBuiltIn(entry.use) ? undefined : findAspectModule(entry, file)));
}

export function subjectsOf(configuration: Configuration): Subject[] {
  const files = aspectFilesOf(configuration);
  return configuration.entries.flatMap((entry, index) => {
    const { use, selection } = entry;
    const file = files[index];
    const own = file === undefined ? [] : adviceOfNotes(notesOf(entry, file), file, configuration.definitions);
    const subject = (name: string, { written, pointcut }: Selection): Subject => ({
      use: name,
      text: written.text,
      pointcut,
    });
    if (own.length > 0)
      return own.map((one) => subject(`${use} ${one.methodName}`, narrowed(one.selection, selection)));
    if (selection) return [subject(use, selection)];
    say(
      `cannot read the pointcuts of "${use}" without running it`,
      'keep its source map, and write each pointcut as plain text',
    );
    return [];
  });
}

function notesOf(entry: Entry, file: string): MethodNote[] {
  try {
    return notesIn(file);
  } catch (error) {
    throw entry.fault('use', `cannot read the aspect module "${entry.use}": ${causeOf(error)}`);
  }
}

export function hasBeans(subjects: readonly Subject[]): boolean {
  return subjects.some(({ pointcut }) => clausesOf(pointcut).some(({ kind }) => kind === 'bean'));
}

export function headingOf(use: string | undefined, pointcut: string): string {
  return (use === undefined ? '' : `${use}: `) + pointcut.replace(/\s+/g, ' ');
}
