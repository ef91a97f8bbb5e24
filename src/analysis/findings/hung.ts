// A request that never ended, or that its client gave up on.
import { type FunctionCode, linesCalling, MATCHES } from '../code/function-code.js';
import { isOpenEnded } from '../runs/names.js';
import { waiterIn } from '../runs/run-builder.js';
import { isWait, largest, type Place, placeOf, type Step } from '../runs/run.js';
import type { RunContext, Candidate } from './candidate.js';
import { hasDiedOfError } from './error.js';
import { handlerOf } from './handler.js';
import { linesStarting, named, nameOfStep, onlyOne } from './wording.js';

/** How long nothing must have happened in it. Until then, it may only have been in flight when the recording ended. */
const MIN_SILENCE_MS = { abandoned: 250, unfinished: 500, inWait: 2000 };

function explain(
  stuck: Step | undefined,
  isOpen: boolean,
  place: Place | undefined,
  code: FunctionCode | undefined,
): { claim: string; advice: string; marks: readonly number[] } {
  if (!stuck) {
    const advice = 'Make sure that every path through it sends an answer or passes the request on.';
    return {
      claim: place ? `${named(place)} returns without an answer` : 'The request gets no answer',
      advice,
      marks: [],
    };
  }
  if (isWait(stuck)) {
    return {
      claim: `${named(place)} never gets an answer to ${nameOfStep(stuck)}`,
      advice:
        stuck.details!.kind === 'http'
          ? 'Give the call a timeout, and find out why that service does not answer.'
          : 'Look for a lock in the database, or for a connection that is never given back to the pool.',
      marks: onlyOne(linesStarting(stuck, place, code)),
    };
  }
  // A function that cannot await, and has not returned, is still on the thread.
  const spins =
    isOpen && code?.isAsync === false ? [...code.loops.map(({ first }) => first), ...linesCalling(code, MATCHES)] : [];
  if (spins.length > 0) {
    const advice = 'Look for a loop that never ends, or a regular expression that backtracks.';
    return { claim: `${named(place)} keeps the thread busy and never returns`, advice, marks: spins };
  }
  return {
    claim: `${named(place)} waits and never goes on`,
    advice:
      'Look for a promise that is never settled, or a lock or connection that is never given back, and add a timeout.',
    marks: onlyOne(code?.awaits ?? []),
  };
}

export function findHung(context: RunContext): Candidate[] {
  const { run, sources } = context;
  const { root, steps } = run;
  if (root?.details?.kind !== 'request' || root.details.status !== undefined || hasDiedOfError(run)) return [];
  // Work that came to its end after the client had gone was only slow.
  const open = steps.findLast((step) => step.parent && step.open > 0);
  if (!open && steps.some((step) => step.parent && step.reach > root.end && step.start < root.end)) return [];

  const handler = handlerOf(context);
  const above = open ?? handler;
  const waiter = above && !isWait(above) ? waiterIn(above) : above;
  const stuck = open || waiter !== handler ? waiter : undefined;
  const silence = root.end - (run.last?.time ?? root.start);
  const state = root.state !== 'unfinished' ? 'abandoned' : stuck && isWait(stuck) ? 'inWait' : 'unfinished';
  const isLongPoll = isOpenEnded(run.name) && !(stuck && isWait(stuck));
  if (silence < MIN_SILENCE_MS[state] || isLongPoll) return [];

  // Without the agent, the stack of its last query is all that tells where the request has got to.
  const latest = waiter ?? largest(steps.filter(isWait), ({ reach }) => reach);
  const place = latest && placeOf(latest);
  const code = sources.codeOf(place);
  const common = {
    kind: 'hung',
    place,
    subject: stuck?.method.name ?? 'no answer',
    count: 1,
    floor: 0,
    obvious: 0,
  } as const;
  const words = explain(stuck, stuck === open, place, code);
  if (!waiter && latest)
    words.claim = `${named(place)} gets its answer to ${nameOfStep(latest)}, and the request then stops`;
  return [{ ...common, time: run.duration, silence, ...words }];
}
