import { basename } from 'node:path';
import { CallSet } from '../../recording/call-table.js';
import { valuesOf } from '../../recording/call-values.js';
import type { RecordedCall } from '../../recording/call.js';
import { fieldsOf } from '../../recording/details.js';
import { readThread } from '../../recording/reader.js';
import type { Recording, Thread } from '../../recording/recording.js';
import { printable } from '../../system/messages.js';
import { roundDuration } from '../../system/units.js';
import type { ExportFormat } from './format.js';
import { MethodPlaces } from './method-places.js';
import { Tracks } from './tracks.js';
import type { Track } from './tracks.js';

interface Output {
  emit(event: object): void;
  /** The epoch milliseconds of `ts` 0. Microseconds since 1970 would leave a double no room for fractions. */
  readonly zero: number;
  /** The next unused `tid`. */
  tid: number;
}

/** `outliving` are the calls that are still running when their parent ends. */
function lookAhead(recording: Recording, thread: Thread): { outliving: CallSet; places: MethodPlaces } {
  const outliving = new CallSet();
  const places = new MethodPlaces();
  readThread(recording, thread, {
    end(call) {
      const { id, parent } = call;
      places.add(call);
      if (parent !== undefined && parent.state !== 'running') outliving.add(id);
    },
  });
  return { outliving, places };
}

function detailsOf(call: RecordedCall, places: MethodPlaces): object {
  const { id, parentId, method, state } = call;
  const { file, line } = places.of(method);
  const source = file === '' ? undefined : line > 0 ? `${file}:${line}` : file;
  const running = call.running >= 0 ? roundDuration(call.running) : undefined;
  const unfinished = state === 'unfinished' || undefined;
  return {
    id,
    parent: parentId || null,
    source,
    running,
    endsLater: call.later,
    kind: call.details?.kind,
    ...fieldsOf(call.details),
    ...valuesOf(call),
    unfinished,
  };
}

function writeThread(recording: Recording, thread: Thread, output: Output): void {
  const { pid } = thread;
  const { outliving, places } = lookAhead(recording, thread);
  const tracks = new Tracks();
  const running = new Map<number, { track: Track; start: number }>();
  const offset = (thread.parts[0]!.header.origin - output.zero) * 1e6;
  const firstTid = output.tid;

  function nameTrack(number: number): void {
    const name = `${thread.thread === 0 ? 'main' : `worker ${thread.thread}`}${number === 0 ? '' : ` (${number + 1})`}`;
    output.emit({ name: 'thread_name', cat: '__metadata', ph: 'M', ts: 0, pid, tid: output.tid++, args: { name } });
  }

  const name = basename(thread.script) || 'node';
  if (thread.thread === 0) {
    output.emit({ name: 'process_name', cat: '__metadata', ph: 'M', ts: 0, pid, tid: firstTid, args: { name } });
  }
  readThread(recording, thread, {
    begin(call) {
      const track = tracks.enter(call, outliving.has(call.id) ? undefined : running.get(call.parentId)?.track);
      if (firstTid + track.number === output.tid) nameTrack(track.number);
      running.set(call.id, { track, start: tracks.stamp(track, call.start) });
    },
    end(call) {
      const { track, start } = running.get(call.id)!;
      running.delete(call.id);
      tracks.leave(track);
      output.emit({
        name: call.method.name,
        cat: 'heddle',
        ph: 'X',
        ts: Math.round(offset + start) / 1000,
        dur: (tracks.stamp(track, call.end) - start) / 1000,
        pid,
        tid: firstTid + track.number,
        args: detailsOf(call, places),
      });
    },
  });
}

/** The Trace Event format, which Perfetto and Chrome's DevTools open. */
export const chrome: ExportFormat = {
  passes: 2,
  write(recording, write) {
    const zero = recording.threads[0]?.parts[0]!.header.origin ?? 0;
    let separator = '';
    const emit = (event: object): void => {
      write(`${separator}\n${printable(JSON.stringify(event))}`);
      separator = ',';
    };
    const output: Output = { emit, zero, tid: 1 };
    write('{"traceEvents":[');
    for (const thread of recording.threads) writeThread(recording, thread, output);
    write(`\n],"displayTimeUnit":"ms","otherData":{"start":${JSON.stringify(new Date(zero))}}}\n`);
  },
};
