import vm = require('node:vm');
import type { Receiver } from '../weaver/loading.js';

/** Whether an agent has already started in this thread. */
export function isHandOverTaken(): boolean {
  return vm.runInThisContext('typeof $heddle') !== 'undefined';
}

/**
 * Declares the variable that edited files call. As a `let` of the global scope it is visible everywhere,
 * yet no key of `globalThis`.
 */
export function declareHandOver(receiverOf: (fileId: number) => Receiver | undefined): void {
  const holder = vm.runInThisContext('let $heddle; (fn) => void ($heddle = fn)') as (fn: unknown) => void;
  holder((fileId: number, site: number, first: unknown, second: unknown): unknown => {
    const receiver = receiverOf(fileId);
    return receiver ? receiver(site, first, second) : first;
  });
}
