// How near each pointcut has come to running, in any thread of the process.
import { isMarked, mark } from '../system/threads.js';
import { Progress } from '../weaver/rule.js';

export function progressNoter(pointcut: string): (progress: Progress) => void {
  let reached = Progress.Nothing;
  return (progress) => {
    if (progress > reached) mark(`${(reached = progress)} ${pointcut}`);
  };
}

export function progressOf(pointcut: string): Progress {
  const steps = [Progress.Matched, Progress.Refused, Progress.Possible];
  return steps.find((progress) => isMarked(`${progress} ${pointcut}`)) ?? Progress.Nothing;
}
