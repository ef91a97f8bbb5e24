// What the commands that read a recording share.
import { RecordingError, openRecording, sizeOf } from '../recording/recording.js';
import type { Recording } from '../recording/recording.js';
import { describeMuted } from '../report/muted.js';
import { Failure } from '../system/failure.js';
import { say } from '../system/messages.js';
import type { Invocation } from './command.js';
import { clearProgress, createProgress } from './progress.js';

const DEFAULT_PATH = 'heddle-traces';
const MAX_NOTES = 10;

function open(path: string): Recording {
  try {
    return openRecording(path);
  } catch (error) {
    if (!(error instanceof RecordingError)) throw error;
    throw new Failure(error.message, `the trace aspect records into its "dir", by default ${DEFAULT_PATH}`);
  }
}

/** Runs `read` on the recording that the command line names, with progress on a terminal, then prints its notes. */
export function withRecording(invocation: Invocation, passes: number, read: (recording: Recording) => void): void {
  const recording = open(invocation.operands[0] ?? DEFAULT_PATH);
  recording.onProgress = createProgress(passes * sizeOf(recording));
  try {
    read(recording);
  } finally {
    clearProgress();
  }
  if (recording.muted.size > 0) say(describeMuted([...recording.muted]));
  const notes = [...recording.notes];
  for (const note of notes.slice(0, MAX_NOTES)) say(note);
  if (notes.length > MAX_NOTES) say(`and ${notes.length - MAX_NOTES} more notes like these`);
}
