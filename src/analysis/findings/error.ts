// Requests that fail, and where the error that ended them began.
import { parseError } from '../../recording/call-values.js';
import { isWait, placeOf, type Run } from '../runs/run.js';
import { handlerOf } from './handler.js';
import type { Inquiry, Suspect } from './suspect.js';
import { linesStarting, named, nameOfStep, onlyOne, quoted } from './wording.js';

/** An error with nothing after it for longer has been caught, and so has not ended a request that never answered. */
const MAX_UNWIND_MS = 5;

/** Whether a run has got no answer because of an error. */
export function hasDiedOfError({ root, failure, last }: Run): boolean {
  if (!failure || root?.details?.status !== undefined) return false;
  return (
    failure.time <= root!.end &&
    (last?.time ?? 0) - failure.time < MAX_UNWIND_MS &&
    !(last && last.step.lastStart > failure.time)
  );
}

export function findError(inquiry: Inquiry): Suspect[] {
  const { run, sources } = inquiry;
  const { root, failure } = run;
  if (root?.details?.kind !== 'request') return [];
  const { status } = root.details;
  if (status === undefined ? !hasDiedOfError(run) : status < 500) return [];
  const common = { kind: 'error', count: 1, time: run.duration, floor: 0, plain: 0 } as const;
  const ending = status === undefined ? 'the client gets no answer' : `the request ends with ${status}`;

  if (failure) {
    const { step } = failure;
    const { name, message } = parseError(failure.error);
    const subject = message === '' ? name : `${name}: ${message}`;
    const place = placeOf(step);
    const code = sources.codeOf(place);
    const what = isWait(step) ? `gets ${quoted(subject)} from ${nameOfStep(step)}` : `throws ${quoted(subject)}`;
    const isThrown = !/^(Type|Reference|Syntax)Error$/.test(name);
    return [
      {
        ...common,
        place,
        subject,
        claim: `${named(place)} ${what}, and ${ending}`,
        advice:
          status === undefined
            ? 'Catch the error and send an answer.'
            : 'Fix the cause, or answer with a 4xx if the request is at fault.',
        marks: onlyOne(isWait(step) ? linesStarting(step, place, code) : isThrown ? (code?.throws ?? []) : []),
      },
    ];
  }

  const refused = run.steps.findLast((step) => isWait(step) && (step.details!.status ?? 0) >= 500);
  const place = refused ? placeOf(refused) : handlerOf(inquiry)?.method;
  return [
    {
      ...common,
      place,
      subject: refused ? `status ${refused.details!.status} from ${refused.method.name}` : `status ${status}`,
      claim: refused
        ? `${named(place)} gets ${refused.details!.status} from ${nameOfStep(refused)}, and ${ending}`
        : `${named(place, 'The app')} answers with ${status}, and no recorded function has thrown`,
      advice: refused
        ? 'Find out why that service fails, and decide what to answer without it.'
        : 'Look for an error that it catches itself, or for where it sets that status.',
      marks: refused ? onlyOne(linesStarting(refused, place, sources.codeOf(place))) : [],
    },
  ];
}
