import { matchArguments, matchBean, matchTarget, matchTargetAnnotation } from './call-designators.js';
import type { Flow } from './clauses.js';
import { conditionsLast, matchCondition } from './condition.js';
import { matchExecution } from './execution.js';
import { compileGlob } from './glob.js';
import { all, any, holds, type Match, not } from './match.js';
import type { Method, Type, Values } from './model.js';
import { compileRegex } from './regex.js';
import { boundNames } from './resolve.js';
import type { Pointcut, TypeName } from './syntax.js';
import { fitsType } from './type-pattern.js';

/** What matching needs from the running program. */
export interface Environment extends Values {
  /** What the innermost two open calls that match a flow's inner pointcut have bound, innermost first. */
  framesOf(flow: Flow): readonly Record<string, unknown>[];
}

/** Matches a resolved pointcut against a method, deciding now all that does not depend on a call. */
export function matchMethod(pointcut: Pointcut, method: Method, environment: Environment): Match {
  const match = (inner: Pointcut): Match => matchMethod(inner, method, environment);
  switch (pointcut.kind) {
    case 'and':
      return all(conditionsLast(pointcut), match);
    case 'or':
      return any(pointcut.operands, match);
    case 'not':
      return not(match(pointcut.operand));
    case 'execution':
      return matchExecution(pointcut.method, method, environment);
    case 'within':
      return fitsType(pointcut.type, method.declaringType);
    case 'this':
    case 'target':
      return matchTarget(pointcut.value, method, environment);
    case 'args':
    case '@args':
      return matchArguments(pointcut.kind, pointcut.values, method, environment);
    case '@annotation':
      return includes(method.declaration().annotations(), pointcut.annotation);
    case '@within':
      return includes(method.declaringType.annotations(), pointcut.annotation);
    case '@this':
    case '@target':
      return matchTargetAnnotation(pointcut.annotation, method, environment);
    case 'cflow':
    case 'cflowbelow':
      return matchFlow(pointcut, match(pointcut.inner), environment);
    case 'bean':
      return matchBean(pointcut.name, method, environment);
    case 'file':
      return method.paths().some(compileGlob(pointcut.pattern));
    case 'regex':
      return compileRegex(pointcut.pattern)(`${method.declaringType.name}.${method.name}`);
    case 'if':
      return matchCondition(pointcut);
    case 'reference':
      throw new Error(`${pointcut.name}() must be resolved before it is matched`);
  }
}

function includes(annotations: readonly Type[], wanted: TypeName): boolean {
  return annotations.some((annotation) => fitsType(wanted, annotation));
}

/** A call enters its flows before any test runs, so `cflowbelow` passes over the frame that this call made. */
function matchFlow(flow: Flow, entersHere: Match, environment: Environment): Match {
  if (flow.kind === 'cflow' && entersHere === true) return true;
  const binds = boundNames(flow.inner).length > 0;
  return (call) => {
    const frames = environment.framesOf(flow);
    if (frames.length === 0) return false;
    const frame = frames[flow.kind === 'cflowbelow' && holds(entersHere, call) ? 1 : 0];
    if (frame && binds) Object.assign(call.bound, frame);
    return frame !== undefined;
  };
}
