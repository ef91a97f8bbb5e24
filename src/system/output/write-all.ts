import { writeSync } from '../intrinsics.js';
import { sleep } from './outlet.js';

const RETRY_MS = 2;

/**
 * Writes all of the text before it returns. A full pipe is waited for, which only a command may do, and up to
 * `patienceMs` without progress; past that, and on any other failure, it throws.
 */
export function writeAll(descriptor: number, text: string, patienceMs: number = 0): void {
  const bytes = Buffer.from(text);
  let waited = 0;
  for (let offset = 0; offset < bytes.length;) {
    try {
      offset += writeSync(descriptor, bytes, offset);
      waited = 0;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN' || waited >= patienceMs) throw error;
      sleep(RETRY_MS);
      waited += RETRY_MS;
    }
  }
}
