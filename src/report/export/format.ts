import type { Recording } from '../../recording/recording.js';

/** A row of the table in `formats.ts`. */
export interface ExportFormat {
  /** How often it reads the recording, for the progress line. */
  readonly passes: number;
  /** Writes in pieces of any size; they are buffered. */
  write(recording: Recording, write: (text: string) => void): void;
}
