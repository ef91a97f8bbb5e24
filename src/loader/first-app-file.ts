// Watches a thread until it is about to load a file of the app. No such file is half loaded at that moment, so whatever
// is done then may load any of them.
import channels = require('node:diagnostics_channel');
import Module = require('node:module');
import url = require('node:url');
import threads = require('node:worker_threads');
import { ownFile } from '../system/own-files.js';
import { isAppFile } from './app-files.js';
import { isLoadingOwn } from './own-loads.js';
import type { Plan, Reach } from './reach.js';

const IMPORTS = 'tracing:module.import:start';

export interface WatchData {
  readonly port: threads.MessagePort;
  readonly plan: Plan;
  readonly mustBeReached: boolean;
}

/** Gives the function that ends the watch. Some ways to load a file pass it by, such as a library's static import. */
export function beforeFirstAppFile(reach: Reach, mustBeReached: boolean, listener: () => void): () => void {
  let isWatching = true;
  const tell = (): void => void (isWatching && listener());
  const look = (address: unknown): void => {
    // A preload runs in every thread, whoever it belongs to.
    if (!isWatching || module.isPreloading || isLoadingOwn()) return;
    if (isAppFile(reach, String(address), mustBeReached)) tell();
  };
  const unwatchRequires = watchRequires(look);
  const unwatchImports =
    typeof Module.registerHooks === 'function' ? watchImports(look) : watchImportsInThread(reach, mustBeReached, tell);
  return () => {
    isWatching = false;
    unwatchRequires();
    unwatchImports();
  };
}

function watchRequires(look: (file: unknown) => void): () => void {
  const loader = Module as unknown as { _resolveFilename(...args: unknown[]): unknown };
  const previous = loader._resolveFilename;
  function _resolveFilename(this: unknown, ...args: unknown[]): unknown {
    const file = previous.apply(this, args);
    look(file);
    return file;
  }
  loader._resolveFilename = _resolveFilename;
  return () => {
    if (loader._resolveFilename === _resolveFilename) loader._resolveFilename = previous;
  };
}

function watchImports(look: (specifier: unknown) => void): () => void {
  const onImport = (message: unknown): void => look((message as { url?: unknown }).url);
  channels.subscribe(IMPORTS, onImport);
  return () => void channels.unsubscribe(IMPORTS, onImport);
}

/** Node 20 has no channel for imports, so its loader thread is asked to hold the first one back. */
function watchImportsInThread({ plan }: Reach, mustBeReached: boolean, tell: () => void): () => void {
  const { port1: port, port2 } = new threads.MessageChannel();
  const data: WatchData = { port: port2, plan, mustBeReached };
  Module.register(url.pathToFileURL(ownFile('dist/loader/first-import-hook.js')), { data, transferList: [port2] });
  port.on('message', tell).unref();
  return () => port.close();
}
