// Where `weave` finds the running agent, from any copy of Heddle and from any realm of the thread.
import vm = require('node:vm');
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
