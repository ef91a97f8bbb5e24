// What the commands that read a recording share.
import { isatty } from 'node:tty';
import { compileDottedName } from '../pointcut/name-pattern.js';
import { RecordingError, openRecording, sizeOf } from '../recording/recording.js';
import type { Recording } from '../recording/recording.js';
import { memoize } from '../system/memo.js';
import { say } from '../system/messages.js';
import { writeStderr } from '../system/stderr.js';
import { Failure, UsageError } from './command.js';
import type { Flag, Invocation } from './command.js';

const DEFAULT_PATH = 'heddle-traces';
const STDERR = 2;
const QUIET_MS = 500;
const MAX_NOTES = 10;

const NAME_FLAG = 'a method, a type or a package, with * as a wildcard';

let isProgressShown = false;

/** To be called before anything else is written to the terminal. */
export function clearProgress(): void {
  if (isProgressShown) writeStderr('\r\u001b[K');
  isProgressShown = false;
}

function createProgress(totalBytes: number): (bytes: number) => void {
  let done = 0;
  let dueAt = performance.now() + QUIET_MS;
  return (bytes) => {
    done += bytes;
    if (performance.now() < dueAt) return;
    dueAt = performance.now() + QUIET_MS / 5;
    isProgressShown = true;
    writeStderr(`\rheddle: reading, ${Math.floor((100 * done) / (totalBytes || 1))}%\u001b[K`);
  };
}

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
  if (isatty(STDERR) && process.env.TERM !== 'dumb') recording.onProgress = createProgress(passes * sizeOf(recording));
  try {
    read(recording);
  } finally {
    clearProgress();
  }
  const notes = [...recording.notes];
  for (const note of notes.slice(0, MAX_NOTES)) say(note);
  if (notes.length > MAX_NOTES) say(`and ${notes.length - MAX_NOTES} more notes like these`);
}

/** A test of `type.method` by the `--name` flags, if there are any. */
export function nameFlag(invocation: Invocation): ((name: string) => boolean) | undefined {
  const tests = invocation.all('name').flatMap((written) => {
    const pattern = written.normalize();
    if (!/^[^\s().]+(\.\.?[^\s().]+)*$/.test(pattern)) {
      throw new UsageError(`--name needs ${NAME_FLAG}, not "${written}"`, 'try: --name "UserService.find*"');
    }
    return [compileDottedName(pattern), compileDottedName(`${pattern}..*`)];
  });
  return tests.length === 0 ? undefined : memoize((name: string) => tests.some((test) => test(name)));
}

export function nameFlagHelp(effect: string): Flag {
  return { value: 'PATTERN', help: `${effect}: ${NAME_FLAG}` };
}
