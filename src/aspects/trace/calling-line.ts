import url = require('node:url');
import { callSites } from '../../system/call-sites.js';
import { isOwnFile } from '../../system/own-files.js';

/** Enough to see past a driver and an ORM, and one for `callSites` itself. */
const FRAMES = 41;
const NOT_THE_APP = /^node:|[\\/]node_modules[\\/]/;

/** The innermost place on the stack that is in the app's own code. */
export function callingLine(): { file: string; line: number } | undefined {
  for (const frame of callSites(FRAMES)) {
    const address = frame.getFileName();
    if (!address || NOT_THE_APP.test(address)) continue;
    const file = address.startsWith('file:') ? url.fileURLToPath(address) : address;
    if (!isOwnFile(file)) return { file, line: frame.getLineNumber() ?? 0 };
  }
  return undefined;
}
