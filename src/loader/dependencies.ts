// The exports of listed dependencies that no compile hook can see: core modules, and packages that loaded unedited.
import Module = require('node:module');
import type * as Ritm from 'require-in-the-middle';
import { compileName } from '../pointcut/name-pattern.js';
import { coreNameOf } from '../source/places.js';
import { isLoadingOwn } from './own-loads.js';

/** Loading one of these warns, or changes the process, so they wait for the app to require them. */
const NOT_INERT =
  /^node:(_.*|domain|punycode|sys|wasi|repl|trace_events|inspector.*|constants|cluster|console|process|module)$/;

/** The core modules that `dependencies` lists, by name or by wildcard. */
export function coreModulesIn(dependencies: readonly string[]): string[] {
  const patterns = dependencies.filter((one) => one.startsWith('node:'));
  const matched = Module.builtinModules
    .map(coreNameOf)
    // Advice on it would recurse, since `cflow` and `trace` use it in the middle of a call.
    .filter((name) => name !== 'node:async_hooks' && patterns.some((one) => compileName(one)(name)));
  return [...new Set([...matched, ...patterns.filter(Module.isBuiltin)])];
}

export function mayLoadEarly(coreName: string, dependencies: readonly string[]): boolean {
  // Modules that exist only under `node:` are the new ones, and warn while they are experimental.
  const isInert = Module.isBuiltin(coreName.slice('node:'.length)) && !NOT_INERT.test(coreName);
  return isInert || dependencies.includes(coreName);
}

export interface DependencyListener {
  core(name: string, exports: unknown): void;
  package(): void;
}

/** Gives the function to call with each configuration's `dependencies`. */
export function createDependencyHook(listener: DependencyListener): (dependencies: readonly string[]) => void {
  const seen = new Set<string>();
  const hooked = new Set<string>();
  const onRequire = <Exports>(exports: Exports, name: string): Exports => {
    // Heddle may be in the middle of loading its weaver.
    if (isLoadingOwn()) return exports;
    const coreName = coreNameOf(name);
    if (!Module.isBuiltin(name)) listener.package();
    else if (!seen.has(coreName)) {
      seen.add(coreName);
      listener.core(coreName, exports);
      Module.syncBuiltinESMExports();
    }
    return exports;
  };
  return (dependencies) => {
    const wanted = [...coreModulesIn(dependencies), ...dependencies.filter((name) => !name.includes('*'))];
    const added = [...new Set(wanted)].filter((name) => !hooked.has(name));
    if (added.length === 0) return;
    for (const name of added) hooked.add(name);
    const { Hook } = require('require-in-the-middle') as typeof Ritm;
    void new Hook(
      added.flatMap((name) => (name.startsWith('node:') ? [name, name.slice(5)] : [name])),
      onRequire,
    );
    // An ES module's import of a core module passes no hook.
    for (const name of added) {
      if (name.startsWith('node:') && mayLoadEarly(name, dependencies)) onRequire(require(name), name);
    }
  };
}
