import type { Step } from '../runs/run.js';
import type { RunContext } from './candidate.js';

const ANSWERS = /^_?(res|resp|response|reply|ctx|c|next|done)$/;

/** The function that had the request last, and so was to answer it or to pass it on. */
export function handlerOf({ run, sources }: RunContext): Step | undefined {
  const functions = run.steps.filter(({ details, start }) => !details && start <= run.start + run.duration);
  const takesAnswer = ({ method }: Step): boolean =>
    sources.codeOf(method)?.parameters.some((name) => ANSWERS.test(name)) ?? false;
  return functions.findLast(takesAnswer) ?? functions.findLast(({ parent }) => parent?.details);
}
