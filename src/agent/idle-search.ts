// The entries of a session that have matched nothing, in the form that `explain/unmatched` takes.
import type { EntryRule } from '../aspects/live-aspect.js';
import type { Run } from '../explain/unmatched/causes.js';
import type * as Unmatched from '../explain/unmatched/unmatched.js';
import { attempt } from '../source/attempt.js';
import { withoutAdvice } from '../system/guard.js';
import { hasAppParent, isForkOfWoven, isInherited } from '../system/process/forks.js';
import { Progress } from '../weaver/rule.js';
import type { Session } from './session.js';

/** What is known of the process, beside its session. */
export interface ProcessFacts {
  readonly configurationFile: string;
  readonly script: string | undefined;
  hasForked(): boolean;
}

export function headlineOf({ selection: { written } }: EntryRule): string {
  return `${written.locate(0)}: ${written.text.replace(/\s+/g, ' ').slice(0, 300)} matched nothing`;
}

/** Threads may be forbidden, or `root` too large to search. A hint is not worth a crash. */
export function harmlessly<Result>(work: () => Result): Result | undefined {
  return attempt(() => withoutAdvice(work));
}

export function idleEntriesOf(session: Session, stages: readonly Progress[]): Unmatched.IdleEntry[] {
  return session
    .aspects()
    .flatMap(({ rules }) => rules)
    .flatMap((rule) => {
      const { pointcut, kinds, needsValues, isRequired } = rule;
      const progress = rule.progress();
      if (!stages.includes(progress)) return [];
      const wasRefused = progress === Progress.Refused;
      return { pointcut, kinds, needsValues, headline: headlineOf(rule), wasRefused, isRequired };
    });
}

export function runOf({ configurationFile, script, hasForked }: ProcessFacts, isRunning: boolean): Run {
  return {
    script,
    isRunning,
    isShared: hasForked() || isForkOfWoven(),
    isInherited: isInherited(),
    hasAppParent: hasAppParent(configurationFile),
  };
}

/** A message for each of these entries that is a mistake. It reads and parses files. */
export function mistakesAmong(idle: readonly Unmatched.IdleEntry[], run: Run, session: Session): Unmatched.Message[] {
  if (idle.length === 0) return [];
  const { unmatchedOf } = require('../explain/unmatched/unmatched.js') as typeof Unmatched;
  return unmatchedOf(idle, run, session.reach(), session.loader.texts());
}
