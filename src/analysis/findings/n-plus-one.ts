// One query or outgoing call, many times in one request.
import { formatCount } from '../../system/units.js';
import { loopsAround } from '../code/function-code.js';
import { isOpenEnded, mayStream, serviceOf } from '../runs/names.js';
import { callersOf, functionsAbove, groupBy, isWait, largest, type Place, type Step, sumOf } from '../runs/run.js';
import { type Inquiry, isWorthSaying, type Suspect } from './suspect.js';
import { linesStarting, named, nameOfStep, onlyOne } from './wording.js';

const MIN_CALLS = 5;
const MIN_MS = 40;
/** So many calls are worth a word even while the database is near and quick. */
const MANY_CALLS = 20;
const MIN_MS_OF_MANY = 10;
/** A function that waits for less has only let the event loop turn. */
const MIN_WAIT_MS = 0.5;
const TRANSACTION = /^(begin|commit|rollback|start transaction|savepoint|release)\b/i;
/** The end of the name of an `async` callback that is written for a loop. */
const LOOP_BODY = /(?<=[^.])\$(flatMap|map|forEach)(\$\d+)?$/;
const WRITE = /^(insert|update|delete|replace|upsert|h?set|post|put|patch)\b/i;

interface Loop {
  readonly holder: Place | undefined;
  /** The step that the loop makes once a round. */
  readonly round: Step;
}

const timeOf = (step: Step): number => (isWait(step) ? step.time : step.own);

function isRepeated(step: Step, calls: number, { run }: Inquiry): boolean {
  const { details, own, method, start, lastStart, total } = step;
  if (calls < MIN_CALLS || details?.kind === 'request') return false;
  // A server's own client is not its work for anybody, and neither is a timer's.
  if (run.isBackground && details?.kind !== 'query') return false;
  // Commands that overlap are a pipeline, which takes one round trip.
  if (details?.system === 'redis') return total < 2 * (step.reach - start);
  if (details) return true;
  const isSerial = lastStart - start >= own / 2;
  if (isOpenEnded(run.name) || own < MIN_WAIT_MS * (isSerial ? calls : 1)) return false;
  // Without running times, waiting cannot be told from work. A function that sets its own timer again only keeps time.
  return (
    serviceOf(method.name) !== undefined || (step.running >= 0 && !step.isRecursive && isSerial && !mayStream(run.name))
  );
}

function loopOf(step: Step, { sources }: Inquiry): Loop {
  const callers = callersOf(step);
  const isInLoop = (caller: Place): boolean => loopsAround(sources.codeOf(caller), caller.line).length > 0;
  const recurs = (caller: Place, index: number): boolean =>
    callers.slice(index + 1).some(({ name, line }) => name === caller.name && line !== caller.line);
  const looping = callers.find(isInLoop) ?? callers.find(recurs);
  if (looping) return { holder: { ...looping, name: looping.name.replace(LOOP_BODY, '') }, round: step };

  let round = step;
  while (round.parent && !round.parent.details && round.parent.calls >= MIN_CALLS) round = round.parent;
  const above = functionsAbove(round)[0]?.method;
  if (round.isRecursive) return { holder: round.method, round };
  // A library may run the loop, as GraphQL does with a resolver. The function above then has no part in it.
  const code = sources.codeOf(above);
  const isUnrelated = !above || (code?.loops.length === 0 && linesStarting(round, above, code).length === 0);
  if (isUnrelated && !round.details) return { holder: round.method, round };
  return { holder: above ?? callers.at(-1), round };
}

function adviceFor({ details, method }: Step): string {
  if (details?.system === 'redis') return 'Send the commands together, with `MGET` or a pipeline.';
  if ((details?.kind ?? serviceOf(method.name)) === 'http')
    return 'Ask for all the items in one call if the service allows it, or else cache the answers.';
  if (WRITE.test(method.name)) return 'Write all the rows with one statement.';
  return details
    ? 'Load them all with one query before the loop, with a join or `where id in (…)`.'
    : 'Load them all with one call before the loop.';
}

function suspectOf(steps: readonly Step[], { holder, round }: Loop, inquiry: Inquiry): Suspect {
  const statements = steps.filter(({ method }) => !TRANSACTION.test(method.name));
  const main = largest(statements.length > 0 ? statements : steps, timeOf)!;
  const count = sumOf(
    steps.filter(({ method }) => method.name === main.method.name),
    ({ calls }) => calls,
  );
  const others = sumOf(steps, ({ calls }) => calls) - count;
  const code = inquiry.sources.codeOf(holder);
  const starts = linesStarting(round.details ? main : round, holder, code).filter(
    (line) => loopsAround(code, line).length > 0,
  );
  const loop = code && (starts.length > 0 ? loopsAround(code, starts[0]!).at(-1) : code.loops[0]);
  const verb = main.details?.kind === 'query' ? 'runs' : 'calls';
  const through = functionsAbove(main).findLast(
    ({ calls, method }) => calls >= MIN_CALLS && !method.name.startsWith(holder?.name ?? ' '),
  );
  const way = through ? `, through ${named(through.method)}` : '';
  const beside =
    others > 0
      ? `, with ${formatCount(others)} other ${main.details?.kind === 'query' ? 'queries' : 'calls'} beside it`
      : '';
  const what =
    main.method === holder
      ? `is called ${formatCount(count)} times and waits each time`
      : `${verb} ${nameOfStep(main)} ${formatCount(count)} times`;
  return {
    kind: 'n+1',
    place: holder,
    subject: main.method.name,
    count,
    time: sumOf(steps, timeOf),
    floor: count >= MANY_CALLS && main.details ? MIN_MS_OF_MANY : MIN_MS,
    plain: 0,
    claim: `${named(holder)} ${what}${way}${beside}`,
    advice: adviceFor(main),
    marks: loop ? [loop.first, ...onlyOne(starts)] : holder?.isCallSite ? [holder.line] : [],
  };
}

export function findNPlusOne(inquiry: Inquiry): Suspect[] {
  const { run, claimed, sources } = inquiry;
  // Under recursion, one query has many stacks, and so many steps.
  const stacked = groupBy(
    run.steps.filter(({ details }) => details?.callers),
    ({ method }) => method.name,
  );
  const callsOf = (step: Step): number =>
    step.details?.callers ? sumOf(stacked.get(step.method.name)!, ({ calls }) => calls) : step.calls;
  const repeated = run.steps.filter((step) => isRepeated(step, callsOf(step), inquiry) && !claimed.has(step));
  const loops = new Map(repeated.map((step) => [step, loopOf(step, inquiry)]));
  return [...groupBy(repeated, (step) => loops.get(step)!.holder?.name).values()].flatMap((group) => {
    // What a function waits for beside its queries is most likely a part of them.
    const steps = group.some(isWait) ? group.filter(isWait) : group;
    const loop = loops.get(steps[0]!)!;
    const suspect = suspectOf(steps, loop, inquiry);
    const code = sources.codeOf(loop.holder);
    const isWrittenOut = code?.loops.length === 0 && code.awaits.length >= suspect.count;
    if (suspect.count < MIN_CALLS || isWrittenOut || !isWorthSaying(suspect, run)) return [];
    for (const step of group) claimed.add(step);
    return [suspect];
  });
}
