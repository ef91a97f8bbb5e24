import { clausesOf } from './clauses.js';
import { matchExecution } from './execution.js';
import type { Match } from './match.js';
import { type Environment, matchMethod } from './matcher.js';
import type { JoinPointKind, Method } from './model.js';
import { ELLIPSIS, isAnyType, type MethodPattern, type Pointcut } from './syntax.js';

/** Which functions an entry wants, and how. It is plain data, so that a thread can be sent it. */
export interface Selector {
  readonly pointcut: Pointcut;
  /** The kinds of join point that the pointcut is asked about. */
  readonly kinds: readonly JoinPointKind[];
  /** Whether the entry needs a call's arguments or may change the call, which a probe cannot give it. */
  readonly needsValues: boolean;
}

/** The patterns such as `Cart.new(..)` by which a pointcut asks for constructors, whatever its entry's kinds. */
function constructorPatternsOf(pointcut: Pointcut): MethodPattern[] {
  if ('operands' in pointcut) return pointcut.operands.flatMap(constructorPatternsOf);
  return pointcut.kind === 'execution' && pointcut.method.isConstructor ? [pointcut.method] : [];
}

/** Whether it may select a function of this kind, or begin a control flow at one. */
export function asksAbout({ pointcut, kinds }: Pick<Selector, 'pointcut' | 'kinds'>, kind: JoinPointKind): boolean {
  const isForConstructors = (clause: Pointcut): boolean =>
    clause.kind === 'execution' && clause.method.isConstructor === true;
  return kinds.includes(kind) || (kind === 'constructor' && clausesOf(pointcut).some(isForConstructors));
}

/** As `matchMethod`, for a pointcut that is asked only about some kinds. */
export function matchKinds(
  pointcut: Pointcut,
  kinds: readonly JoinPointKind[],
  method: Method,
  environment: Environment,
): Match {
  const isAsked =
    (kinds.includes(method.joinPoint) && !method.isImplicit) ||
    (method.joinPoint === 'constructor' &&
      constructorPatternsOf(pointcut).some((pattern) => matchExecution(pattern, method, environment) !== false));
  return isAsked && matchMethod(pointcut, method, environment);
}

/** Whether a function may need a shell for it: for its entry, or because the pointcut may test each call. */
export function mayNeedShell({ pointcut, needsValues }: Selector): boolean {
  return needsValues || clausesOf(pointcut).some(mayTestCalls);
}

function mayTestCalls(clause: Pointcut): boolean {
  if (clause.kind !== 'execution') return /^(@?(this|target|args)|cflow(below)?|bean|if)$/.test(clause.kind);
  // Where a parameter has no declared type, its value decides.
  return clause.method.parameters.some((one) => one !== ELLIPSIS && !isAnyType(one.type));
}
