// What the commands that read a recording share.
import { setFlagsFromString } from 'node:v8';
import { RecordingError, openRecording, sizeOf } from '../recording/recording.js';
import type { Recording } from '../recording/recording.js';
import { describeMuted } from '../report/muted.js';
import { Failure } from '../system/failure.js';
import { say } from '../system/messages.js';
import type { Invocation } from './command.js';
import { clearProgress, createProgress } from './progress.js';
import { DEFAULT_FOLDER, newestRunIn } from './run-folders.js';

const MAX_NOTES = 10;

/** A folder stands for what was recorded there last: its own files, or a run of `diagnose` inside it. */
export function openNamedRecording(path: string): Recording {
  const newest = newestRunIn(path);
  if (newest !== undefined) say(`reading the newest run, ${newest}`);
  try {
    return openRecording(newest ?? path);
  } catch (error) {
    if (!(error instanceof RecordingError)) throw error;
    throw new Failure(error.message, `the trace aspect records into its "dir", by default ${DEFAULT_FOLDER}`);
  }
}

/** Runs `read`, which goes through the recording `passes` times, with progress on a terminal. */
export function withProgress<Result>(recording: Recording, passes: number, read: () => Result): Result {
  // By default V8 lets the heap grow to several times what is in use before it collects.
  setFlagsFromString('--heap-growing-percent=30');
  recording.onProgress = createProgress(passes * sizeOf(recording));
  try {
    return read();
  } finally {
    clearProgress();
  }
}

/** What reading has found missing in a recording. */
export function sayNotes(recording: Recording): void {
  if (recording.muted.size > 0) say(describeMuted([...recording.muted]));
  const notes = [...recording.notes];
  for (const note of notes.slice(0, MAX_NOTES)) say(note);
  if (notes.length > MAX_NOTES) say(`and ${notes.length - MAX_NOTES} more notes like these`);
}

/** Runs `read` on the recording that the command line names, then prints its notes. */
export function withRecording(invocation: Invocation, passes: number, read: (recording: Recording) => void): void {
  const recording = openNamedRecording(invocation.operands[0] ?? DEFAULT_FOLDER);
  withProgress(recording, passes, () => read(recording));
  sayNotes(recording);
}
