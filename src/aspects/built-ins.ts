import type { Observing } from '../advice/observer.js';
import type { BuiltInName } from '../config/description.js';
import type * as Log from './log/log.js';
import type * as Otel from './otel/otel.js';
import type * as Stats from './stats/stats.js';
import type * as Trace from './trace/trace.js';

/** The options have been checked against the configuration's description. */
type Factory = (options: never, appFolders: readonly string[]) => Observing;

/** Each is loaded only when an entry uses it. */
export const BUILT_INS: Readonly<Record<BuiltInName, () => Factory>> = {
  log: () => (require('./log/log.js') as typeof Log).createLog,
  trace: () => (require('./trace/trace.js') as typeof Trace).createTrace,
  stats: () => (require('./stats/stats.js') as typeof Stats).createStats,
  otel: () => (require('./otel/otel.js') as typeof Otel).createOtel,
};
