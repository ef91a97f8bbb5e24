// What the weaver's own matcher says of a method, clause by clause.
import { EXECUTION_PARTS, type ExecutionPart, matchExecutionPart } from '../pointcut/execution.js';
import type { Match } from '../pointcut/match.js';
import { type Environment, matchMethod } from '../pointcut/matcher.js';
import { printPointcut } from '../pointcut/print.js';
import { matchKinds, type Selector } from '../pointcut/selector.js';
import type { MethodPattern, Pointcut } from '../pointcut/syntax.js';
import { fitsType, lineageOf } from '../pointcut/type-pattern.js';
import { concealed } from '../system/concealed.js';
import type { SourceMethod } from '../weaver/program.js';
import { MethodSignature } from '../weaver/signature.js';

/** `runtime` where each call's values or control flow decide. */
export type Verdict = 'always' | 'never' | 'runtime';

export interface Clause {
  readonly text: string;
  readonly verdict: Verdict;
  /** For a clause that fails, the fact about the method that it fails on. */
  readonly cause: string | undefined;
  readonly clauses: readonly Clause[];
}

/** Only a per-call test would ask, and none is run. */
const NO_VALUES: Environment = {
  typeOf: () => undefined,
  everyElement: () => false,
  exportedNamesOf: () => [],
  framesOf: () => [],
};

const JUNCTIONS = { and: 'all of', or: 'any of', not: 'not' } as const;

type PointcutAndKinds = Pick<Selector, 'pointcut' | 'kinds'>;

export function verdictOf({ pointcut, kinds }: PointcutAndKinds, method: SourceMethod): Verdict {
  return verdictFor(matchKinds(pointcut, kinds, method, NO_VALUES));
}

function verdictFor(match: Match): Verdict {
  return typeof match === 'function' ? 'runtime' : match ? 'always' : 'never';
}

/** A function that the pointcut fits, but is not asked about, fails a further clause. */
export function reasonsOf(selector: PointcutAndKinds, method: SourceMethod): Clause {
  const clause = clauseOf(selector.pointcut, method);
  if (clause.verdict === verdictOf(selector, method)) return clause;
  const cause = method.isImplicit
    ? 'the constructor is not written, so only execution(Type.new(..)) selects it'
    : `add "${method.joinPoint}" to it`;
  const kinds: Clause = {
    text: `"joinPoints": ${JSON.stringify(selector.kinds)}`,
    verdict: 'never',
    cause,
    clauses: [],
  };
  return { text: JUNCTIONS.and, verdict: 'never', cause: undefined, clauses: [clause, kinds] };
}

function clauseOf(pointcut: Pointcut, method: SourceMethod): Clause {
  const verdict = verdictFor(matchMethod(pointcut, method, NO_VALUES));
  if ('operands' in pointcut || 'operand' in pointcut) {
    const inner = 'operands' in pointcut ? pointcut.operands : [pointcut.operand];
    return {
      text: JUNCTIONS[pointcut.kind],
      verdict,
      cause: undefined,
      clauses: inner.map((one) => clauseOf(one, method)),
    };
  }
  const cause = verdict === 'never' ? causeOfFailure(pointcut, method) : undefined;
  return { text: concealed(printPointcut(pointcut)), verdict, cause, clauses: [] };
}

function causeOfFailure(pointcut: Pointcut, method: SourceMethod): string | undefined {
  const { declaringType, kind } = method;
  const hasNoTarget =
    kind === 'static' || kind === 'function'
      ? `a ${kind === 'static' ? 'static method' : "module's function"} has no target`
      : undefined;
  switch (pointcut.kind) {
    case 'execution': {
      const part = EXECUTION_PARTS.find((one) => matchExecutionPart(one, pointcut.method, method, NO_VALUES) === false);
      return part && causeOfPart(part, pointcut.method, method);
    }
    case 'within':
      return `it is defined in ${declaringType.name}`;
    case '@annotation':
      return `its annotations are: ${namesOf(method.declaration().annotations())}`;
    case '@within':
      return `its class's annotations are: ${namesOf(declaringType.annotations())}`;
    case 'file':
      return `its file is ${method.paths().join(', built from ')}`;
    case 'regex':
      return `the whole of ${declaringType.name}.${method.name} must match`;
    case 'bean':
      return hasNoTarget ?? `no class or exported instance of that name has it`;
    default:
      return hasNoTarget;
  }
}

function causeOfPart(part: ExecutionPart, pattern: MethodPattern, method: SourceMethod): string {
  const signature = new MethodSignature(method);
  switch (part) {
    case 'name':
      return `its name is ${method.name}`;
    case 'signature': {
      const { declaringType } = pattern;
      const fits = !declaringType || [...lineageOf(method.declaringType)].some((type) => fitsType(declaringType, type));
      return fits ? `its signature is ${signature.toString()}` : `its type is ${method.declaringType.name}`;
    }
    case 'modifiers':
      return `it is ${signature.modifiers.join(' ')}`;
    case 'annotations':
      return `its annotations are: ${namesOf(method.declaration().annotations())}`;
    case 'throws': {
      const thrown = method.declaration().throws.map(({ text }) => text);
      return `it declares that it throws: ${thrown.join(', ') || 'nothing'}`;
    }
  }
}

function namesOf(types: readonly { readonly name: string }[]): string {
  return types.map(({ name }) => name).join(', ') || 'none';
}
