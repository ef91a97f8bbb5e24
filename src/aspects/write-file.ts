import fs = require('node:fs');
import { OWNER_ONLY_FILE } from '../system/folder.js';
import { closeSync, openSync } from '../system/intrinsics.js';
import { writeAll } from '../system/stderr.js';

const { O_APPEND, O_CREAT, O_NONBLOCK, O_TRUNC, O_WRONLY } = fs.constants;
/** Without `O_NONBLOCK`, opening a named pipe that nobody reads would hang the app. */
const OPEN = O_WRONLY | O_CREAT | O_NONBLOCK;
const PIPE_PATIENCE_MS = 100;

/** Opens the file anew each time, so that it may be rotated or deleted while the app runs. */
export function writeFile(file: string, text: string, mode: 'append' | 'truncate'): void {
  const descriptor = openSync(file, OPEN | (mode === 'append' ? O_APPEND : O_TRUNC), OWNER_ONLY_FILE);
  try {
    writeAll(descriptor, text, PIPE_PATIENCE_MS);
  } finally {
    closeSync(descriptor);
  }
}
