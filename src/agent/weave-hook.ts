// Where `weave` finds the running agent, from any copy of Heddle and from any realm of the thread.
import vm = require('node:vm');
import { readFileSync, statSync } from '../system/intrinsics.js';
import { shared } from '../system/shared.js';

export interface Caller {
  readonly file: string | undefined;
  readonly line: number;
}

export interface WeaveHook {
  /** Set once the thread has a session. It gives the function that removes the entry. */
  weave?: (entry: unknown, caller: Caller) => () => void;
}

export function weaveHook(): WeaveHook {
  // An object of a test's context would keep that alive.
  return shared('weave', () => vm.runInThisContext('({})') as WeaveHook);
}

/** ES modules all load before the first of them runs, so a call of `weave` would come too late to have them edited. */
export function mayCallWeave(script: string | undefined): boolean {
  try {
    if (script === undefined || !statSync(script, { throwIfNoEntry: false })?.isFile()) return false;
    // A bundle takes longer to decode than to search.
    const bytes = readFileSync(script);
    return (bytes.includes("'heddle'") || bytes.includes('"heddle"')) && bytes.includes('weave');
  } catch {
    return false;
  }
}
