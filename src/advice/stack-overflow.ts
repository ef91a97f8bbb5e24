// The engine of Node 20 aborts the process if it has to compile a regular expression with no stack left. So an
// observer hears of a stack overflow only once the stack has unwound a little.
import { apply, isObject, isProxy } from '../system/intrinsics.js';
import { lazy } from '../system/memo.js';
import { prototypeOf } from '../system/realms.js';

const RANGE_ERROR: unknown = RangeError.prototype;

/** As arguments, these take 64 KB of stack. */
const ballast = lazy(() => Array.from({ length: 8192 }, () => 0));

/** Whether an error may be the engine's "Maximum call stack size exceeded". */
export function isOverflow(error: unknown): boolean {
  return isObject(error) && !isProxy(error) && prototypeOf(error) === RANGE_ERROR;
}

/** Overflows the stack unless there is room for an observer's work. */
export function requireSpareStack(): void {
  apply(isOverflow, undefined, ballast());
}
