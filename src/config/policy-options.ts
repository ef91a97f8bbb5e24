import { MAX_TIMER_MS } from '../system/clock.js';
import { CALL_NAMES } from '../system/expression.js';
import { milliseconds, type ObjectShape, type Shape } from './shape.js';

function timerDelay(description: string): Shape & { type: 'number' } {
  return { ...milliseconds(description), maximum: MAX_TIMER_MS };
}

function policy(keys: ObjectShape['keys']): ObjectShape {
  const description = 'The name of an annotation whose first argument overrides these options for its method.';
  return { type: 'object', keys: { ...keys, annotation: { type: 'string', description } } };
}

const ON: Shape = { type: 'string', description: 'A type pattern for the errors that count. Without it, all do.' };

/** The options of the built-ins that change a call. A lone value in an annotation stands for the first of each. */
export const POLICY_OPTIONS = {
  retry: policy({
    attempts: { type: 'integer', minimum: 1, maximum: 500, default: 3, description: 'The most calls in all.' },
    delay: { ...timerDelay('The wait before the second call'), default: 0 },
    multiplier: { type: 'number', minimum: 1, default: 1, description: 'Each wait is this many times the last.' },
    maxDelay: timerDelay('The longest wait'),
    jitter: { ...timerDelay('The most by which chance makes a wait longer or shorter'), default: 0 },
    on: ON,
  }),
  timeout: policy({
    after: { ...timerDelay('How long a call may take'), minimum: 1 },
  }),
  breaker: policy({
    failures: { type: 'integer', minimum: 1, default: 5, description: 'How many failures in a row open the breaker.' },
    openFor: { ...timerDelay('How long calls are refused before one is tried'), default: 30_000 },
    on: ON,
  }),
  limit: policy({
    concurrency: { type: 'integer', minimum: 1, description: 'How many calls of a method may run at once.' },
    queue: { type: 'integer', minimum: 0, default: 10_000, description: 'How many more may wait; the rest fail.' },
  }),
  cache: policy({
    ttl: { ...milliseconds('How long a result is kept'), default: 60_000 },
    max: { type: 'integer', minimum: 1, default: 1000, description: 'The most results to keep for a method.' },
    key: {
      type: 'string',
      expressionOver: CALL_NAMES,
      description: 'An expression that tells calls apart, in place of instance and arguments.',
    },
  }),
  fault: policy({
    rate: { type: 'number', minimum: 0, maximum: 1, default: 1, description: 'The share of calls to disturb.' },
    delay: timerDelay('How long to hold a call back'),
    error: { type: 'string', description: 'The message of the error that a call fails with.' },
  }),
  mock: policy({
    returns: { type: 'any', description: 'The result of each call.' },
    throws: {
      type: 'any',
      description: "The error of each call: its message, or an object of the error's properties.",
    },
    record: { type: 'string', isPath: true, description: 'The file to add the real answers to.' },
    replay: { type: 'string', isPath: true, description: 'The file of recorded answers to give.' },
    key: {
      type: 'string',
      expressionOver: CALL_NAMES,
      description: 'An expression that tells recorded calls apart, in place of the arguments.',
    },
  }),
};

/** By the name of each error's class, which a type pattern may use. */
export const POLICY_ERROR_CODES = {
  TimeoutError: 'HEDDLE_TIMEOUT',
  BreakerOpenError: 'HEDDLE_BREAKER_OPEN',
  QueueFullError: 'HEDDLE_QUEUE_FULL',
  InjectedError: 'HEDDLE_INJECTED',
  MissingAnswerError: 'HEDDLE_MISSING_ANSWER',
  PolicyError: 'HEDDLE_POLICY',
};
