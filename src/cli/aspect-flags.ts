// The flags that `run` and `attach` share, which set the options of `--log`, `--trace` and `--stats`.
import type { AspectName } from '../attach/protocol.js';
import { parseConfiguration } from '../config/configuration.js';
import { excerpt, Fault } from '../config/fault.js';
import { CONFIGURATION_NAME } from '../config/find.js';
import { checkPointcutArgument, pointcutOf } from '../config/pointcut-argument.js';
import { printPointcut } from '../pointcut/print.js';
import { CALL_NAMES, mistakeIn, namesUsedIn, OUTCOME_NAMES } from '../system/expression.js';
import { UsageError } from '../system/failure.js';
import { durationFlag, shareFlag, timerFlag } from './arguments.js';
import type { Flag, Invocation } from './command.js';

export const ASPECT_FLAGS: Readonly<Record<string, Flag>> = {
  'slower-than': { value: 'TIME', help: 'only lines and trees of calls that took this long' },
  when: {
    value: 'EXPR',
    help: "only calls for which this holds, such as 'args[0] === 42'; with --log also result, error, duration",
  },
  stack: { help: 'show who made each logged call' },
  budget: { value: 'SHARE', help: "the most of the app's time that trees and timings may take, such as 5%" },
  values: { help: 'show arguments and results in trees' },
  redact: { value: 'NAME', help: 'mask this key or parameter too' },
  every: { value: 'TIME', help: 'also print the table this often' },
  dependency: { value: 'NAME', help: 'weave this package too' },
};

/** Flags that mean something only beside one of these. */
type Companions = Readonly<Record<string, readonly AspectName[]>>;

const COMPANIONS: Companions = {
  'slower-than': ['log', 'trace'],
  redact: ['log', 'trace'],
  when: ['log', 'trace', 'stats'],
  stack: ['log'],
  budget: ['trace', 'stats'],
  values: ['trace'],
  every: ['stats'],
};

export function checkCompanions(invocation: Invocation, more: Companions = {}): void {
  for (const [flag, aspects] of Object.entries({ ...COMPANIONS, ...more })) {
    if (!invocation.has(flag) || aspects.some(invocation.has)) continue;
    throw new UsageError(`--${flag} goes with ${aspects.map((name) => `--${name}`).join(' or ')}`);
  }
}

/** The options that these flags give each built-in. They are plain data. */
export function aspectOptionsOf(invocation: Invocation): Record<AspectName, Record<string, unknown>> {
  const shared = { slowerThan: durationFlag(invocation, 'slower-than'), redact: invocation.all('redact') };
  const [when, budget] = [whenFlag(invocation), shareFlag(invocation, 'budget')];
  return {
    log: { ...shared, when, stack: invocation.has('stack') },
    trace: {
      ...shared,
      budget,
      print: true,
      requests: true,
      onlyMatching: when !== undefined,
      values: invocation.has('values'),
    },
    stats: { budget, every: timerFlag(invocation, 'every') },
  };
}

/**
 * The pointcut that the values of `--log`, `--trace` or `--stats` mean together. Under `--when`, `--stats` counts the
 * calls that fit, and `--trace` shows those with all that they lead to.
 */
export function aspectPointcutOf(invocation: Invocation, aspect: AspectName): string {
  // A mistake in a flag should show before anything starts. Named pointcuts are found later, in the configuration.
  for (const text of invocation.all(aspect)) checkPointcutArgument(text, `--${aspect}`);
  const pointcuts = invocation.all(aspect).map(pointcutOf);
  const pointcut = pointcuts.length === 1 ? pointcuts[0]! : pointcuts.map((one) => `(${one})`).join(' || ');
  const expression = whenFlag(invocation);
  if (expression === undefined || aspect === 'log') return pointcut;
  const [late] = namesUsedIn(expression, OUTCOME_NAMES);
  if (late !== undefined) {
    const hint = late === 'duration' && aspect === 'trace' ? 'use --slower-than' : 'use --log';
    throw new UsageError(`--${aspect} chooses a call when it begins, so --when cannot read "${late}"`, hint);
  }
  const fitting = `(${pointcut}) && ${printPointcut({ kind: 'if', expression, at: 0 })}`;
  return aspect === 'stats' ? fitting : `(${pointcut}) && cflow(${fitting})`;
}

function whenFlag(invocation: Invocation): string | undefined {
  const all = invocation.all('when');
  for (const text of all) {
    const mistake = mistakeIn(text, [...CALL_NAMES, ...OUTCOME_NAMES]);
    if (mistake) throw new UsageError(`--when: ${mistake.message}`, ...excerpt(text, mistake.at), mistake.hint);
  }
  return all.length > 1 ? all.map((text) => `(${text})`).join(' && ') : all[0];
}

/** The values of `--dependency`, checked and spelled as those of a configuration are. */
export function dependencyFlags(invocation: Invocation): readonly string[] {
  const dependencies = invocation.all('dependency');
  if (dependencies.length === 0) return [];
  try {
    return parseConfiguration(JSON.stringify({ dependencies }), CONFIGURATION_NAME).scope.dependencies;
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    throw new UsageError(error.message.replace(/^.*?:\d+:\d+:/, '--dependency:'), ...error.details);
  }
}
