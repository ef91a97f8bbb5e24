import { flowsOf } from '../pointcut/clauses.js';
import { JOIN_POINT_KINDS, type JoinPointKind, simpleNameOf } from '../pointcut/model.js';
import type { Selector } from '../pointcut/selector.js';
import type { Pointcut } from '../pointcut/syntax.js';
import { listOf } from '../system/name-list.js';
import { annotationsWantedBy } from './annotations.js';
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
    const key = isArgument ? `add --join-points ${wanted.join(',')}` : keyFor(wanted);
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

/**
 * For a required entry: the accessors and closures that have an annotation which it asks for, and which its
 * `joinPoints` leave out, and what to write. A closure that may yet become a method is not among them.
 */
export function hintOfPassedOver({ pointcut, kinds }: Selector, all: readonly Listed[]): string[] {
  const wanted = annotationsWantedBy(pointcut);
  const others = (['closure', 'accessor'] as const).filter((kind) => !kinds.includes(kind));
  const missed = (wanted.length === 0 ? [] : all).filter(
    ({ method }) =>
      !method.row.isStorable &&
      verdictOf({ pointcut, kinds: others }, method) !== 'never' &&
      method
        .declaration()
        .annotations()
        .some(({ name }) => wanted.includes(simpleNameOf(name))),
  );
  if (missed.length === 0) return [];
  const found = others.filter((kind) => missed.some(({ method }) => method.joinPoint === kind));
  return [
    `this entry does not select ${listOf(missed.map(({ name }) => name))} in spite of the annotation, since it is not asked about ${found.map((kind) => `${kind}s`).join(' and ')}`,
    `to select those, ${keyFor([...kinds, ...found])}`,
  ];
}

function keyFor(kinds: readonly JoinPointKind[]): string {
  return `give the entry "joinPoints": ${JSON.stringify(kinds).replaceAll(',', ', ')}`;
}
