import type { Fault } from '../config/fault.js';
import { sayOnce } from '../system/messages.js';

export const EXIT_FAULT = 2;

// A test runner replaces it later.
const { exit } = process;

/** Ends the process, or in a worker its thread, since a required entry cannot do its job. */
export function failClosed(fault: Fault): never {
  const isOverruled = process.env.HEDDLE_ON_ERROR === 'warn';
  // Exit listeners may meet the same fault again.
  sayOnce(
    fault.message,
    ...fault.details,
    ...(isOverruled ? ['HEDDLE_ON_ERROR does not apply where an entry is required'] : []),
  );
  return exit(EXIT_FAULT);
}
