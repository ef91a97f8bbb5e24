import { lazy } from '../system/memo.js';
import type { Json } from './json.js';
import type * as Snapshot from './snapshot.js';

const snapshots = lazy(() => (require('./snapshot.js') as typeof Snapshot).createSnapshots([]));

/** The copy of a value that `log` would print: small, plain data with secrets masked. It runs none of the app's code. */
export function describe(value: unknown): Json {
  return snapshots().value(value);
}
