// The flags that `run` and `attach` share, which set the options of `--log`, `--trace` and `--stats`.
import type { AspectName } from '../attach/protocol.js';
import { parseConfiguration } from '../config/configuration.js';
import { Fault } from '../config/fault.js';
import { CONFIGURATION_NAME } from '../config/find.js';
import { MAX_TIMER_MS } from '../system/clock.js';
import { UsageError } from '../system/failure.js';
import { durationFlag } from './arguments.js';
import type { Flag, Invocation } from './command.js';

export const ASPECT_FLAGS: Readonly<Record<string, Flag>> = {
  'slower-than': { value: 'TIME', help: 'only lines and trees of calls that took this long' },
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
  values: ['trace'],
  every: ['stats'],
};

export function checkCompanions(invocation: Invocation, more: Companions = {}): void {
  for (const [flag, aspects] of Object.entries({ ...COMPANIONS, ...more })) {
    if (!invocation.has(flag) || aspects.some(invocation.has)) continue;
    throw new UsageError(`--${flag} goes with ${aspects.map((name) => `--${name}`).join(' or ')}`);
  }
}

/** A duration that a timer can wait for. */
export function timerFlag(invocation: Invocation, flag: string): number | undefined {
  const time = durationFlag(invocation, flag);
  if (time === undefined || (time >= 1 && time <= MAX_TIMER_MS)) return time;
  throw new UsageError(`--${flag} must be between a millisecond and 24 days`);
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
