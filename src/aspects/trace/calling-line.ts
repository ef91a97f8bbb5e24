import url = require('node:url');
import { isOwnFile } from '../../system/own-files.js';
import { withProperty } from '../../system/with-property.js';

/** Enough to see past a driver and an ORM. */
const FRAMES = 40;
const NOT_THE_APP = /^node:|[\\/]node_modules[\\/]/;

const asTheyAre = (_: Error, frames: NodeJS.CallSite[]): NodeJS.CallSite[] => frames;

/** The innermost place on the stack that is in the app's own code. The app's `prepareStackTrace` does not run. */
export function callingLine(): { file: string; line: number } | undefined {
  const frames: unknown = withProperty(Error, 'prepareStackTrace', asTheyAre, () =>
    withProperty(Error, 'stackTraceLimit', FRAMES, () => new Error().stack),
  );
  for (const frame of Array.isArray(frames) ? (frames as NodeJS.CallSite[]) : []) {
    const address = frame.getFileName();
    if (!address || NOT_THE_APP.test(address)) continue;
    const file = address.startsWith('file:') ? url.fileURLToPath(address) : address;
    if (!isOwnFile(file)) return { file, line: frame.getLineNumber() ?? 0 };
  }
  return undefined;
}
