// A policy's waits are part of what the app does. So unlike the rest of Heddle, policies use the app's own `setTimeout`
// and `Date`, and a test's fake clock moves them.
import { appRealm } from '../../system/realms.js';
import { inThisContext } from './context.js';

/** Gives the function that cancels the timer. */
export function startTimer(delay: number, work: () => void, holdsProcess: boolean = true): () => void {
  const { setTimeout, clearTimeout } = appRealm().globals;
  // A fake timer does not keep the caller's context, and may be a number.
  const timer = setTimeout(inThisContext(work), delay);
  if (!holdsProcess) timer.unref?.();
  return () => clearTimeout(timer);
}

export function appTime(): number {
  return appRealm().globals.Date.now();
}

/** Whether fewer than `span` milliseconds have passed. A clock that was set back to before `since` ends the span. */
export function isWithin(since: number, span: number): boolean {
  const passed = appTime() - since;
  return passed >= 0 && passed < span;
}
