import type { Advice } from '../advice/aspect.js';
import type { Observing } from '../advice/observer.js';
import type { BuiltInName } from '../config/description.js';
import type { FrameFinder } from '../weaver/frames.js';
import type * as Diagnose from './diagnose/diagnose.js';
import type * as Log from './log/log.js';
import type * as Otel from './otel/otel.js';
import type * as Breaker from './policies/breaker.js';
import type * as Cache from './policies/cache.js';
import type * as Fault from './policies/fault.js';
import type * as Limit from './policies/limit.js';
import type * as Mock from './policies/mock.js';
import type * as Policies from './policies/policy.js';
import type * as Retry from './policies/retry.js';
import type * as Timeout from './policies/timeout.js';
import type * as Stats from './stats/stats.js';
import type * as Trace from './trace/trace.js';

/** What a built-in may ask about the app. */
export interface RunningApp {
  /** Where the app's own packages are looked for, nearest first. */
  readonly folders: readonly string[];
  readonly frameAt: FrameFinder;
}

export type Setting = Policies.Setting;

/** The options have been checked against the configuration's description. */
type Factory = (options: never, app: RunningApp, setting: Setting) => Observing | Advice;

function policy(define: Policies.PolicyFactory<never>): Factory {
  const { createPolicyAspect } = require('./policies/policy.js') as typeof Policies;
  return (_options, _app, setting) => createPolicyAspect(define, setting);
}

/** Each is loaded only when an entry uses it. */
export const BUILT_INS: Readonly<Record<BuiltInName, () => Factory>> = {
  log: () => (require('./log/log.js') as typeof Log).createLog,
  trace: () => (options, app) => (require('./trace/trace.js') as typeof Trace).createTrace(options, app),
  diagnose: () => (require('./diagnose/diagnose.js') as typeof Diagnose).createDiagnose,
  stats: () => (require('./stats/stats.js') as typeof Stats).createStats,
  otel: () => (require('./otel/otel.js') as typeof Otel).createOtel,
  retry: () => policy((require('./policies/retry.js') as typeof Retry).retry),
  timeout: () => policy((require('./policies/timeout.js') as typeof Timeout).timeout),
  breaker: () => policy((require('./policies/breaker.js') as typeof Breaker).breaker),
  limit: () => policy((require('./policies/limit.js') as typeof Limit).limit),
  cache: () => policy((require('./policies/cache.js') as typeof Cache).cache),
  fault: () => policy((require('./policies/fault.js') as typeof Fault).fault),
  mock: () => policy((require('./policies/mock.js') as typeof Mock).mock),
};
