// Judges whether each required entry matches something: on disk before it takes effect, and again when the app has started.
import channels = require('node:diagnostics_channel');
import type { EntryRule, LiveAspect } from '../aspects/live-aspect.js';
import { Fault } from '../config/fault.js';
import { explainAbsence } from '../explain/unmatched/absence.js';
import { withoutAdvice } from '../system/guard.js';
import { LISTENING } from '../system/process/started.js';
import { isInTestRun, isMainThread } from '../system/threads.js';
import { Progress } from '../weaver/rule.js';
import { headlineOf, judgeRequiredNow, REQUIRED } from './idle-entries.js';
import { watchForLateCopies } from './late-copies.js';
import type { Session } from './session.js';

const { setImmediate } = globalThis;
let isWatching = false;

/** Call before the rules change. What it gives throws a `Fault` unless the new rules can do what is required of them. */
export function watchRequired(
  session: Session,
  isFirst: boolean,
): (rules: readonly EntryRule[], started: readonly LiveAspect[]) => void {
  const lateCopies: (required: readonly EntryRule[]) => string[] = isFirst ? () => [] : watchForLateCopies(session);
  if (isMainThread && !isWatching && !isInTestRun()) {
    // That is before the server can read a request.
    channels.subscribe(LISTENING, () => setImmediate(() => judgeRequiredNow(session)));
    isWatching = true;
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
  const hints = withoutAdvice(() => explainAbsence(rule, rule.selection.written.text, session.reach().plan));
  if (hints) throw new Fault(headlineOf(rule) + REQUIRED, ...hints);
}
