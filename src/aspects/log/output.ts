import { writeStderr } from '../../system/stderr.js';

/** Where a built-in aspect's lines go. None of its functions throws. */
export interface Output {
  start(): void;
  /** Takes whole lines, each with its line break. It still works after `stop`. */
  write(lines: string): void;
  stop(): void;
}

export const stderrOutput: Output = { start() {}, write: writeStderr, stop() {} };
