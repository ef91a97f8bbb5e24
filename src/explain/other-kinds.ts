import { JOIN_POINT_KINDS } from '../pointcut/model.js';
import type { Selector } from '../pointcut/selector.js';
import { listOf } from '../system/name-list.js';
import type { Listed } from './catalogue.js';
import { verdictOf } from './verdict.js';

/** For an entry that matches nothing: what it would match with other `joinPoints`, and the key to write. */
export function hintOfOtherKinds(
  { pointcut, kinds }: Pick<Selector, 'pointcut' | 'kinds'>,
  all: readonly Listed[],
): string[] {
  const others = JOIN_POINT_KINDS.filter((kind) => !kinds.includes(kind));
  const matches = all.filter(({ method }) => verdictOf({ pointcut, kinds: others }, method) !== 'never');
  const found = others.filter((kind) => matches.some(({ method }) => method.joinPoint === kind));
  if (found.length === 0) return [];
  return [
    `it fits only ${found.map((kind) => `${kind}s`).join(' and ')}: ${listOf(matches.map(({ name }) => name))}`,
    `to select those, give the entry "joinPoints": ${JSON.stringify([...kinds, ...found]).replaceAll(',', ', ')}`,
  ];
}
