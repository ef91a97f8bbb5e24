import url = require('node:url');
import { withProperty } from './with-property.js';

const asTheyAre = (_: Error, frames: NodeJS.CallSite[]): NodeJS.CallSite[] => frames;

/** The innermost frames of the stack. The app's `prepareStackTrace` does not run. Where `Error` is frozen, there are none. */
export function callSites(count: number): NodeJS.CallSite[] {
  const frames: unknown = withProperty(Error, 'prepareStackTrace', asTheyAre, () =>
    withProperty(Error, 'stackTraceLimit', count, () => new Error().stack),
  );
  return Array.isArray(frames) ? frames : [];
}

/** The engine names an ES module by its URL, and in a profile every file. */
export function fileOfAddress(address: string): string {
  try {
    return address.startsWith('file:') ? url.fileURLToPath(address) : address;
  } catch {
    return address;
  }
}

/** The name of the installed package that holds a file. */
export function packageOfFile(file: string): string | undefined {
  return /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file.replaceAll('\\', '/'))?.[1];
}
