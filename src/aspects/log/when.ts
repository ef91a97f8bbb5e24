// The log's option `when`: an expression that decides, at a call's end, whether it gets a line.
import type { Signature } from '../../advice/aspect.js';
import type { Call } from '../../pointcut/match.js';
import { CALL_NAMES, compileCondition, type Expression, OUTCOME_NAMES } from '../../system/expression.js';
import { createConditionWarning } from '../../values/condition-warning.js';

/** Whether a call that has ended gets a line. */
export type Verdict = (outcome: unknown, hasThrown: boolean, duration: number) => boolean;

export interface Filter {
  noteCall(call: Call): void;
  /** For the call that was just noted. */
  begin(signature: Signature): Verdict;
}

const UNKNOWN_CALL: Call = { target: undefined, args: [], bound: {} };

export function createFilter(expression: string, redact: readonly string[]): Filter {
  const warn = createConditionWarning(`the log's condition ${expression}`, redact);
  let holds: Expression<boolean> | undefined;
  let noted = UNKNOWN_CALL;

  return {
    noteCall: (call) => void (noted = call),
    begin(signature) {
      const { target, bound } = noted;
      const args = noted.args.slice();
      noted = UNKNOWN_CALL;
      return (outcome, hasThrown, duration) => {
        const [result, error] = hasThrown ? [undefined, outcome] : [outcome, undefined];
        try {
          // Every call of an entry binds the same names.
          holds ??= compileCondition(expression, [...CALL_NAMES, ...OUTCOME_NAMES, ...Object.keys(bound)]);
          return holds({ args, target, signature, result, error, duration, ...bound });
        } catch (thrown) {
          warn(thrown, { signature, args });
          return false;
        }
      };
    },
  };
}
