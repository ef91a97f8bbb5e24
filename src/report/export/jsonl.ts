import { valuesOf } from '../../recording/call-values.js';
import { fieldsOf } from '../../recording/details.js';
import { readThread } from '../../recording/reader.js';
import { printable } from '../../system/messages.js';
import { roundDuration } from '../../system/units.js';
import type { ExportFormat } from './format.js';
import { placesIn } from './method-places.js';

/** A line for each call, in the order in which they ended. */
export const jsonl: ExportFormat = {
  passes: 2,
  write(recording, write) {
    for (const thread of recording.threads) {
      const places = placesIn(recording, thread);
      readThread(recording, thread, {
        end(call) {
          const hasEnded = call.state !== 'unfinished';
          const { args, result, error } = valuesOf(call);
          const { file, line: fileLine } = places.of(call.method);
          const line = {
            id: `${thread.name}-${call.id}`,
            parent: call.parentId === 0 ? null : `${thread.name}-${call.parentId}`,
            kind: call.details?.kind ?? 'call',
            name: call.method.name,
            file: file || undefined,
            line: fileLine || undefined,
            ...fieldsOf(call.details),
            start: call.origin + call.start,
            duration: hasEnded ? roundDuration(call.end - call.start) : null,
            self: hasEnded ? roundDuration(call.self) : null,
            running: call.running >= 0 ? roundDuration(call.running) : null,
            endsLater: call.later,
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
