// The modules that the app has loaded, and their exports.
import type { Runtime } from 'node:inspector';
import Module = require('node:module');
import url = require('node:url');
import type { Slot } from '../patch/slot.js';
import { causeOf, say } from '../system/messages.js';
import { connectInspector } from '../system/own-inspector.js';
import { shared } from '../system/shared.js';
import { realFile } from './real-file.js';

/** The parts of Node's ES module loader that are read. */
interface Job {
  readonly module?: { getStatus(): number; getNamespace(): object };
}
interface Internals {
  require(name: 'internal/modules/esm/loader'): {
    getOrInitializeCascadedLoader(): { loadCache: Map<string, { javascript?: Job }> };
  };
}

/** V8's status of a module whose body has run, or waits at a top-level `await`. */
const EVALUATED = 4;

/** By file. Of an ES module that was imported with several queries, the last counts. */
export function loadedModules(): Map<string, Slot> {
  const modules = new Map<string, Slot>();
  try {
    for (const [file, namespace] of esModules()) modules.set(realFile(file), { get: () => namespace, set() {} });
  } catch (error) {
    say(`cannot reach ES modules on Node ${process.version}: ${causeOf(error)}`, 'only CommonJS modules are woven');
  }
  for (const module of Object.values(Module.createRequire(__filename).cache)) {
    if (!module?.loaded || typeof module.filename !== 'string' || /\.(json|node)$/.test(module.filename)) continue;
    modules.set(realFile(module.filename), { holder: module, key: 'exports' });
  }
  return modules;
}

/**
 * Node has no public list of them. `import()` of each script that the debugger knows would run the app's hooks,
 * hang on a top-level `await`, and run a module that was loaded for an import which then failed.
 */
function* esModules(): Iterable<[file: string, namespace: object]> {
  const { loadCache } = internals().require('internal/modules/esm/loader').getOrInitializeCascadedLoader();
  for (const [address, jobs] of Map.prototype.entries.call(loadCache)) {
    for (const [type, { module }] of Object.entries<Job>({ ...jobs }).filter(([, job]) => job)) {
      if (type === 'json' || !address.startsWith('file:') || module?.getStatus() !== EVALUATED) continue;
      yield [url.fileURLToPath(address), module.getNamespace()];
    }
  }
}

/** The variables that one of Node's own functions closes over include the `require` of its internal modules. */
function internals(): Internals {
  const carrier = shared('attach-carrier', () => ({ value: undefined as unknown }));
  const { ask, close } = connectInspector();
  const propertiesOf = (objectId: string | undefined): Runtime.GetPropertiesReturnType =>
    ask('Runtime.getProperties', { objectId, ownProperties: true });
  try {
    const expression = 'process.getBuiltinModule("module").findSourceMap';
    const { result } = ask<Runtime.EvaluateReturnType>('Runtime.evaluate', { expression });
    const scopes = propertiesOf(result.objectId).internalProperties?.find(({ name }) => name === '[[Scopes]]');
    ask('Runtime.callFunctionOn', {
      objectId: propertiesOf(scopes?.value?.objectId).result[0]?.value?.objectId,
      functionDeclaration: 'function () { $heddle_shared.get("attach-carrier").value = this.object; }',
    });
    return carrier.value as Internals;
  } finally {
    carrier.value = undefined;
    close();
  }
}
