// One query or outgoing call that takes much of a request.
import { counted } from '../../system/units.js';
import { linesCalling } from '../code/function-code.js';
import { isOpenEnded, serviceOf, simpleName } from '../runs/names.js';
import { callersOf, functionsAbove, isWait, type Place, placeOf, type Step } from '../runs/run.js';
import { type RunContext, isSignificant, type Candidate } from './candidate.js';
import { linesStarting, named, nameOfStep, onlyOne } from './wording.js';

/** A first outgoing call includes the set-up of its connection, which a query's time leaves out. */
const LIMITS = {
  query: { floor: 75, obvious: 250 },
  http: { floor: 100, obvious: 400 },
  function: { floor: 150, obvious: 500 },
};
const MANY_ROWS = 1000;
/** A function of such a name passes on what its caller has asked for. */
const PASSES_ON = /^(query|execute|exec|run|raw|request|send|call|fetch|fetchJson|getJson|get|post|all)$/i;
/** A password's hash is slow on purpose, and runs on another thread. */
const HASHES = /(^|\.)(hash|compare|verify|scrypt|pbkdf2)\w*$/;
const WAITS_ON_PURPOSE = /^(B[LRZ]\w*(POP|MOVE)\w*|XREAD\w*|WAIT|LISTEN) /;

/** The function that knows what is asked for: that above a helper such as `db.query`. */
function askerOf(step: Step, { sources }: RunContext): { place: Place | undefined; callee: Step | undefined } {
  const places = step.details?.callers
    ? callersOf(step)
    : [...(step.details ? [] : [step]), ...functionsAbove(step)].map(({ method }) => method);
  const [nearest, next] = places;
  const isHelper = nearest && next && PASSES_ON.test(simpleName(nearest.name));
  const isCalledByName = isHelper && linesCalling(sources.codeOf(next), simpleName(nearest.name)).length > 0;
  if (!isCalledByName) return { place: placeOf(step), callee: isWait(step) ? step : undefined };
  return { place: next, callee: step.details ? step.parent : step };
}

function adviceFor({ details }: Step, kind: 'query' | 'http'): string {
  if (kind === 'http') return 'Cache its answer, or make the call outside the request, and give it a timeout.';
  if (!details) return 'Find out why it waits so long, or cache its result.';
  if ((details.rows ?? 0) >= MANY_ROWS) return 'Fetch fewer rows: filter, page or add up in the database.';
  if (details.system === 'redis') return 'Use a command that touches fewer keys, or smaller values.';
  return 'Have the database explain it, and look for a missing index or a lock.';
}

/** What a function that waits seems to stand for. It is no query where the run's real ones are recorded. */
function guessedKindOf({ method }: Step, { run, sources }: RunContext): 'query' | 'http' | undefined {
  if (isOpenEnded(run.name) || run.isNested) return undefined;
  const kind = serviceOf(method.name);
  if (kind === undefined || (kind === 'query' && run.queries > 0)) return undefined;
  return linesCalling(sources.codeOf(method), HASHES).length > 0 ? undefined : kind;
}

/** How much longer a wait takes than the longest one beside it, which is all that a faster answer would save. */
function leadOf(step: Step, { run }: RunContext): number {
  const overlapWith = ({ start, reach }: Step): number => Math.min(reach, step.reach) - Math.max(start, step.start);
  const beside = run.steps.filter((other) => other !== step && other.calls === 1 && isWait(other) === isWait(step));
  const others = beside.filter((other) => other.own > 0 && (isWait(other) || other.parent === step.parent));
  return step.reach - step.start - Math.max(0, ...others.map(overlapWith));
}

function candidateOf(step: Step, context: RunContext): Candidate | undefined {
  const { details, method, calls, own } = step;
  const kind = details ? details.kind : guessedKindOf(step, context);
  if (kind === undefined || kind === 'request' || WAITS_ON_PURPOSE.test(method.name)) return undefined;
  const size = { time: own, ...LIMITS[details ? kind : 'function'] };
  if (own / calls < size.floor / 2 || !isSignificant(size, context.run)) return undefined;
  if (own < size.obvious && leadOf(step, context) < size.floor) return undefined;
  const { place, callee } = askerOf(step, context);
  const code = context.sources.codeOf(place);
  const times = calls > 1 ? ` ${calls} times` : '';
  const rows = (details?.rows ?? 0) >= MANY_ROWS ? ` for ${counted(details!.rows!, 'row')}` : '';
  const what = kind === 'query' && details ? 'runs' : 'waits for';
  return {
    kind: kind === 'query' ? 'slow-query' : 'slow-http',
    place,
    subject: method.name,
    count: calls,
    ...size,
    claim: callee
      ? `${named(place)} ${what} ${nameOfStep(step)}${times}${rows}`
      : `${named(place)} waits for something that is not recorded${times}`,
    advice: adviceFor(step, kind),
    marks: onlyOne(callee ? linesStarting(callee, place, code) : (code?.awaits ?? [])),
  };
}

export function findSlowWaits(context: RunContext): Candidate[] {
  const { run, claimed } = context;
  return run.steps.flatMap((step) =>
    step.own < LIMITS.query.floor || claimed.has(step) ? [] : (candidateOf(step, context) ?? []),
  );
}
