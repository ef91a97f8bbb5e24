// The pointcuts to explain: one for each entry, or for each advice of an `@Aspect` class.
import { aspectModulesOf } from '../aspects/user/aspect-module.js';
import { adviceOfNotes, type DecoratedAdvice, type MethodNote, narrowed } from '../aspects/user/decorated-aspect.js';
import type { Configuration } from '../config/configuration.js';
import { type Entry, type Selection, selectorOf } from '../config/entry.js';
import type { Definitions } from '../config/pointcuts.js';
import { clausesOf } from '../pointcut/clauses.js';
import type { Selector } from '../pointcut/selector.js';
import { concealed } from '../system/concealed.js';
import { causeOf, say } from '../system/messages.js';
import { notesIn } from './decorator-notes.js';

/** The entry that a pointcut is from. One from the command line has no `use`. */
export interface Origin {
  readonly use: string | undefined;
  /** Only where the entry is switched off. */
  readonly enabled?: false;
}

export interface Subject extends Origin, Selector {
  readonly text: string;
  readonly isRequired?: boolean;
}

export function aspectFilesOf(configuration: Configuration): (string | undefined)[] {
  return aspectModulesOf(configuration).map((module) => module?.file);
}

/** `onUnread` is told of each entry whose pointcuts only running it would show. */
export function subjectsOf(configuration: Configuration, onUnread: (entry: Entry) => void = () => {}): Subject[] {
  const files = aspectFilesOf(configuration);
  return configuration.entries.flatMap((entry, index) => {
    const { use, selection } = entry;
    const file = files[index];
    const own = file === undefined ? [] : carriedBy(entry, file, configuration.definitions);
    const subject = (name: string, { written, pointcut }: Selection): Subject => ({
      use: concealed(name),
      enabled: entry.enabled ? undefined : false,
      text: written.text,
      isRequired: entry.required && entry.enabled,
      ...selectorOf(entry, pointcut),
    });
    if (own.length > 0) return own.map((one) => subject(`${use} ${one.methodName}`, one.selection));
    if (selection) return [subject(use, selection)];
    say(
      `cannot read the pointcuts of "${use}" without running it`,
      'keep its source map, and write each pointcut as plain text',
    );
    onUnread(entry);
    return [];
  });
}

/** The advice of the `@Aspect` class in a file, which is read and not run. The entry's own pointcut narrows each. */
export function carriedBy(entry: Entry, file: string, definitions: Definitions): DecoratedAdvice[] {
  return adviceOfNotes(notesOf(entry, file), file, definitions).map((advice) => ({
    ...advice,
    selection: narrowed(advice.selection, entry.selection),
  }));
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

export function headingOf({ use, enabled, pointcut }: Origin & { readonly pointcut: string }): string {
  const name = use === undefined ? '' : `${use}${enabled === false ? ' (disabled)' : ''}: `;
  return name + pointcut.replace(/\s+/g, ' ');
}
