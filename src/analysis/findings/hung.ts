// A request that never ended, or that its client gave up on.
import { waiterIn } from '../runs/run-builder.js';
import { isWait, placeOf, type Step } from '../runs/run.js';
import { hasDiedOfError } from './error.js';
import { handlerOf } from './handler.js';
import type { Inquiry, Suspect } from './suspect.js';
import { linesStarting, named, nameOfStep, onlyOne } from './wording.js';

/** How long nothing must have happened in it. Until then, it may only have been in flight when the recording ended. */
const MIN_SILENCE_MS = { abandoned: 250, unfinished: 1000, inWait: 2000 };

function adviceFor(step: Step | undefined): string {
  if (!step) return 'Make sure that every path through it sends an answer or passes the request on.';
  if (step.details?.kind === 'http') return 'Give the call a timeout, and find out why that service does not answer.';
  if (step.details) return 'Look for a lock in the database, or for a connection that is never given back to the pool.';
  return 'Look for a promise that is never settled, or a lock or connection that is never given back, and add a timeout.';
}

export function findHung(inquiry: Inquiry): Suspect[] {
  const { run, sources } = inquiry;
  const { root, steps } = run;
  if (root?.details?.kind !== 'request' || root.details.status !== undefined || hasDiedOfError(run)) return [];
  // Work that came to its end after the client had gone was only slow.
  const open = steps.findLast((step) => step.parent && step.open > 0);
  if (!open && steps.some((step) => step.parent && step.reach > root.end && step.start < root.end)) return [];

  const handler = handlerOf(inquiry);
  const above = open ?? handler;
  const waiter = above && !isWait(above) ? waiterIn(above) : above;
  const stuck = open || waiter !== handler ? waiter : undefined;
  const silence = root.end - (run.last?.time ?? root.start);
  const state = root.state !== 'unfinished' ? 'abandoned' : stuck && isWait(stuck) ? 'inWait' : 'unfinished';
  if (silence < MIN_SILENCE_MS[state]) return [];

  const place = waiter && placeOf(waiter);
  const code = sources.codeOf(place);
  const what = !stuck
    ? 'returns without an answer'
    : isWait(stuck)
      ? `never gets an answer to ${nameOfStep(stuck)}`
      : 'waits and never goes on';
  return [
    {
      kind: 'hung',
      place,
      subject: stuck?.method.name ?? 'no answer',
      count: 1,
      time: run.duration,
      floor: 0,
      plain: 0,
      silence,
      claim: place || stuck ? `${named(place)} ${what}` : 'The request gets no answer',
      advice: adviceFor(stuck),
      marks: onlyOne(stuck && isWait(stuck) ? linesStarting(stuck, place, code) : (code?.awaits ?? [])),
    },
  ];
}
