import { flowsOf } from '../pointcut/clauses.js';
import { JOIN_POINT_KINDS } from '../pointcut/model.js';
import type { Selector } from '../pointcut/selector.js';
import type { Pointcut } from '../pointcut/syntax.js';
import { listOf } from '../system/name-list.js';
import type { Listed } from './catalogue.js';
import { verdictOf } from './verdict.js';

/**
 * For a pointcut that matches nothing: what it, or the start of one of its control flows, would match with other
 * `joinPoints`, and what to write. `isArgument` if it is from the command line.
 */
export function hintOfOtherKinds(
  { pointcut, kinds }: Pick<Selector, 'pointcut' | 'kinds'>,
  all: readonly Listed[],
  isArgument: boolean = false,
): string[] {
  const others = JOIN_POINT_KINDS.filter((kind) => !kinds.includes(kind));

  function hintFor(subject: string, part: Pointcut): string[] | undefined {
    if (all.some(({ method }) => verdictOf({ pointcut: part, kinds }, method) !== 'never')) return undefined;
    const matches = all.filter(({ method }) => verdictOf({ pointcut: part, kinds: others }, method) !== 'never');
    const found = others.filter((kind) => matches.some(({ method }) => method.joinPoint === kind));
    if (found.length === 0) return undefined;
    const wanted = [...kinds, ...found];
    const key = isArgument
      ? `add --join-points ${wanted.join(',')}`
      : `give the entry "joinPoints": ${JSON.stringify(wanted).replaceAll(',', ', ')}`;
    const spelled = found.join() === 'constructor' ? `, or write execution(${matches[0]!.name}(..))` : '';
    return [
      `${subject} fits only ${found.map((kind) => `${kind}s`).join(' and ')}: ${listOf(matches.map(({ name }) => name))}`,
      `to select those, ${key}${spelled}`,
    ];
  }

  const ofFlows = (): (string[] | undefined)[] =>
    flowsOf(pointcut).map(({ inner }) => hintFor('its control flow', inner));
  return hintFor('it', pointcut) ?? ofFlows().find((hint) => hint !== undefined) ?? [];
}
