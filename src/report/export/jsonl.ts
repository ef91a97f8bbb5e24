import { valuesOf } from '../../recording/call-values.js';
import { readThread } from '../../recording/reader.js';
import { printable } from '../../system/messages.js';
import { roundDuration } from '../../system/units.js';
import type { ExportFormat } from './format.js';

/** A line for each call, in the order in which they ended. */
export const jsonl: ExportFormat = {
  passes: 1,
  write(recording, write) {
    for (const thread of recording.threads) {
      readThread(recording, thread, {
        end(call) {
          const hasEnded = call.state !== 'unfinished';
          const { args, result, error } = valuesOf(call);
          const line = {
            id: `${thread.name}-${call.id}`,
            parent: call.parentId === 0 ? null : `${thread.name}-${call.parentId}`,
            name: call.method.name,
            start: call.origin + call.start,
            duration: hasEnded ? roundDuration(call.end - call.start) : null,
            self: hasEnded ? roundDuration(call.self) : null,
            pid: thread.pid,
            thread: thread.thread,
            args,
            result,
            error,
          };
          write(`${printable(JSON.stringify(line))}\n`);
        },
      });
    }
  },
};
