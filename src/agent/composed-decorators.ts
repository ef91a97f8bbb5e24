// Warns of a decorator that is built from one which a pointcut or an advice asks for.
import type * as Composed from '../explain/composed-decorators.js';
import { clausesOf } from '../pointcut/clauses.js';
import type { Pointcut } from '../pointcut/syntax.js';
import { withoutAdvice } from '../system/guard.js';
import { sayOnce } from '../system/messages.js';
import { deferred } from '../system/process/started.js';
import { askedAnnotations, whenAnnotationIsAsked } from '../weaver/asked-annotations.js';
import type { Session } from './session.js';

/** What the last look went by. */
let checked = '';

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
  if (key === checked) return;
  checked = key;
  const { composedAmongLoaded } = require('../explain/composed-decorators.js') as typeof Composed;
  for (const message of composedAmongLoaded(texts, session.reach(), pointcuts, asked)) sayOnce(...message);
}
