import { formatJson } from '../../values/format.js';
import { createSnapshots } from '../../values/snapshot.js';
import type { TracedCall } from './traced-call.js';

/** Gives a call's values as masked JSON. */
export interface ValueRecorder {
  args(call: TracedCall, args: readonly unknown[]): string;
  result(call: TracedCall, result: unknown): string | undefined;
  error(call: TracedCall, error: unknown): string;
}

export function createValueRecorder(redact: readonly string[]): ValueRecorder {
  const snapshots = createSnapshots(redact);

  return {
    args(call, args) {
      const key = { signature: call.signature!, args };
      const json = formatJson(snapshots.args(key));
      key.args = [];
      call.snapshotKey = key;
      return json;
    },
    result: (call, result) =>
      result === undefined ? undefined : formatJson(snapshots.value(result, call.snapshotKey)),
    error: (call, error) => formatJson({ ...snapshots.error(error, call.snapshotKey) }),
  };
}
