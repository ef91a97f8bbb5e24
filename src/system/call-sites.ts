import { withProperty } from './with-property.js';

const asTheyAre = (_: Error, frames: NodeJS.CallSite[]): NodeJS.CallSite[] => frames;

/** The innermost frames of the stack. The app's `prepareStackTrace` does not run. Where `Error` is frozen, there are none. */
export function callSites(count: number): NodeJS.CallSite[] {
  const frames: unknown = withProperty(Error, 'prepareStackTrace', asTheyAre, () =>
    withProperty(Error, 'stackTraceLimit', count, () => new Error().stack),
  );
  return Array.isArray(frames) ? frames : [];
}
