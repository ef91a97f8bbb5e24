// Says, once, which entries have matched nothing: when the app has started if that is certain by then, or else at exit.
import type * as Unmatched from '../explain/unmatched/unmatched.js';
import { withoutAdvice } from '../system/guard.js';
import { sayOnce } from '../system/messages.js';
import { ownFile } from '../system/own-files.js';
import { startOwnThread } from '../system/own-thread.js';
import { isForkOfApp, isForkOfWoven } from '../system/process/forks.js';
import { Progress } from '../weaver/rule.js';
import { warnOfComposedDecorators } from './composed-decorators.js';
import { type ProcessFacts, harmlessly, idleEntriesOf, mistakesAmong, runOf } from './idle-search.js';
import type * as InjectedNames from './injected-names.js';
import type * as Required from './required.js';
import type { Session } from './session.js';
import { warnOfUnknownTypes } from './unknown-filters.js';

export function reportIdleAtExit(session: Session, facts: ProcessFacts): void {
  const said = requiredIn(session)?.reportIdleRequired(session, facts) ?? [];
  harmlessly(() => {
    warnOfNames(session);
    const idle = idleEntriesOf(session, [Progress.Nothing, Progress.Refused]).filter(
      (one) => !said.includes(one.headline),
    );
    if (idle.length === 0 || isForkOfWoven()) return;
    for (const message of mistakesAmong(idle, runOf(facts, false), session)) sayOnce(...message);
  });
}

/** Files must be read and parsed to tell a mistake from a module that loads later, so a thread does that. */
export function reportIdleNow(session: Session, facts: ProcessFacts): void {
  const receive = (messages: readonly Unmatched.Message[]): void => {
    const stillIdle = new Set(idleEntriesOf(session, [Progress.Nothing]).map(({ headline }) => headline));
    for (const message of messages) if (stillIdle.has(message[0])) sayOnce(...message);
  };
  requiredIn(session)?.failIfIdle(session, facts);
  harmlessly(() => {
    warnOfNames(session);
    const idle = idleEntriesOf(session, [Progress.Nothing]);
    if (idle.length === 0 || isForkOfApp()) return;
    const files = [...session.loader.texts().keys()];
    const request: Unmatched.SearchRequest = { idle, run: runOf(facts, true), plan: session.reach().plan, files };
    startOwnThread(ownFile('dist/explain/unmatched/thread.js'), 'heddle unmatched', request)
      .on('message', (messages) => harmlessly(() => receive(messages)))
      .on('error', () => {})
      .unref();
  });
}

function requiredIn(session: Session): typeof Required | undefined {
  const hasRequired = session.aspects().some(({ entry }) => entry.required);
  return hasRequired ? withoutAdvice(() => require('./required.js') as typeof Required) : undefined;
}

function warnOfNames(session: Session): void {
  warnOfUnknownTypes(session);
  warnOfComposedDecorators(session);
  if (session.injector()) (require('./injected-names.js') as typeof InjectedNames).warnOfUnknownNames(session);
}
