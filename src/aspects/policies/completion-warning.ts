// `mock` and `fault` answer without running the method, so they cannot see that it ends later. Its text may hint at it.
import { calleeOf } from '../../advice/around.js';
import { sourceTextOf } from '../../system/intrinsics.js';
import { sayOnce } from '../../system/messages.js';
import type { Call } from './call.js';

const CALLBACK_NAME = /^(cb|callback|done)$/;
const RETURNED_PROMISE = /(?:\breturn\b|=>)[^;]{0,500}?(?:\.then\(|\bnew Promise\b|\bPromise\.|\bfetch\()/;

/** For a call that a policy is about to answer in the method's place. */
export function warnOfMissingCompletion({ callsBack, canWait, name, joinPoint }: Call, policy: string): void {
  const { args, signature } = joinPoint;
  if (callsBack) return;
  if (typeof args.at(-1) === 'function' && CALLBACK_NAME.test(signature.parameterNames.at(-1) ?? '')) {
    sayOnce(`${policy} does not call the callback of ${name}`, 'give the entry "completion": ["callback"]');
  } else if (!canWait && RETURNED_PROMISE.test(sourceTextOf(calleeOf(joinPoint)))) {
    sayOnce(
      `${policy} answers synchronously for ${name}, which seems to return a promise`,
      'give the entry "completion": ["promise"]',
    );
  }
}
