// One query or outgoing call, many times in one request.
import { formatCount } from '../../system/units.js';
import { linesCalling, loopsAround } from '../code/function-code.js';
import { isOpenEnded, mayStream, serviceOf, simpleName } from '../runs/names.js';
import { callersOf, functionsAbove, groupBy, isWait, largest, type Place, type Step, sumOf } from '../runs/run.js';
import { blockingCallOf } from './blocking.js';
import { type RunContext, isSignificant, type Candidate } from './candidate.js';
import { isClientWork } from './cpu.js';
import { commonNames } from './similar-calls.js';
import { linesStarting, named, nameOfStep, onlyOne, quoted } from './wording.js';

export const MIN_CALLS = 5;
const MIN_MS = 40;
/** More calls need less time, down to this: they are worth a word even while the database is near and quick. */
const MIN_MS_OF_MANY = 5;
/** A function that waits for less has only let the event loop turn. */
const MIN_WAIT_MS = 0.5;
/** With its client's work, a loop costs at most this many times its waits. More work has another cause. */
const MAX_COST_FACTOR = 3;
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

/** The least time that so many queries or outgoing calls must take. */
export function floorOf(count: number): number {
  return Math.max((MIN_MS * MIN_CALLS) / count, MIN_MS_OF_MANY);
}

function isRepeated(step: Step, calls: number, { run }: RunContext): boolean {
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

/** Without the agent, the function with the loop may have no recorded call, and show only in samples. */
function sampledLoopOver({ method }: Step, { survey, sources }: RunContext): Place | undefined {
  const found = survey.sampledFunctions.filter((frame) => {
    const code = sources.codeOf(frame);
    return linesCalling(code, simpleName(method.name)).some((line) => loopsAround(code, line).length > 0);
  });
  return found.length === 1 ? found[0] : undefined;
}

function loopOf(step: Step, context: RunContext): Loop {
  const { sources } = context;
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
  const unrecorded = above || round.details ? undefined : sampledLoopOver(round, context);
  if (isUnrelated && !round.details) return { holder: unrecorded ?? round.method, round };
  return { holder: above ?? callers.at(-1), round };
}

export function adviceFor({ details, method }: Step): string {
  if (details?.system === 'redis') return 'Send the commands together, with `MGET` or a pipeline.';
  if ((details?.kind ?? serviceOf(method.name)) === 'http')
    return 'Ask for all the items in one call if the service allows it, or else cache the answers.';
  if (WRITE.test(method.name)) return 'Write all the rows with one statement.';
  return details
    ? 'Load them all with one query before the loop, with a join or `where id in (…)`.'
    : 'Load them all with one call before the loop.';
}

/** The time of a loop's waits, and of its client's work between them. */
function costOf(steps: readonly Step[], context: RunContext): number {
  const waited = sumOf(steps, timeOf);
  const works = context.run.work.filter((work) => isClientWork(work) && blockingCallOf(work, context) === undefined);
  const span = Math.max(...steps.map(({ reach }) => reach)) - Math.min(...steps.map(({ start }) => start));
  return Math.max(waited, Math.min(waited + sumOf(works, ({ time }) => time), MAX_COST_FACTOR * waited, span));
}

function candidateOf(
  steps: readonly Step[],
  { holder, round }: Loop,
  nameOf: (step: Step) => string,
  context: RunContext,
): Candidate {
  const statements = steps.filter(({ method }) => !TRANSACTION.test(method.name));
  const main = largest(statements.length > 0 ? statements : steps, timeOf)!;
  const subject = nameOf(main);
  const made = sumOf(steps, (step) => (nameOf(step) === subject ? step.calls : 0));
  const others = sumOf(steps, ({ calls }) => calls) - made;
  const code = context.sources.codeOf(holder);
  const lines = linesStarting(round.details ? main : round, holder, code);
  const starts = lines.filter((line) => loopsAround(code, line).length > 0);
  // The calls of a function such as `db.query` are one step, also those that stand outside the loop.
  const count = made - (main === round && !main.details && starts.length > 0 ? lines.length - starts.length : 0);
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
      : `${verb} ${subject === main.method.name ? nameOfStep(main) : quoted(subject)} ${formatCount(count)} times`;
  return {
    kind: 'n+1',
    place: holder,
    subject,
    count,
    time: costOf(steps, context),
    floor: main.details ? floorOf(count) : MIN_MS,
    obvious: 0,
    claim: `${named(holder)} ${what}${way}${beside}`,
    advice: adviceFor(main),
    marks: loop ? [loop.first, ...onlyOne(starts)] : holder?.isCallSite ? [holder.line] : [],
  };
}

export function findNPlusOne(context: RunContext): Candidate[] {
  const { run, claimed, sources } = context;
  const common = commonNames(run.steps, MIN_CALLS);
  const nameOf = (step: Step): string => common.get(step) ?? step.method.name;
  // One call has many steps if its path varies, or under recursion its stack.
  const isSplit = (step: Step): boolean => common.has(step) || step.details?.callers !== undefined;
  const totals = new Map<string, number>();
  for (const step of run.steps.filter(isSplit)) totals.set(nameOf(step), (totals.get(nameOf(step)) ?? 0) + step.calls);
  const callsOf = (step: Step): number => (isSplit(step) ? totals.get(nameOf(step))! : step.calls);
  const repeated = run.steps.filter((step) => isRepeated(step, callsOf(step), context) && !claimed.has(step));
  const loops = new Map(repeated.map((step) => [step, loopOf(step, context)]));
  return [...groupBy(repeated, (step) => loops.get(step)!.holder?.name).values()].flatMap((group) => {
    // What a function waits for beside its queries is most likely a part of them.
    const steps = group.some(isWait) ? group.filter(isWait) : group;
    const loop = loops.get(steps[0]!)!;
    const candidate = candidateOf(steps, loop, nameOf, context);
    const code = sources.codeOf(loop.holder);
    const isWrittenOut = code?.loops.length === 0 && (code.awaits.length >= candidate.count || common.has(steps[0]!));
    if (candidate.count < MIN_CALLS || isWrittenOut || !isSignificant(candidate, run)) return [];
    for (const step of group) claimed.add(step);
    return [candidate];
  });
}
