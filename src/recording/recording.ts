// Finds the files of a recording, and sorts them into threads.
import { closeSync, fstatSync, openSync, readSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf } from '../system/messages.js';
import { EXTENSION, FIRST_VERSION, MAGIC, MAX_TEXT_BYTES, VERSION } from './format.js';
import type { Header } from './format.js';

export interface Part {
  readonly file: string;
  readonly version: number;
  readonly header: Header;
  /** Where its records begin and end. What a running app adds later is not read, so that all passes agree. */
  readonly start: number;
  readonly end: number;
}

/** What one thread of one process recorded. */
export interface Thread {
  /** No other thread has this name. */
  readonly name: string;
  readonly pid: number;
  readonly thread: number;
  readonly script: string;
  readonly cwd: string;
  readonly parts: readonly Part[];
}

export interface Recording {
  /** In the order in which they began. */
  readonly threads: readonly Thread[];
  /** What could not be read, and why. Reading adds to it. */
  readonly notes: Set<string>;
  /** The functions that a budget has muted, whose time counts to their callers. Reading adds to it. */
  readonly muted: Set<string>;
  /** Told of the bytes read since it was last told. */
  onProgress?: (bytes: number) => void;
}

/** There is no recording to read. */
export class RecordingError extends Error {}

function parseHeader(text: string): Header {
  const header = JSON.parse(text) as Header;
  const counts = [header.part, header.pid, header.thread, header.ticks, header.lastId];
  const isValid =
    counts.every((count) => Number.isSafeInteger(count) && count >= 0) &&
    [header.recording, header.script, header.cwd].every((field) => typeof field === 'string') &&
    typeof header.origin === 'number' &&
    Math.abs(header.origin) < 1e15;
  if (!isValid) throw new Error();
  return header;
}

/** Gives nothing for a file that ends within its header. */
function openPart(file: string): Part | undefined {
  const descriptor = openSync(file, 'r');
  try {
    const buffer = Buffer.allocUnsafe(MAX_TEXT_BYTES);
    const head = buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, 0));
    const [first = '', second = '', rest] = head.toString().split('\n', 3);
    const version = new RegExp(`^${MAGIC} (\\d+)$`).exec(first)?.[1];
    if (version !== undefined && !(Number(version) >= FIRST_VERSION && Number(version) <= VERSION)) {
      throw new Error(
        `it has format version ${version}, and this Heddle reads versions ${FIRST_VERSION} to ${VERSION}`,
      );
    }
    if (version === undefined && !(head.length <= MAGIC.length + 1 && `${MAGIC} `.startsWith(head.toString()))) {
      throw new Error('it is not a Heddle recording');
    }
    if (rest === undefined) return undefined;
    const start = head.indexOf('\n', first.length + 1) + 1;
    try {
      return { file, version: Number(version), header: parseHeader(second), start, end: fstatSync(descriptor).size };
    } catch {
      throw new Error('its header is damaged');
    }
  } finally {
    closeSync(descriptor);
  }
}

function listFiles(path: string): string[] {
  try {
    const stats = statSync(path);
    if (stats.isFile()) return [path];
    if (!stats.isDirectory()) throw new Error('it is neither a file nor a folder');
    return readdirSync(path)
      .filter((name) => name.endsWith(EXTENSION))
      .map((name) => join(path, name))
      .filter((file) => statSync(file, { throwIfNoEntry: false })?.isFile());
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new RecordingError(isMissing ? `there is no ${path}` : `cannot read ${path}: ${causeOf(error)}`);
  }
}

function groupParts(parts: Part[]): Thread[] {
  const threads = new Map<string, Thread & { parts: Part[] }>();
  for (const part of parts.sort((a, b) => a.header.part - b.header.part)) {
    const { recording, pid, thread, script, cwd } = part.header;
    const name = `${pid}-${thread}-${recording}`;
    if (!threads.has(name)) threads.set(name, { name, pid, thread, script, cwd, parts: [] });
    const known = threads.get(name)!.parts;
    // A copy of a file adds nothing.
    if (known.at(-1)?.header.part !== part.header.part) known.push(part);
  }
  const originOf = (thread: Thread): number => thread.parts[0]!.header.origin;
  return [...threads.values()].sort((a, b) => originOf(a) - originOf(b) || a.thread - b.thread);
}

/** Opens one file, or every recording in a folder. */
export function openRecording(path: string): Recording {
  const files = listFiles(path);
  if (files.length === 0) throw new RecordingError(`there is no recording (*${EXTENSION}) in ${path}`);
  const notes = new Set<string>();
  const parts: Part[] = [];
  const faults: string[] = [];
  for (const file of files) {
    try {
      const part = openPart(file);
      if (part) parts.push(part);
      else notes.add(`${file} is torn within its header, and was skipped`);
    } catch (error) {
      faults.push(`cannot read ${file}: ${causeOf(error)}`);
    }
  }
  if (faults.length === files.length) throw new RecordingError(faults[0]);
  for (const fault of faults) notes.add(fault);
  return { threads: groupParts(parts), notes, muted: new Set() };
}

export function sizeOf({ threads }: Recording): number {
  return threads.flatMap(({ parts }) => parts).reduce((sum, { start, end }) => sum + end - start, 0);
}
