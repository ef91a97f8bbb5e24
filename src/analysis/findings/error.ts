// Requests that fail, and where the error that ended them began.
import { parseError } from '../../recording/call-values.js';
import { linesCalling } from '../code/function-code.js';
import { isWait, placeOf, type Run } from '../runs/run.js';
import type { RunContext, Candidate } from './candidate.js';
import { isCatchCallback, passerOf, rootCauseOf } from './error-source.js';
import { handlerOf } from './handler.js';
import { linesStarting, named, nameOfStep, onlyOne, quoted } from './wording.js';

/** An error with nothing after it for longer has been caught, and so has not ended a request that never answered. */
const MAX_UNWIND_MS = 5;
const FIX_THE_CAUSE = 'Fix the cause, or answer with a 4xx if the request is at fault.';

/** Whether a run has got no answer because of an error. */
export function hasDiedOfError({ root, failure, last }: Run): boolean {
  if (!failure || root?.details?.status !== undefined) return false;
  return (
    failure.time <= root!.end &&
    (last?.time ?? 0) - failure.time < MAX_UNWIND_MS &&
    !(last && last.step.lastStart > failure.time)
  );
}

function textOf(error: string | undefined): string {
  const { name, message } = parseError(error);
  return message === '' ? name : `${name}: ${message}`;
}

export function findError(context: RunContext): Candidate[] {
  const { run, sources } = context;
  const { root, failure } = run;
  if (root?.details?.kind !== 'request') return [];
  const { status } = root.details;
  if (status === undefined ? !hasDiedOfError(run) : status < 500) return [];
  const common = { kind: 'error', count: 1, time: run.duration, floor: 0, obvious: 0 } as const;
  const ending = status === undefined ? 'the client gets no answer' : `the request ends with ${status}`;

  // The error that a `.catch` callback has got may be that of a promise, which is not recorded.
  const isFromPromise = failure && !failure.previous && isCatchCallback(failure.step);
  const refused = run.steps.findLast((step) => isWait(step) && (step.details!.status ?? 0) >= 500);
  const passer = isFromPromise || !(failure || refused) ? passerOf(context) : undefined;
  if (passer) {
    return [
      {
        ...common,
        place: passer.method,
        subject: failure ? textOf(failure.error) : `status ${status}`,
        claim: `${named(passer.method)} seems to pass an error to a callback or a promise, and ${ending}`,
        advice: FIX_THE_CAUSE,
        marks: onlyOne(linesCalling(sources.codeOf(passer.method), /Error$/)),
      },
    ];
  }

  if (failure) {
    const { step, error } = rootCauseOf(failure, context);
    const { name } = parseError(error);
    const subject = textOf(error);
    const wrapping =
      step === failure.step ? '' : `, which ${named(failure.step.method)} turns into ${quoted(textOf(failure.error))}`;
    const place = placeOf(step);
    const code = sources.codeOf(place);
    const what = isWait(step) ? `gets ${quoted(subject)} from ${nameOfStep(step)}` : `throws ${quoted(subject)}`;
    const isThrown = !/^(Type|Reference|Syntax)Error$/.test(name);
    return [
      {
        ...common,
        place,
        subject,
        claim: `${named(place)} ${what}${wrapping}, and ${ending}`,
        advice: status === undefined ? 'Catch the error and send an answer.' : FIX_THE_CAUSE,
        marks: onlyOne(isWait(step) ? linesStarting(step, place, code) : isThrown ? (code?.throws ?? []) : []),
      },
    ];
  }

  const place = refused ? placeOf(refused) : handlerOf(context)?.method;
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
