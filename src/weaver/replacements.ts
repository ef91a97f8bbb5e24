// Advice runs outside a method's decorators, and whatever else replaces it while its file loads. So the replacement
// gets a shell too, and the method's own shell passes on the calls that come through that one.
import { type Chain, UNADVISED } from '../advice/chain.js';
import { shellForProxy } from '../patch/disguise.js';
import { isAsyncFunction, isClassLike, isPlainFunction, knowsItself } from '../patch/function-kind.js';
import { read, write } from '../patch/slot.js';
import {
  type AnyFunction,
  apply,
  getOwnPropertyDescriptor,
  isNativePromise,
  isPromise,
  isProxy,
} from '../system/intrinsics.js';
import type { EditedFile, Home } from './loading.js';
import { addPatch, report } from './woven-file.js';

export function coverReplacements(file: EditedFile, homes: Iterable<Home>): void {
  for (const home of homes) {
    const replacement = read(home.slot);
    const { patches, methodShells } = file.weaving;
    // Most such getters only bind the method, so this is said only where a doubt is a fault.
    if (home.candidate.obstacleHandlers && isGetter(home)) report(file, home.candidate, 'behind-getter');
    // Another method has advice of its own.
    if (typeof replacement !== 'function' || patches.has(replacement) || methodShells.has(replacement)) continue;
    const fn = replacement as AnyFunction;
    const { isOverwritten, isCopied } = home.candidate.row;
    // A function that the file holds under another name must stay itself. It wraps the method only if it was given it.
    if ((isOverwritten && !isCopied) || (!isProxy(fn) && isClassLike(fn))) continue;
    if (!isOverwritten && (isProxy(fn) || (isPlainFunction(fn) && !knowsItself(fn)))) cover(file, home, fn);
    else report(file, home.candidate, 'replaced');
  }
}

function isGetter({ slot }: Home): boolean {
  return 'holder' in slot && getOwnPropertyDescriptor(slot.holder, slot.key)?.get !== undefined;
}

function cover(file: EditedFile, home: Home, replacement: AnyFunction): void {
  const { candidate, slot, outermost: inner } = home;
  const isAsync = !isProxy(replacement) && isAsyncFunction(replacement);
  let callsInFlight = 0;
  /** A plain function's promise cannot be watched unnoticed, so it is not known when such a call is over. */
  let mayCallLater = false;
  const leave = (): void => void callsInFlight--;

  function callee(this: unknown, ...args: unknown[]): unknown {
    callsInFlight++;
    try {
      const result = apply(replacement, this, args);
      if (!isNativePromise(result) || !isAsync) return ((mayCallLater ||= isPromise(result)), result);
      callsInFlight++;
      return result.finally(leave);
    } finally {
      leave();
    }
  }

  const outer = isProxy(replacement)
    ? coverProxy(file, home, replacement, callee)
    : addPatch(file, candidate, replacement, slot, callee);
  if (!outer.shell || read(slot) !== outer.shell) return;
  home.outermost = outer;
  inner.link.to = {
    get chain(): Chain {
      const isCovered = callsInFlight > 0 || (mayCallLater && read(slot) !== inner.shell);
      return isCovered ? UNADVISED : candidate.chain;
    },
  };
}

function coverProxy(file: EditedFile, home: Home, proxy: AnyFunction, callee: AnyFunction): Home['outermost'] {
  const link = { to: home.candidate };
  const shell = shellForProxy(proxy, link, callee);
  file.weaving.methodShells.add(shell);
  if (!write(home.slot, shell)) report(file, home.candidate, 'frozen');
  return { shell, link };
}
