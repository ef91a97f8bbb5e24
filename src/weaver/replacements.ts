// Advice runs outside a method's decorators, and whatever else replaces it while its file loads. So the replacement
// gets a shell too, and the method's own shell passes on the calls that come through that one.
import { type Chain, UNADVISED } from '../advice/chain.js';
import { isAsyncFunction, isClassLike, isPlainFunction, knowsItself } from '../patch/function-kind.js';
import { read } from '../patch/slot.js';
import { originalOf } from '../patch/source-text.js';
import { type AnyFunction, apply, isNativePromise, isPromise } from '../system/intrinsics.js';
import type { EditedFile, Home } from './loading.js';
import { addPatch, isUnknownFunction } from './woven-file.js';

export function coverReplacements(file: EditedFile, homes: Iterable<Home>): void {
  for (const home of homes) {
    const replacement = read(home.slot);
    if (!isUnknownFunction(file, replacement)) continue;
    // Another method has advice of its own, and what keeps a state on itself would notice a shell.
    const isMethod = originalOf(replacement) !== undefined && !file.loading?.unnamed.has(replacement);
    if (!isMethod && isPlainFunction(replacement) && !isClassLike(replacement) && !knowsItself(replacement)) {
      cover(file, home, replacement);
    }
  }
}

function cover(file: EditedFile, home: Home, replacement: AnyFunction): void {
  const { candidate, slot, patch: inner } = home;
  let callsInFlight = 0;
  /** A plain function's promise cannot be watched unnoticed, so it is not known when such a call is over. */
  let mayCallLater = false;
  const leave = (): void => void callsInFlight--;

  function callee(this: unknown, ...args: unknown[]): unknown {
    callsInFlight++;
    try {
      const result = apply(replacement, this, args);
      if (!isNativePromise(result) || !isAsyncFunction(replacement))
        return ((mayCallLater ||= isPromise(result)), result);
      callsInFlight++;
      return result.finally(leave);
    } finally {
      leave();
    }
  }

  const outer = addPatch(file, candidate, replacement, slot, callee);
  if (!outer.isOn) return;
  home.patch = outer;
  inner.link.to = {
    get chain(): Chain {
      const isCovered = callsInFlight > 0 || (mayCallLater && read(slot) !== inner.shell);
      return isCovered ? UNADVISED : candidate.chain;
    },
  };
}
