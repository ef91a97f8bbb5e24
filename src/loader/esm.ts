// Chooses and installs the hooks for ES modules that this Node has.
import Module = require('node:module');
import { withoutAdvice } from '../system/guard.js';
import { lazy } from '../system/memo.js';
import type * as EsmHook from './esm-hook.js';
import { mayImport, mayImportInCode } from './esm-sight.js';
import type { Transform } from './load-result.js';
import type * as Thread from './loader-thread.js';
import type { Prepared } from './prepared.js';
import type { Plan } from './reach.js';
import type * as RequiredImports from './required-imports.js';

export interface EsmHooks {
  /** Whether nothing more can be needed, so that no file must be searched for signs of ES modules. */
  isComplete(): boolean;
  /** Call before anything may `import`. */
  expectImport(): void;
  /** Does the same if this text, which is about to run, may call `import()`. */
  expectImportsOf(file: string, text: string): void;
  /** Call before an ES module is required. Tells whether its own imports will be seen. */
  expectRequire(isOwn: boolean): boolean;
  send(plan: Plan): void;
  drain(): void;
}

export function createEsmHooks(
  transform: Transform,
  plan: () => Plan,
  receive: (prepared: Prepared) => void,
): EsmHooks {
  if (typeof Module.registerHooks === 'function') {
    let isInstalled = false;
    const install = (): void => {
      if (isInstalled) return;
      isInstalled = true;
      (require('./esm-hook.js') as typeof EsmHook).hookEsm(transform);
    };
    return {
      isComplete: () => isInstalled,
      expectImport: install,
      expectImportsOf: (_, text) => void (!isInstalled && mayImport(text) && install()),
      expectRequire: (isOwn) => (isOwn || install(), true),
      send: () => {},
      drain: () => {},
    };
  }
  let thread: Thread.LoaderThread | undefined;
  let isProbing = false;
  const seesRequiredImports = lazy(() => {
    isProbing = true;
    const isHooked = (require('./required-imports.js') as typeof RequiredImports).hookRequiredImports(transform);
    isProbing = false;
    return isHooked;
  });
  let isStarted = false;
  const start = (): void => {
    if (isStarted) return;
    isStarted = true;
    seesRequiredImports();
    thread = (require('./loader-thread.js') as typeof Thread).startLoaderThread(plan(), receive);
  };
  return {
    isComplete: () => false,
    expectImport: start,
    // A thread costs more than a parse.
    expectImportsOf: (file, text) => void (!isStarted && withoutAdvice(() => mayImportInCode(file, text)) && start()),
    expectRequire: () => isProbing || seesRequiredImports(),
    send: (changed) => thread?.send(changed),
    drain: () => thread?.drain(),
  };
}
