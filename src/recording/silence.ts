// A thread whose event loop is blocked writes nothing, so a request that spins for ever would seem to have just begun.
import { appendFileSync, statSync } from 'node:fs';
import { putJson, putSigned } from './encoding.js';
import { CLOCK, TICKS_PER_MS } from './format.js';
import { openRecording, type Part } from './recording.js';

/** A thread with an open request notes the time more often than this. */
const MIN_SILENCE_MS = 1000;

function clockRecord(delta: number, origin: number): Buffer {
  const bytes = Buffer.alloc(64);
  bytes[0] = CLOCK;
  return bytes.subarray(0, putJson(bytes, putSigned(bytes, 1, delta), `${origin}`));
}

function noteSilence({ file, header }: Part): void {
  const silence = Date.now() - statSync(file).mtimeMs;
  if (silence < MIN_SILENCE_MS) return;
  const delta = Math.round(silence * TICKS_PER_MS);
  // There and back, since the thread may yet go on, and counts from its own last record.
  appendFileSync(file, Buffer.concat([clockRecord(delta, header.origin), clockRecord(-delta, header.origin)]));
}

/** From outside the app: adds the present time to the recording of each process that runs, but has fallen silent. */
export function noteSilences(dir: string, isRunning: (pid: number) => boolean): void {
  try {
    for (const { pid, thread, parts } of openRecording(dir).threads) {
      if (thread === 0 && isRunning(pid)) noteSilence(parts.at(-1)!);
    }
  } catch {
    // There is no recording, or reading it will say what is wrong.
  }
}
