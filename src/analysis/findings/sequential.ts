// Several different slow waits, one after another, that might run together.
import { formatDuration } from '../../system/units.js';
import { loopsAround } from '../code/function-code.js';
import { mayStream } from '../runs/names.js';
import { callersOf, functionsAbove, groupBy, isWait, largest, type Place, type Step, sumOf } from '../runs/run.js';
import { type RunContext, isSignificant, type Candidate } from './candidate.js';
import { linesStarting, listed, named, nameOfStep } from './wording.js';

const MIN_WAIT_MS = 20;
const MIN_MS = 100;
/** Two waits are found only if they take this long together. */
const MIN_MS_OF_TWO = 160;
const OBVIOUS_MS = 300;
/** Where one wait takes more than this share, it is that one which is slow. */
const MAX_SHARE = 0.7;
const MAX_WAITS = 100;
/** Writes must keep their order, and a transaction has only one connection. */
const WRITE = /^(insert|update|delete|replace) /i;
const TRANSACTION = /^(begin|start transaction)([ ;]|$)/i;

/** A wait, as one of the functions above it sees it. */
interface Part {
  readonly wait: Step;
  readonly holder: Place;
  /** What the holder has called, unless only the stack tells of the holder. */
  readonly callee: Step | undefined;
}

function partsOf(wait: Step): Part[] {
  const callers = callersOf(wait);
  if (callers.length > 0) return callers.map((holder) => ({ wait, holder, callee: undefined }));
  const above = functionsAbove(wait);
  return above.map(({ method }, index) => ({ wait, holder: method, callee: above[index - 1] ?? wait }));
}

/** How many of its calls came one after another. */
function turnsOf({ calls, start, lastStart, own }: Step): number {
  return lastStart - start >= own / calls / 2 ? calls : 1;
}

function candidateOf(parts: readonly Part[], { sources, run }: RunContext): Candidate | undefined {
  const { holder } = parts[0]!;
  const code = sources.codeOf(holder);
  const calls = groupBy(parts, ({ callee, holder: { line } }) => callee ?? line);
  const isLooping = code?.awaits.some((line) => loopsAround(code, line).length > 0) ?? false;
  const hasFreeAwaits = (code?.freeAwaits.length ?? 0) > 1;
  // One wait that a loop repeats may be a retry.
  const turnsIn = (some: readonly Part[]): number => sumOf(some, ({ wait }) => (hasFreeAwaits ? turnsOf(wait) : 1));
  const count = sumOf([...calls.values()], (some) =>
    Math.min(turnsIn(some), some[0]!.callee?.calls ?? (isLooping ? Infinity : 1)),
  );
  const waits = parts.map(({ wait }) => wait);
  const time = sumOf(waits, ({ own }) => own);
  const longest = Math.max(...waits.map((wait) => wait.own / turnsOf(wait)));
  const mayRunTogether = code && code.awaits.length > 0 ? hasFreeAwaits || (isLooping && calls.size === 1) : count > 2;
  const size = { time, floor: count > 2 ? MIN_MS : MIN_MS_OF_TWO, obvious: OBVIOUS_MS };
  if (count < 2 || !mayRunTogether || longest > MAX_SHARE * time || !isSignificant(size, run)) return undefined;

  const starts = parts.flatMap(({ callee, holder: place }) => linesStarting(callee ?? waits[0]!, place, code));
  const awaited = code?.freeAwaits.filter((line) => starts.includes(line)) ?? [];
  const names = parts.map(({ wait, callee }) => nameOfStep(isWait(wait) || calls.size === 1 ? wait : (callee ?? wait)));
  const what = new Set(names).size > 1 ? listed([...new Set(names)]) : `${names[0]} ${count} times`;
  return {
    kind: 'sequential',
    place: holder,
    subject: [...new Set(waits.map(({ method }) => method.name))].join(', '),
    count,
    ...size,
    claim: `${named(holder)} waits for ${what}, one after another`,
    advice: `If none needs another's answer, start them together with \`Promise.all\`, which would take about ${formatDuration(longest)}.`,
    marks: awaited.length > 1 ? awaited : (code?.awaits ?? []),
  };
}

function overlap(a: Step, b: Step): boolean {
  const isNested = a === b || functionsAbove(a).includes(b) || functionsAbove(b).includes(a);
  // Of two steps with several calls, only the first and last moments are known.
  const isKnown = turnsOf(a) === 1 || turnsOf(b) === 1;
  return a.start < b.reach - 1 && b.start < a.reach - 1 && isKnown && !isNested;
}

function slowWaitsOf({ run, claimed }: RunContext): Step[] {
  const isRead = (step: Step): boolean =>
    isWait(step)
      ? step.details!.system !== 'sqlite' && !WRITE.test(step.method.name)
      : step.running >= 0 && !mayStream(run.name);
  const slow = run.steps.filter(
    (step) => step.own >= MIN_WAIT_MS * turnsOf(step) && step.parent && !claimed.has(step) && isRead(step),
  );
  if (slow.length > MAX_WAITS || (slow.length > 0 && run.steps.some(({ method }) => TRANSACTION.test(method.name))))
    return [];
  return slow.filter((step) => !slow.some((other) => overlap(step, other)));
}

export function findSequential(context: RunContext): Candidate[] {
  const groups = groupBy(slowWaitsOf(context).flatMap(partsOf), ({ holder }) => holder.name);
  const found = [...groups.values()].flatMap((parts) => {
    const candidate = candidateOf(parts, context);
    return candidate ? [{ parts, candidate }] : [];
  });
  // A helper that makes each of the waits sees them all too, but in a call each.
  const callsOf = ({ name }: Place): number =>
    sumOf(context.run.steps, ({ method, calls }) => (method.name === name ? calls : 0));
  const best = largest(found, ({ candidate }) => candidate.count / Math.max(callsOf(candidate.place!), 1));
  for (const { wait } of best?.parts ?? []) context.claimed.add(wait);
  return best ? [best.candidate] : [];
}
