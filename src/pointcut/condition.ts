// The designator `if("…")`, which asks a JavaScript expression about each call.
import { CALL_NAMES, compileCondition, mistakeIn, namesUsedIn } from '../system/expression.js';
import { conditionsOf } from './clauses.js';
import type { CallTest } from './match.js';
import { type Condition, type Pointcut, PointcutError, type ValuePattern } from './syntax.js';

/** Checks the expression. `known` says what each of the entry's and the named pointcut's names stands for. */
export function resolveCondition(condition: Condition, known: ReadonlyMap<string, ValuePattern>): Condition {
  const { expression, at } = condition;
  const mistake = mistakeIn(expression, [...CALL_NAMES, ...known.keys()]);
  if (mistake) throw new PointcutError(mistake.message, at + 1 + mistake.at, mistake.hint);
  const names = namesUsedIn(expression, [...known.keys()]).map((own) => {
    const { kind, name } = known.get(own)!;
    if (kind === 'binding') return [own, name] as const;
    throw new PointcutError(
      `"${own}" has no value here, since it is given "${name}", which is not bound`,
      at,
      `add "${name}" to argNames`,
    );
  });
  return { ...condition, names };
}

const tests = new WeakMap<Condition, CallTest>();

/** One test serves every method. */
export function matchCondition(condition: Condition): CallTest {
  if (!tests.has(condition)) tests.set(condition, compileTest(condition));
  return tests.get(condition)!;
}

function compileTest({ expression, names = [] }: Condition): CallTest {
  const holds = compileCondition(expression, [...CALL_NAMES, ...names.map(([own]) => own)]);
  return ({ args, target, signature, bound }) => {
    // With a copy, `args.pop()` cannot change the call.
    const values: Record<string, unknown> = { args: args.slice(), target, signature };
    for (const [own, name] of names) values[own] = bound[name];
    return holds(values);
  };
}

type Junction = Extract<Pointcut, { operands: unknown }>;

const orders = new WeakMap<Junction, readonly Pointcut[]>();

/** The operands of an `&&`. As in AspectJ a condition comes last, when types are tested and names are bound. */
export function conditionsLast(junction: Junction): readonly Pointcut[] {
  let order = orders.get(junction);
  if (!order) {
    const operands = junction.operands.flatMap((one) => (one.kind === 'and' ? conditionsLast(one) : one));
    const asking = new Set(operands.filter((one) => conditionsOf(one).length > 0));
    orders.set(junction, (order = [...operands.filter((one) => !asking.has(one)), ...asking]));
  }
  return order;
}
