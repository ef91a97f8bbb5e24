// Keeps the engine's compiled form of a pack beside it, where it is as trustworthy as the pack itself.
import fs = require('node:fs');
import vm = require('node:vm');

// Taken now, so that the app's stubs cannot reach them.
const { accessSync, closeSync, existsSync, fsyncSync, openSync, readSync } = fs;
const { renameSync, statSync, unlinkSync, writeSync } = fs;
const { setTimeout } = globalThis;

/** By then the functions that a start needs have been compiled, and are saved too. */
const SAVE_AFTER_MS = 2000;

/** Runs work so that no advice on `node:fs` or `node:path` sees it. */
export type Quietly = <Result>(work: () => Result) => Result;

/** For each cache that is still to be written, the function that does so. */
const unsaved: (() => void)[] = [];

/** Runs an ASCII file that sets `exports` and requires nothing. Where no cache can be written, it only starts slower. */
export function runCached(file: string, quietly: Quietly): unknown {
  // The engine checks its own version and flags, but of the text only the length.
  const cache = `${file}.${process.version}-${process.arch}-${Math.floor(statSync(file).mtimeMs)}.cache`;
  const cachedData = attempt(() => (existsSync(cache) ? undamaged(readBytes(cache)) : undefined));
  const text = readBytes(file).toString('latin1');
  const script = new vm.Script(`(function (exports) {${text}\n})`, { filename: file, cachedData });
  const exports = {};
  (script.runInThisContext() as (exports: object) => void)(exports);
  if (!cachedData || script.cachedDataRejected) attempt(() => saveSoon(script, cache, quietly));
  return exports;
}

/** For a process that ends before the timer. */
export function saveCaches(): void {
  for (const saveOne of unsaved.splice(0)) attempt(saveOne);
}

/** `readFileSync` would go through the app's stubs of `openSync` and `readSync`. */
function readBytes(file: string): Buffer {
  const bytes = Buffer.allocUnsafe(statSync(file).size);
  const descriptor = openSync(file, 'r');
  try {
    for (let offset = 0, count = 0; offset < bytes.length; offset += count) {
      count = readSync(descriptor, bytes, offset, bytes.length - offset, offset);
      if (count === 0) return bytes.subarray(0, offset);
    }
    return bytes;
  } finally {
    closeSync(descriptor);
  }
}

/** The engine crashes on damaged code. A cache holds it twice, since a checksum would load `node:zlib` or `node:crypto`. */
function undamaged(bytes: Buffer): Buffer | undefined {
  const code = bytes.subarray(0, bytes.length >> 1);
  return code.equals(bytes.subarray(code.length)) ? code : undefined;
}

function saveSoon(script: vm.Script, cache: string, quietly: Quietly): void {
  accessSync(__dirname, fs.constants.W_OK);
  if (unsaved.length === 0) setTimeout(saveCaches, SAVE_AFTER_MS).unref();
  unsaved.push(() => quietly(() => save(script.createCachedData(), cache)));
}

/** Others must see all of it or nothing, also after a power cut. */
function save(code: Buffer, cache: string): void {
  const data = Buffer.concat([code, code]);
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
