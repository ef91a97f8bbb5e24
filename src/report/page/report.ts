// The data of this page.
import { lazy, memoize } from '../../system/memo.js';
import { TEXT_KEYS } from './data.js';
import type { Report, Request, Tree } from './data.js';
import { labelsOf } from './labels.js';

export const report = JSON.parse(document.getElementById('data')!.textContent!) as Report;

export const requests = report.requests.map((each): Request => ({ ...each, error: report.texts[each.error ?? -1] }));

const labels = lazy(() => labelsOf(report.methods));

export function labelOf(method: number): string {
  return labels()[method]!;
}

/** `request`, unless the recording has only the calls of functions. */
export const rootNoun = report.summary.hasRequests ? 'request' : 'root call';

const unpack = memoize(async (pack: number): Promise<Record<string, Tree>> => {
  const bytes = Uint8Array.from(atob(report.packs[pack]!), (character) => character.charCodeAt(0));
  const json = await new Response(new Response(bytes).body!.pipeThrough(new DecompressionStream('gzip'))).text();
  return JSON.parse(json, (key, value) => (TEXT_KEYS.has(key) ? report.texts[value] : value));
});

export async function treeOf({ id, pack }: Request): Promise<Tree | undefined> {
  return pack === undefined ? undefined : (await unpack(pack))[id];
}

/** Whether it is a request that a server answered, and not the root call of a function. */
export function isServed({ method }: Request): boolean {
  return report.methods[method]!.kind === 'request';
}

export function startOf({ start }: Request): Date {
  return new Date(report.summary.start + start);
}
