import { closeSync, openSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isatty } from 'node:tty';
import { EXTENSION } from '../recording/format.js';
import { Failure, UsageError } from '../system/failure.js';
import { OWNER_ONLY_FILE, makeFolder } from '../system/folder.js';
import { causeOf, printable } from '../system/messages.js';
import { STDOUT, print } from '../system/output/stdout.js';
import { writeAll } from '../system/output/write-all.js';
import { clearProgress } from './progress.js';

const BUFFERED_LENGTH = 1 << 16;

type Write = (text: string) => void;

function buffered(write: Write, produce: (write: Write) => void): void {
  let pending = '';
  produce((text) => {
    pending += text;
    if (pending.length < BUFFERED_LENGTH) return;
    write(pending);
    pending = '';
  });
  write(pending);
}

export function printJson(value: object): void {
  print(`${printable(JSON.stringify(value))}\n`);
}

export function writeToStdout(produce: (write: Write) => void): void {
  const isTerminal = isatty(STDOUT);
  buffered((text) => {
    if (isTerminal) clearProgress();
    print(text);
  }, produce);
}

/** Writes into a file that only its owner may read, or for `-` to stdout. */
export function writeTo(file: string, produce: (write: Write) => void): void {
  if (file === '-') return writeToStdout(produce);
  if (file.endsWith(EXTENSION)) throw new UsageError(`--out ${file} is the name of a recording`, 'choose another');
  const attempt = <Result>(action: () => Result): Result => {
    try {
      return action();
    } catch (error) {
      throw new Failure(`cannot write ${file}: ${causeOf(error)}`);
    }
  };
  attempt(() => makeFolder(dirname(resolve(file))));
  const descriptor = attempt(() => openSync(file, 'w', OWNER_ONLY_FILE));
  try {
    buffered((text) => attempt(() => writeAll(descriptor, text, Infinity)), produce);
  } finally {
    closeSync(descriptor);
  }
}
