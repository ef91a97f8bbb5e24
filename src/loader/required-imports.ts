// On Node 20, no hook sees the static imports beneath a `require()` of an ES module. Node reads them with the
// `fs.readFileSync` that it finds when it first needs one, so for that moment it is shown another.
import fs = require('node:fs');
import url = require('node:url');
import { ownFile } from '../system/own-files.js';
import type { Transform } from './load-result.js';

/** Tells whether it worked: under `--import`, Node has taken its function before the agent starts. */
export function hookRequiredImports(transform: Transform): boolean {
  const previous = fs.readFileSync;
  let isTaken = false;
  function readFileSync(...args: Parameters<typeof previous>): string | Buffer {
    const content = previous(...args);
    const [address] = args;
    if (!(address instanceof URL) || !/\.m?js$|\/[^/.]+$/.test(address.pathname)) return content;
    isTaken = true;
    const text = content.toString();
    const code = transform(url.fileURLToPath(address), text);
    return code === text ? content : Buffer.from(code);
  }
  fs.readFileSync = readFileSync as typeof previous;
  try {
    require(ownFile('dist/loader/probe.mjs'));
  } catch {
    // Requiring ES modules is switched off, so there is nothing to miss.
    return true;
  } finally {
    fs.readFileSync = previous;
  }
  return isTaken;
}
