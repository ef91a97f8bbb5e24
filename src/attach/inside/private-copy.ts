// Loads a copy of Heddle for one attach, past `require.cache` and the app's hooks. It shares no state with an agent
// that the app runs, and is garbage once the attach ends. The bootstrap gives this file only Node's own modules.
import fs = require('node:fs');
import Module = require('node:module');
import type { Socket } from 'node:net';
import path = require('node:path');
import perfHooks = require('node:perf_hooks');
import vm = require('node:vm');
import threads = require('node:worker_threads');
import type * as Shared from '../../system/shared.js';
import type * as Attachment from './attachment.js';

/** What stays from one attach to the next, so that the next costs less and adds nothing. */
interface Cache {
  readonly compiled: Map<string, { readonly text: string; readonly run: Function }>;
  readonly packages: Map<string, unknown>;
}

const { performance } = perfHooks;

/** The app may have faked these globals before Heddle came, so Heddle's modules are given Node's own. */
const CLOCKS = {
  Date: fs.statSync('/').mtime.constructor,
  performance: { now: Object.getPrototypeOf(performance).now.bind(performance), timeOrigin: performance.timeOrigin },
};

const PARAMETERS = ['exports', 'require', 'module', '__filename', '__dirname', ...Object.keys(CLOCKS)];

/** An agent's threads tell each other this way what has been said, and an attach says everything anew. */
const PRIVATE_THREADS = { ...threads, getEnvironmentData: () => undefined, setEnvironmentData() {} };

function createLoader({ compiled, packages }: Cache): (file: string) => unknown {
  const modules = new Map<string, { exports: unknown }>();

  /** Some are ES modules or addons, which only Node can load. They hold no state of ours. */
  function loadPackage(name: string, from: string): unknown {
    const key = `${name} ${from}`;
    if (packages.has(key)) return packages.get(key);
    const load = Module.createRequire(from);
    const before = new Set(Object.keys(load.cache));
    try {
      return packages.set(key, load(name)).get(key);
    } finally {
      for (const file of Object.keys(load.cache)) if (!before.has(file)) delete load.cache[file];
    }
  }

  function loadFile(file: string): unknown {
    if (modules.has(file)) return modules.get(file)!.exports;
    const module = { exports: {} };
    modules.set(file, module);
    const text = fs.readFileSync(file, 'utf8');
    if (compiled.get(file)?.text !== text) {
      compiled.set(file, { text, run: vm.compileFunction(text, PARAMETERS, { filename: file }) });
    }
    const dir = path.dirname(file);
    const load = (name: string): unknown => {
      if (name === 'node:worker_threads') return PRIVATE_THREADS;
      if (name.startsWith('.')) return loadFile(path.join(dir, name));
      return process.getBuiltinModule(name) ?? loadPackage(name, file);
    };
    compiled.get(file)!.run.call(module.exports, module.exports, load, module, file, dir, ...Object.values(CLOCKS));
    return module.exports;
  }

  return loadFile;
}

function emptyCache(): Cache {
  return { compiled: new Map(), packages: new Map() };
}

/** `file` is this one. */
export function enter(file: string, socket: Socket): void {
  const { shared } = createLoader(emptyCache())(path.join(file, '../../../system/shared.js')) as typeof Shared;
  const load = createLoader(shared('attach', emptyCache));
  (load(path.join(file, '../attachment.js')) as typeof Attachment).serve(socket);
}
