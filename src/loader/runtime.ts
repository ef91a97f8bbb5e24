// `$heddle`, which edited files call.
import vm = require('node:vm');
import type { Chain } from '../advice/chain.js';
import { IDLE, type Probe } from '../advice/probe.js';
import { RUNTIME } from '../source/marks.js';
import { apply, list } from '../system/intrinsics.js';
import type { Scope } from '../weaver/loading.js';
import type { Receiver } from '../weaver/receiver.js';
import { offerToTaps } from './taps.js';

const VALUE = `${RUNTIME}_value`;
const UNWOVEN: Pick<Chain, 'invoke'> = { invoke: apply };

/** Whether an agent has already started in this thread. */
export function isRuntimeDeclared(): boolean {
  return vm.runInThisContext(`typeof ${RUNTIME}`) !== 'undefined';
}

/**
 * As a constant of the global scope it is visible everywhere, yet no key of `globalThis`. `receivers` are by the file's
 * number, and `activate` is asked for one that is missing there.
 */
export function declareRuntime(
  receivers: readonly (Receiver | undefined)[],
  activate: (file: number) => Receiver | undefined,
): void {
  function site(file: number, index: number, value: unknown, second: unknown, third: unknown): unknown {
    const receiver = receivers[file] ?? activate(file);
    return receiver === undefined ? value : receiver.site(index, value, second, third);
  }

  /** By file and row, whether a probe has nobody to tell. */
  const idle: (Uint8Array | undefined)[] = [];

  function enter(file: number, row: number, scope: Scope | undefined): Probe {
    const receiver = receivers[file] ?? activate(file);
    if (receiver === undefined) return IDLE;
    while (idle.length <= file) idle.push(undefined);
    idle[file] = receiver.file.idle.flags;
    return receiver.enter(row, scope);
  }

  const runtime = Object.assign(site, {
    idle,
    // Apart from the rest, so that the engine can inline it into a function that waits.
    enter: (file: number, row: number, scope: Scope | undefined): Probe =>
      idle[file]?.[row] ? IDLE : enter(file, row, scope),
    scope: (file: number): Scope | undefined => (receivers[file] ?? activate(file))?.scope(),
    chain: (file: number, row: number): typeof UNWOVEN => (receivers[file] ?? activate(file))?.chain(row) ?? UNWOVEN,
    tap: offerToTaps,
    list: (passed: IArguments): unknown[] => apply(list, undefined, passed),
  });
  (vm.runInThisContext(`let ${VALUE}; (fn) => void (${VALUE} = fn)`) as (fn: unknown) => void)(runtime);
  // The engine compiles a constant's value into the code that uses it.
  vm.runInThisContext(`const ${RUNTIME} = ${VALUE}`);
}
