// Warns of a decorator that is built from one which a pointcut or an advice asks for.
import type * as Composed from '../explain/composed-decorators.js';
import type * as LoadedFiles from '../explain/loaded-files.js';
import { clausesOf } from '../pointcut/clauses.js';
import type { Pointcut } from '../pointcut/syntax.js';
import { withoutAdvice } from '../system/guard.js';
import { sayOnce } from '../system/messages.js';
import { deferred } from '../system/process/started.js';
import { askedAnnotations, whenAnnotationIsAsked } from '../weaver/asked-annotations.js';
import type { Session } from './session.js';

/** By session, the inputs of its last search. */
const searched = new WeakMap<Session, string>();

function asksForAnnotations(pointcut: Pointcut): boolean {
  return clausesOf(pointcut).some(
    (clause) => 'annotation' in clause || (clause.kind === 'execution' && clause.method.annotations.length > 0),
  );
}

/** Call once the app has loaded its files. It looks again whenever advice asks for a new name. */
export function warnOfComposedDecorators(session: Session): void {
  whenAnnotationIsAsked(deferred(() => withoutAdvice(() => warnOfComposedDecorators(session))));
  const rules = session.aspects().flatMap((aspect) => aspect.rules);
  const pointcuts = rules.map(({ pointcut }) => pointcut).filter(asksForAnnotations);
  const asked = [...askedAnnotations()];
  if (pointcuts.length + asked.length === 0) return;
  const texts = session.loader.texts();
  const key = JSON.stringify([texts.size, pointcuts, asked]);
  if (key === searched.get(session)) return;
  searched.set(session, key);
  const { composedIn } = require('../explain/composed-decorators.js') as typeof Composed;
  const { listed } = (require('../explain/loaded-files.js') as typeof LoadedFiles).loadedFilesOf(
    texts,
    session.reach(),
  );
  for (const message of composedIn(listed, pointcuts, asked)) sayOnce(...message);
}
