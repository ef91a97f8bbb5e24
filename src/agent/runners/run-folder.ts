// The folder in which the processes of one test run note their messages and files, so that each is reported once.
import fs = require('node:fs');
import os = require('node:os');
import path = require('node:path');
import { RUN_FOLDER_VARIABLE } from '../../config/run-flags.js';
import { readText } from '../../system/intrinsics.js';
import { TEST_RUN_VARIABLE } from '../../system/process/runners.js';
import { marksIn } from '../../system/process/shared-marks.js';
import { shareMarks } from '../../system/threads.js';

const { appendFileSync, mkdtempSync, rmSync } = fs;

export interface RunFolder {
  /** Adds to the files that the run has loaded. */
  addFiles(files: Iterable<string>): void;
  files(): Set<string>;
}

/** For the runner's own process. Without a temporary folder, each process speaks for itself. */
export function createRunFolder(): RunFolder | undefined {
  try {
    // `heddle run` removes its own folder also after a signal.
    const parent = process.env[RUN_FOLDER_VARIABLE] ?? os.tmpdir();
    const folder = mkdtempSync(path.resolve(parent, 'heddle-tests-'));
    process.env[TEST_RUN_VARIABLE] = folder;
    process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  } catch {
    process.env[TEST_RUN_VARIABLE] = '';
  }
  return joinRunFolder();
}

/** Whether the run that has started this process goes by this configuration. */
export function isRunOf(configurationFile: string): boolean {
  const folder = process.env[TEST_RUN_VARIABLE];
  return Boolean(folder) && marksIn(folder!).isMarked(configurationFile);
}

export function joinRunFolder(): RunFolder | undefined {
  const folder = process.env[TEST_RUN_VARIABLE];
  if (!folder) return undefined;
  shareMarks(marksIn(folder));
  const list = path.join(folder, 'files');
  return {
    addFiles(files) {
      try {
        appendFileSync(list, `\0${[...files].join('\0')}`);
      } catch {
        // The run has ended before this process.
      }
    },
    files: () => new Set(readText(list)?.split('\0').filter(Boolean)),
  };
}
