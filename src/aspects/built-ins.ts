import type { Advice } from '../advice/aspect.js';
import type { Observing } from '../advice/observer.js';
import type { BuiltInName } from '../config/description.js';
import type { Entry } from '../config/entry.js';
import type { TypePattern } from '../pointcut/syntax.js';
import type { FrameFinder } from '../weaver/frames.js';
import type * as Diagnose from './diagnose/diagnose.js';
import type * as Log from './log/log.js';
import type * as Otel from './otel/otel.js';
import type * as Stats from './stats/stats.js';
import type * as Trace from './trace/trace.js';

/** What a built-in may ask about the app. */
export interface RunningApp {
  /** Where the app's own packages are looked for, nearest first. */
  readonly folders: readonly string[];
  readonly frameAt: FrameFinder;
}

/** What a policy needs besides its options. */
export interface Setting {
  readonly entry: Entry;
  /** Compiles a type pattern into a test of what was thrown. */
  errorFilter(pattern: TypePattern): (error: unknown) => boolean;
}

/** The options have been checked against the configuration's description. */
type Factory = (options: never, app: RunningApp, setting?: Setting) => Observing | Advice;

/** Each is loaded only when an entry uses it. */
export const BUILT_INS: Readonly<Record<BuiltInName, () => Factory>> = {
  log: () => (require('./log/log.js') as typeof Log).createLog,
  trace: () => (options, app) => (require('./trace/trace.js') as typeof Trace).createTrace(options, app),
  diagnose: () => (require('./diagnose/diagnose.js') as typeof Diagnose).createDiagnose,
  stats: () => (require('./stats/stats.js') as typeof Stats).createStats,
  otel: () => (require('./otel/otel.js') as typeof Otel).createOtel,
};
