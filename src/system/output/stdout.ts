import { writeAll } from './write-all.js';

export const STDOUT = 1;

/** Writes to stdout before it returns. When the reader has gone, as `head` does, the command ends quietly. */
export function print(text: string): void {
  try {
    writeAll(STDOUT, text, Infinity);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EPIPE' || code === 'ECONNRESET' || code === 'EOF') process.exit(0);
    throw error;
  }
}
