import type { Condition, Pointcut } from './syntax.js';

/** A `cflow` or `cflowbelow` clause. Its identity names the flow. */
export type Flow = Extract<Pointcut, { kind: 'cflow' | 'cflowbelow' }>;

/** Every clause of a pointcut, each after those inside it. */
export function clausesOf(pointcut: Pointcut): Pointcut[] {
  if ('operands' in pointcut) return [...pointcut.operands.flatMap(clausesOf), pointcut];
  if ('operand' in pointcut) return [...clausesOf(pointcut.operand), pointcut];
  return 'inner' in pointcut ? [...clausesOf(pointcut.inner), pointcut] : [pointcut];
}

export function flowsOf(pointcut: Pointcut): Flow[] {
  return clausesOf(pointcut).filter((clause) => 'inner' in clause);
}

export function conditionsOf(pointcut: Pointcut): Condition[] {
  return clausesOf(pointcut).filter((clause) => clause.kind === 'if');
}
