import { readFileSync, statSync } from '../system/intrinsics.js';
import { causeOf } from '../system/messages.js';
import { shortPath } from '../system/short-path.js';
import { Fault } from './fault.js';

const MAX_CONFIGURATION_BYTES = 1024 * 1024;

/** The text of a configuration file, however it is encoded. */
export function readConfigurationText(file: string): string {
  const refusal = (cause: string, hint: string): Fault => new Fault(`${shortPath(file)}: ${cause}`, hint);
  let bytes: Buffer | undefined;
  try {
    const stats = statSync(file);
    if (stats.isDirectory()) throw refusal('it is a folder', 'name the configuration file itself');
    // A device or a pipe could block for ever, and could not be read again by a child process.
    if (!stats.isFile()) throw refusal('it is not a regular file', 'save the configuration in a file');
    if (stats.size <= MAX_CONFIGURATION_BYTES) bytes = readFileSync(file);
  } catch (error) {
    if (error instanceof Fault) throw error;
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') {
      throw refusal('there is no such file', 'check HEDDLE_CONFIG, or write one with: heddle init');
    }
    throw refusal(`it cannot be read: ${causeOf(error)}`, 'check its permissions');
  }
  if (bytes) return decode(bytes);
  throw refusal(`it is larger than the limit of ${MAX_CONFIGURATION_BYTES} bytes`, 'use wildcards and named pointcuts');
}

/** JSON starts with an ASCII character, so UTF-16 shows in its first two bytes even without a byte-order mark. */
export function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  const pairs = bytes.subarray(0, bytes.length & ~1);
  let text: string;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) text = pairs.toString('utf16le');
  else if ((first === 0xfe && second === 0xff) || first === 0) text = Buffer.from(pairs).swap16().toString('utf16le');
  else text = bytes.toString('utf8');
  return text.replace(/^\uFEFF+/, '');
}
