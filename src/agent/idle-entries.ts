// Says, once, which entries have matched nothing: when the app has started if that is certain by then, or else at exit.
import type { EntryRule } from '../aspects/live-aspect.js';
import { Fault } from '../config/fault.js';
import type { Run } from '../explain/unmatched/causes.js';
import type * as Unmatched from '../explain/unmatched/unmatched.js';
import { withoutAdvice } from '../system/guard.js';
import { sayOnce } from '../system/messages.js';
import { ownFile } from '../system/own-files.js';
import { startOwnThread } from '../system/own-thread.js';
import { hasAppParent, isForkOfApp, isForkOfWoven, isInherited } from '../system/process/forks.js';
import { Progress } from '../weaver/rule.js';
import { warnOfComposedDecorators } from './composed-decorators.js';
import { EXIT_FAULT, failClosed } from './fail-closed.js';
import type * as InjectedNames from './injected-names.js';
import type { Session } from './session.js';
import { warnOfUnknownTypes } from './unknown-filters.js';

/** What is known of the process, beside its session. */
export interface Circumstances {
  readonly configurationFile: string;
  readonly script: string | undefined;
  hasForked(): boolean;
}

export const REQUIRED = ', and the entry is required';

export function reportIdleAtExit(session: Session, circumstances: Circumstances): void {
  const faults = isForkOfWoven() ? [] : requiredFaults(session, circumstances);
  for (const { message, details } of faults) sayOnce(message, ...details);
  if (faults.length > 0) process.exitCode ||= EXIT_FAULT;
  harmlessly(() => {
    warnOfNames(session);
    const isSaid = ({ headline }: Unmatched.IdleEntry): boolean =>
      faults.some((one) => one.message === headline + REQUIRED);
    const idle = idleEntriesOf(session, [Progress.Nothing, Progress.Refused]).filter((entry) => !isSaid(entry));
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
  judgeRequiredNow(session, circumstances);
  harmlessly(() => {
    warnOfNames(session);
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

/** Ends the process if a required entry has matched nothing, and no file that is still to run would match. */
export function judgeRequiredNow(session: Session, given?: Circumstances): void {
  const circumstances = given ?? {
    configurationFile: session.configuration().file,
    script: process.argv[1],
    hasForked: () => false,
  };
  const [fault] = requiredFaults(session, circumstances);
  if (fault) failClosed(fault);
}

function requiredFaults(session: Session, circumstances: Circumstances): Fault[] {
  const faults: Fault[] = [];
  harmlessly(() => {
    const required = (): Unmatched.IdleEntry[] =>
      idleEntriesOf(session, [Progress.Nothing]).filter((one) => one.isRequired);
    if (required().length === 0) return;
    // A file that is still loading has not been matched yet.
    session.report();
    const idle = required();
    if (idle.length === 0) return;
    const { unmatchedOf } = require('../explain/unmatched/unmatched.js') as typeof Unmatched;
    const messages = unmatchedOf(idle, runOf(circumstances, true), session.reach(), session.loader.texts());
    for (const [headline, ...details] of messages) faults.push(new Fault(headline + REQUIRED, ...details));
  });
  return faults;
}

function warnOfNames(session: Session): void {
  warnOfUnknownTypes(session);
  warnOfComposedDecorators(session);
  if (session.injector()) (require('./injected-names.js') as typeof InjectedNames).warnOfUnknownNames(session);
}

export function headlineOf({ selection: { written } }: EntryRule): string {
  return `${written.locate(0)}: ${written.text.replace(/\s+/g, ' ').slice(0, 300)} matched nothing`;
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
      const { pointcut, kinds, needsValues, isRequired } = rule;
      const progress = rule.progress();
      if (!stages.includes(progress)) return [];
      const wasRefused = progress === Progress.Refused;
      return { pointcut, kinds, needsValues, headline: headlineOf(rule), wasRefused, isRequired };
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
