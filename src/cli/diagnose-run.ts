import { formatDuration } from '../system/units.js';

/** One recording by `heddle diagnose`, of a command or of running processes. */
export interface Run {
  /** An absolute path. */
  readonly dir: string;
  readonly duration: number | undefined;
  readonly budget: number | undefined;
}

/** What to tell the user once the recording has begun. */
export function invitationOf({ duration }: Run): string {
  return `use the app${duration === undefined ? ', then press Ctrl-C' : ` for ${formatDuration(duration)}`}`;
}
