// Says, once, which entries have matched nothing: when the app has started if that is certain by then, or else at exit.
import type { Run } from '../explain/unmatched/causes.js';
import type * as Unmatched from '../explain/unmatched/unmatched.js';
import { withoutAdvice } from '../system/guard.js';
import { sayOnce } from '../system/messages.js';
import { ownFile } from '../system/own-files.js';
import { startOwnThread } from '../system/own-thread.js';
import { hasAppParent, isForkOfApp, isForkOfWoven, isInherited } from '../system/process/forks.js';
import { Progress } from '../weaver/rule.js';
import type { Session } from './session.js';
import { warnOfUnknownTypes } from './unknown-filters.js';

/** What is known of the process, beside its session. */
export interface Circumstances {
  readonly configurationFile: string;
  readonly script: string | undefined;
  hasForked(): boolean;
}

export function reportIdleAtExit(session: Session, circumstances: Circumstances): void {
  harmlessly(() => {
    warnOfUnknownTypes(session);
    const idle = idleEntriesOf(session, [Progress.Nothing, Progress.Refused]);
    if (idle.length === 0 || isForkOfWoven()) return;
    const { unmatchedOf } = require('../explain/unmatched/unmatched.js') as typeof Unmatched;
    const messages = unmatchedOf(idle, runOf(circumstances, false), session.reach(), session.loader.texts());
    for (const message of messages) sayOnce(...message);
  });
}

/** Files must be read and parsed to tell a mistake from a module that loads later, so a thread does that. */
export function reportIdleNow(session: Session, circumstances: Circumstances): void {
  const receive = (messages: readonly Unmatched.Message[]): void => {
    const stillIdle = new Set(idleEntriesOf(session, [Progress.Nothing]).map(({ headline }) => headline));
    for (const message of messages) if (stillIdle.has(message[0])) sayOnce(...message);
  };
  harmlessly(() => {
    warnOfUnknownTypes(session);
    const idle = idleEntriesOf(session, [Progress.Nothing]);
    if (idle.length === 0 || isForkOfApp()) return;
    const files = [...session.loader.texts().keys()];
    const inquiry: Unmatched.Inquiry = { idle, run: runOf(circumstances, true), plan: session.reach().plan, files };
    startOwnThread(ownFile('dist/explain/unmatched/thread.js'), 'heddle unmatched', inquiry)
      .on('message', (messages) => harmlessly(() => receive(messages)))
      .on('error', () => {})
      .unref();
  });
}

function harmlessly(work: () => void): void {
  try {
    withoutAdvice(work);
  } catch {
    // Threads may be forbidden, or `root` too large to search. A hint is not worth a crash.
  }
}

function idleEntriesOf(session: Session, stages: readonly Progress[]): Unmatched.IdleEntry[] {
  return session
    .aspects()
    .flatMap(({ rules }) => rules)
    .flatMap((rule) => {
      const { pointcut, kinds, needsValues, selection } = rule;
      const { written } = selection;
      const progress = rule.progress();
      const headline = `${written.locate(0)}: ${written.text.replace(/\s+/g, ' ').slice(0, 300)} matched nothing`;
      const entry = { pointcut, kinds, needsValues, headline, wasRefused: progress === Progress.Refused };
      return stages.includes(progress) ? entry : [];
    });
}

function runOf({ configurationFile, script, hasForked }: Circumstances, isRunning: boolean): Run {
  return {
    script,
    isRunning,
    isShared: hasForked() || isForkOfWoven(),
    isInherited: isInherited(),
    hasAppParent: hasAppParent(configurationFile),
  };
}
