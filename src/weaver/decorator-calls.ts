// The values with which the decorators of each edited file have been called.
import type { Site } from '../instrument/sites.js';
import type { SourceFile } from '../source/source-file.js';

/** A factory may make its class any number of times. Past this many, their values count as differing. */
export const MAX_RUNS = 32;

/** By the offset of a decorator's first argument, the values of each time that it has run. */
export type DecoratorCalls = ReadonlyMap<number, readonly (readonly unknown[])[]>;

const byFile = new WeakMap<SourceFile, Map<number, (readonly unknown[])[]>>();

export function noteDecoratorCall(source: SourceFile, site: Site & { kind: 'annotation' }, values: unknown[]): void {
  if (!byFile.has(source)) byFile.set(source, new Map());
  const calls = byFile.get(source)!;
  const runs = calls.get(site.at) ?? [];
  // The list is changed in place, since signatures hold it.
  if (!site.repeats) runs.length = 0;
  const isKnown = runs[0]?.length === values.length && runs[0].every((value, index) => value === values[index]);
  if (!isKnown && runs.length < MAX_RUNS) runs.push(Object.freeze(values));
  calls.set(site.at, runs);
}

export function decoratorCallsIn(source: SourceFile): DecoratorCalls {
  return byFile.get(source) ?? new Map();
}

/** The values may hold all that their module has made. */
export function releaseDecoratorCalls(source: SourceFile): void {
  for (const runs of byFile.get(source)?.values() ?? []) runs.length = 0;
}
