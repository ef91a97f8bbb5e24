// `weave` as the app imports it. A test runner may load this file into a context of its own, with its own `require`.
/// <reference lib="esnext.disposable" preserve="true" />
import vm = require('node:vm');
import type { Advice } from '../advice/aspect.js';
import type { WrittenEntry } from '../config/entry.js';
import { callSites, fileOfAddress } from '../system/call-sites.js';
import { isOwnFile } from '../system/own-files.js';
import type * as Bundle from './bundle.js';
import { type ImportingTest, importingTest } from './runners/importing-test.js';
import { weaveHook } from './weave-hook.js';

/** An entry as in `heddle.json`. Its `use` may also be advice, a factory of advice, or an aspect's class. */
export interface WeaveEntry extends Omit<WrittenEntry, 'use'> {
  readonly use:
    | string
    | (Advice & Record<string, unknown>)
    | Advice
    | ((options: never) => Advice)
    | (new (options: never) => object);
}

/** Removes the entry. Calling it again does nothing. */
export interface Unweave extends Disposable {
  (): void;
}

/** Enough to get past Heddle's own frames. */
const FRAMES = 10;

/** Adds an entry to the running app, and starts the agent if need be. It throws if the entry is faulty. */
export function weave(entry: WeaveEntry): Unweave {
  const frame = callSites(FRAMES).find((one) => !isOwnFile(fileOfAddress(one.getFileName() ?? '')));
  const address = frame?.getFileName();
  const caller = { file: address ? fileOfAddress(address) : undefined, line: frame?.getLineNumber() ?? 0 };
  try {
    if (!weaveHook().weave) agent().startLate();
    const remove = weaveHook().weave!(entry, caller);
    return Object.assign(() => remove(), { [Symbol.dispose]: remove });
  } catch (error) {
    // A fault of the entry. The error is made here, so that it is of the caller's realm and has a short stack.
    const { message, details } = error as { message: string; details?: unknown };
    throw Array.isArray(details) ? new Error([`heddle: ${message}`, ...details].join('\n  ')) : error;
  }
}

function agent(): { startLate(): void; startInTest(test: ImportingTest): void } {
  const load = (vm.runInThisContext('process') as NodeJS.Process).getBuiltinModule('module').createRequire(__filename);
  const { requireBundled } = load('./bundle.js') as typeof Bundle;
  return requireBundled('./agent-start.js') as ReturnType<typeof agent>;
}

// A runner's modules can be woven only as they load, so under one the agent must look on from now.
try {
  const test = importingTest();
  if (test && !weaveHook().weave) agent().startInTest(test);
} catch {
  // A faulty configuration, which `weave` will meet again and report.
}
