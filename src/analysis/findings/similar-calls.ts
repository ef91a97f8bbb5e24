// A route's name has `:id` only for what looks like an id, so a loop over `/users/ann`, `/users/bob` has many names.
import { groupBy, largest, type Step } from '../runs/run.js';

/** The name with each part of its path in turn as `:id`. */
function patternsOf(name: string): string[] {
  const parts = name.split('/');
  return parts.slice(1).map((_, index) => parts.with(index + 1, ':id').join('/'));
}

/** A common name for each outgoing call whose path differs in one part from those of `least` made at the same place. */
export function commonNames(steps: readonly Step[], least: number): Map<Step, string> {
  const names = new Map<Step, string>();
  const calls = steps.filter(({ details }) => details?.kind === 'http');
  const placeKeyOf = ({ parent, details }: Step): string => `${parent?.index} ${JSON.stringify(details!.callers)}`;
  for (const group of calls.length < least ? [] : groupBy(calls, placeKeyOf).values()) {
    const spellings = group.flatMap((step) => patternsOf(step.method.name).map((pattern) => ({ step, pattern })));
    const byPattern = groupBy(spellings, ({ pattern }) => pattern);
    const similar = largest(byPattern.values(), ({ length }) => length) ?? [];
    if (similar.length >= least) for (const { step, pattern } of similar) names.set(step, pattern);
  }
  return names;
}
