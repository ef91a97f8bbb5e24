// The folders of the runs of `heddle diagnose`: where a new one goes, which is the newest, and which must go.
import fs = require('node:fs');
import path = require('node:path');
import { isRunning } from '../attach/proc.js';
import { EXTENSION } from '../recording/format.js';
import { Failure } from '../system/failure.js';
import { makeFolder } from '../system/folder.js';
import { causeOf, say } from '../system/messages.js';

export const DEFAULT_FOLDER = 'heddle-traces';
export const FINDINGS_FILE = 'findings.json';
export const REPORT_FILE = 'report.html';
const KEPT_RUNS = 10;

/** With the time in UTC and the id of the command's process: `diagnose-20260314T091500Z-4711`. */
const RUN_NAME = /^diagnose-\d{8}T\d{6}Z-(\d+)$/;

export interface RunFolder {
  /** As the user would write it. */
  readonly name: string;
  readonly absolute: string;
  /** For a run that could not begin: leaves things as they were. */
  abandon(): void;
  /** For a run that has its findings. */
  keep(): void;
}

export function openRunFolder(given: string | undefined): RunFolder {
  const suffix = `${new Date().toISOString().replace(/[-:]|\.\d+/g, '')}-${process.pid}`;
  const name = given ?? path.join(DEFAULT_FOLDER, `diagnose-${suffix}`);
  const absolute = path.resolve(name);
  const aside = path.join(name, `before-${suffix}`);
  const made = missingFolders(absolute);
  let earlier: string[];
  try {
    makeFolder(absolute);
    earlier = fs.readdirSync(absolute).filter(isOfRun);
    fs.accessSync(absolute, fs.constants.W_OK);
    // Two runs in one folder would be read as one. The folder is the user's, so nothing in it is deleted.
    if (earlier.length > 0) makeFolder(aside);
    move(earlier, absolute, aside);
  } catch (error) {
    throw new Failure(`cannot record into ${name}: ${causeOf(error)}`, 'name another folder with --dir');
  }
  return {
    name,
    absolute,
    abandon() {
      move(earlier, aside, absolute);
      for (const folder of [aside, ...made]) quietly(() => fs.rmdirSync(folder));
    },
    keep() {
      if (earlier.length > 0) say(`the earlier run in ${name} has been moved to ${aside}`);
      if (given === undefined) removeOldRuns(absolute);
    },
  };
}

/** The runs that went into a folder by default, newest first. */
function runsIn(folder: string): string[] {
  return (quietly(() => fs.readdirSync(folder, { withFileTypes: true })) ?? [])
    .filter((entry) => entry.isDirectory() && RUN_NAME.test(entry.name))
    .map(({ name }) => path.join(folder, name))
    .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
}

/** The newest run in a folder, unless the folder itself has been recorded into since. */
export function newestRunIn(folder: string): string | undefined {
  const run = runsIn(folder).find(holdsRecording);
  return run !== undefined && lastRecordedAt(run) > lastRecordedAt(folder) ? run : undefined;
}

export function holdsRecording(folder: string): boolean {
  return recordingFilesIn(folder).length > 0;
}

function recordingFilesIn(folder: string): string[] {
  return (quietly(() => fs.readdirSync(folder)) ?? []).filter((name) => name.endsWith(EXTENSION));
}

function lastRecordedAt(folder: string): number {
  const times = recordingFilesIn(folder).map((name) => quietly(() => fs.statSync(path.join(folder, name)).mtimeMs));
  return times.reduce((last: number, time = last) => Math.max(last, time), -Infinity);
}

function isOfRun(name: string): boolean {
  return name.endsWith(EXTENSION) || name === FINDINGS_FILE || name === REPORT_FILE;
}

/** Whatever else has been put in a run's folder stays, and so does the folder. */
function removeOldRuns(current: string): void {
  const others = runsIn(path.dirname(current)).filter((run) => run !== current);
  for (const run of others.slice(KEPT_RUNS - 1).filter((one) => !isUnderWay(one))) {
    quietly(() => {
      for (const name of fs.readdirSync(run).filter(isOfRun)) fs.unlinkSync(path.join(run, name));
      fs.rmdirSync(run);
    });
  }
}

function isUnderWay(run: string): boolean {
  const pid = Number(RUN_NAME.exec(path.basename(run))![1]);
  return !fs.existsSync(path.join(run, FINDINGS_FILE)) && isRunning(pid);
}

/** Innermost first. */
function missingFolders(folder: string): string[] {
  return fs.existsSync(folder) || path.dirname(folder) === folder
    ? []
    : [folder, ...missingFolders(path.dirname(folder))];
}

function move(names: readonly string[], from: string, to: string): void {
  for (const name of names) fs.renameSync(path.join(from, name), path.join(to, name));
}

function quietly<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
