// Follows an error further back than the recording does, with the help of the source.
import { type Failure, functionsAbove, isWait, type Step } from '../runs/run.js';
import type { RunContext } from './candidate.js';
import { linesStarting } from './wording.js';

const ERROR_PARAMETER = /^_?(e|err|error)$/;

export function isCatchCallback({ method }: Step): boolean {
  return /\$catch(\$\d+)?$/.test(method.name);
}

/** Whether a function has thrown its error in place of one that it caught. */
function wraps({ step }: Failure, caught: Failure, { sources }: RunContext): boolean {
  if (step.details) return false;
  const path = [caught.step, ...functionsAbove(caught.step)];
  if (isCatchCallback(step)) return path.includes(step.parent!);
  const callee = path.find(({ parent }) => parent === step);
  const code = sources.codeOf(step.method);
  if (!callee || !code) return false;
  const lines = linesStarting(callee, step.method, code);
  return code.rethrown.some(({ first, last }) => lines.length === 0 || lines.some((at) => at >= first && at <= last));
}

/** The first of a chain of errors, of which each wraps the one before. */
export function rootCauseOf(failure: Failure, context: RunContext): Failure {
  let cause = failure;
  while (cause.previous && wraps(cause, cause.previous, context)) cause = cause.previous;
  return cause;
}

/**
 * Nothing is recorded of an error that goes to a callback or rejects a plain function's promise.
 * It most likely comes from the last function before those that take an error as their first parameter.
 */
export function passerOf({ run, sources }: RunContext): Step | undefined {
  const steps = run.steps.filter(({ parent, start }) => parent && start <= run.start + run.duration);
  const takesError = (step: Step): boolean =>
    !step.details && (isCatchCallback(step) || ERROR_PARAMETER.test(sources.codeOf(step.method)?.parameters[0] ?? ''));
  const before = steps.slice(0, Math.max(steps.findLastIndex(takesError), 0));
  const last = before.findLast((step) => !takesError(step));
  if (!last || isWait(last)) return undefined;
  // A timer's callback stands for the function in which it is written.
  return functionsAbove(last).findLast(({ method }) => last.method.name.startsWith(`${method.name}$`)) ?? last;
}
