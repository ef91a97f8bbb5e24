// Judges whether each required entry matches something: on disk before it takes effect, and again when the app has started.
import channels = require('node:diagnostics_channel');
import type { EntryRule, LiveAspect } from '../aspects/live-aspect.js';
import { Fault } from '../config/fault.js';
import { searchDisk } from '../explain/unmatched/absence.js';
import type { IdleEntry, Message } from '../explain/unmatched/unmatched.js';
import { withoutAdvice } from '../system/guard.js';
import { memoize } from '../system/memo.js';
import { sayOnce } from '../system/messages.js';
import { isForkOfWoven } from '../system/process/forks.js';
import { LISTENING } from '../system/process/started.js';
import { isInTestRun, isMainThread } from '../system/threads.js';
import { Progress } from '../weaver/rule.js';
import type * as EarlierModules from './earlier-modules.js';
import { EXIT_FAULT, failClosed } from './fail-closed.js';
import { type ProcessFacts, harmlessly, headlineOf, idleEntriesOf, mistakesAmong, runOf } from './idle-search.js';
import { watchForLateCopies } from './late-copies.js';
import type { Session } from './session.js';
import { isAgentImportedFirst } from './workers.js';

const { setImmediate } = globalThis;
const REQUIRED = ', and the entry is required';

/** An immediate runs before the server can read a request. */
const judgeWhenListening = memoize((session: Session): void => {
  const facts = { configurationFile: session.configuration().file, script: process.argv[1], hasForked: () => false };
  channels.subscribe(LISTENING, () => setImmediate(() => failIfIdle(session, facts)));
});

/** Call before the rules change. What it gives throws a `Fault` unless the new rules can do what is required of them. */
export function watchRequired(
  session: Session,
  isFirst: boolean,
): (rules: readonly EntryRule[], started: readonly LiveAspect[]) => void {
  const lateCopies: (required: readonly EntryRule[]) => string[] = isFirst ? () => [] : watchForLateCopies(session);
  if (isMainThread && !isInTestRun()) {
    judgeWhenListening(session);
    // The script that has required the agent, and the modules of an earlier `--import`, run unedited.
    if (isFirst && (process.mainModule || isAgentImportedFirst()))
      withoutAdvice(() => (require('./earlier-modules.js') as typeof EarlierModules).patchEarlierModules(session));
  }
  const scopeOf = (): string => JSON.stringify(session.reach().plan.scope);
  const scope = scopeOf();
  return (rules, started) => {
    for (const rule of rules.filter(({ isRequired }) => isRequired)) {
      const isNew = started.some((aspect) => aspect.rules.includes(rule));
      const [held, ...more] = isNew ? lateCopies([rule]) : [];
      if (held) throw new Fault(`${rule.selection.written.locate(0)}: this entry is required, but ${held}`, ...more);
      // A new "exclude" may keep out all that has matched so far.
      const isInDoubt = (isNew && rule.progress() === Progress.Nothing) || scopeOf() !== scope;
      if (isMainThread && isInDoubt) checkDisk(rule, session);
    }
  };
}

function checkDisk(rule: EntryRule, session: Session): void {
  const { written } = rule.selection;
  const { absence, passedOver } = withoutAdvice(() => searchDisk(rule, written.text, session.reach().plan));
  if (absence) throw new Fault(headlineOf(rule) + REQUIRED, ...absence);
  const [headline, ...details] = passedOver;
  if (headline !== undefined && !isForkOfWoven()) sayOnce(`${written.locate(0)}: ${headline}`, ...details);
}

/** Ends the process if a required entry has matched nothing, and no file that is still to run would match. */
export function failIfIdle(session: Session, facts: ProcessFacts): void {
  const [headline, ...details] = idleRequired(session, facts)[0] ?? [];
  if (headline !== undefined) failClosed(new Fault(headline + REQUIRED, ...details));
}

/** The same at exit, where it sets the exit code. Gives the headlines of the entries that it has reported. */
export function reportIdleRequired(session: Session, facts: ProcessFacts): string[] {
  const messages = isForkOfWoven() ? [] : idleRequired(session, facts);
  for (const [headline, ...details] of messages) sayOnce(headline + REQUIRED, ...details);
  if (messages.length > 0) process.exitCode ||= EXIT_FAULT;
  return messages.map(([headline]) => headline);
}

function idleRequired(session: Session, facts: ProcessFacts): Message[] {
  const idle = (): IdleEntry[] => idleEntriesOf(session, [Progress.Nothing]).filter((one) => one.isRequired);
  if (idle().length === 0) return [];
  // A file that is still loading has not been matched yet.
  session.report();
  return harmlessly(() => mistakesAmong(idle(), runOf(facts, true), session)) ?? [];
}
