// Keeps the engine's compiled form of a pack beside it, where it is as trustworthy as the pack itself.
import fs = require('node:fs');
import vm = require('node:vm');

// Taken now, so that the app's stubs cannot reach them.
const { accessSync, closeSync, existsSync, fsyncSync, openSync, readFileSync } = fs;
const { renameSync, statSync, unlinkSync, writeSync } = fs;
const { setTimeout } = globalThis;

/** By then the functions that a start needs have been compiled, and are saved too. */
const SAVE_AFTER_MS = 2000;

/** Runs work so that no advice on `node:fs` or `node:path` sees it. */
export type Quietly = <Result>(work: () => Result) => Result;

const unsaved = new Map<string, vm.Script>();

/** Runs an ASCII file that sets `exports` and requires nothing. Where no cache can be written, it only starts slower. */
export function runCached(file: string, quietly: Quietly): unknown {
  // The engine checks its own version and flags, but of the text only the length.
  const cache = `${file}.${process.version}-${process.arch}-${Math.floor(statSync(file).mtimeMs)}.cache`;
  const cachedData = attempt(() => (existsSync(cache) ? readFileSync(cache) : undefined));
  const script = new vm.Script(`(function (exports) {${readFileSync(file, 'latin1')}\n})`, {
    filename: file,
    cachedData,
  });
  const exports = {};
  (script.runInThisContext() as (exports: object) => void)(exports);
  if (!cachedData || script.cachedDataRejected) attempt(() => saveSoon(script, cache, quietly));
  return exports;
}

function saveSoon(script: vm.Script, cache: string, quietly: Quietly): void {
  accessSync(__dirname, fs.constants.W_OK);
  const saveAll = (): void => {
    process.off('exit', saveAll);
    for (const [file, one] of unsaved) attempt(() => quietly(() => save(one.createCachedData(), file)));
    unsaved.clear();
  };
  if (unsaved.size === 0) {
    process.on('exit', saveAll);
    setTimeout(saveAll, SAVE_AFTER_MS).unref();
  }
  unsaved.set(cache, script);
}

/** Others must see all of it or nothing, also after a power cut. */
function save(data: Buffer, cache: string): void {
  const draft = `${cache}.${process.pid}.cache`;
  const descriptor = openSync(draft, 'wx');
  const isWhole = attempt(() => writeSync(descriptor, data) === data.length && fsyncSync(descriptor) === undefined);
  closeSync(descriptor);
  if (isWhole) renameSync(draft, cache);
  else unlinkSync(draft);
}

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
