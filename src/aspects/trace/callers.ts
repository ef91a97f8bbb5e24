import Module = require('node:module');
import type { Caller } from '../../recording/details.js';
import { callSites, fileOfAddress, packageOfFile } from '../../system/call-sites.js';
import { withoutAdvice } from '../../system/guard.js';
import { isOwnFile } from '../../system/own-files.js';
import type { FrameFinder } from '../../weaver/frames.js';

/** Enough to see past a driver and an ORM, and one for `callSites` itself. */
const FRAMES = 41;
const MAX_CALLERS = 6;
const MAX_TEXT_LENGTH = 500;

/** For a file that the weaver does not have. Under tsx it runs as a single line, and Node has its source map. */
function originalPlace(site: NodeJS.CallSite, file: string, line: number, column: number): Omit<Caller, 'name'> {
  const entry = withoutAdvice(() => Module.findSourceMap(site.getFileName()!)?.findEntry(line - 1, column));
  if (!entry || !('originalSource' in entry) || !entry.originalSource) return { file, line };
  return { file: fileOfAddress(entry.originalSource), line: entry.originalLine + 1 };
}

/** Gives the function that finds the app's own places on the stack, innermost first. */
export function createCallerFinder(frameAt: FrameFinder | undefined): () => Caller[] {
  const known = new Map<string, Caller | undefined>();

  function describe(site: NodeJS.CallSite, file: string, line: number, column: number): Caller | undefined {
    if (file.startsWith('node:') || isOwnFile(file)) return undefined;
    const frame = withoutAdvice(() => frameAt?.(file, line, column));
    if ((frame ? frame.package : packageOfFile(file)) !== undefined) return undefined;
    const place = frame ? { file: frame.file, line: frame.positionLine } : originalPlace(site, file, line, column);
    return {
      name: (frame?.name ?? site.getFunctionName() ?? '(anonymous)').slice(0, MAX_TEXT_LENGTH),
      file: place.file.slice(-MAX_TEXT_LENGTH),
      line: place.line,
    };
  }

  function callerAt(site: NodeJS.CallSite): Caller | undefined {
    const [address, line, column] = [site.getFileName(), site.getLineNumber() ?? 0, (site.getColumnNumber() ?? 1) - 1];
    if (!address) return undefined;
    const key = `${line}:${column}:${address}`;
    if (!known.has(key)) known.set(key, describe(site, fileOfAddress(address), line, column));
    return known.get(key);
  }

  return () =>
    callSites(FRAMES)
      .flatMap((site) => callerAt(site) ?? [])
      .slice(0, MAX_CALLERS);
}
