import { sayOnce } from '../system/messages.js';
import type { Advisor } from './advisor.js';
import type { Signature } from './aspect.js';

const warned = new WeakSet<object>();

/** A method that is not `async` must return at once, so nothing can wait for its advice. */
export function warnUnawaited(kind: string, advisor: Advisor, signature: Signature): void {
  if (warned.has(advisor)) return;
  warned.add(advisor);
  sayOnce(
    `${kind} of ${advisor.name} returned a promise, which is not awaited because ${signature.fullName} is not async`,
    'make the advice synchronous, add execution(async * *(..)) to its pointcut, or give the entry "completion": ["promise"]',
  );
}
