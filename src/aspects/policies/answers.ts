// The file of recorded answers: a line of JSON for each call. A line is appended as its call ends, so a crash loses
// nothing, and several processes can share a file.
import path = require('node:path');
import { Fault } from '../../config/fault.js';
import { makeFolder } from '../../system/folder.js';
import { withoutAdvice } from '../../system/guard.js';
import { readFileSync, statSync } from '../../system/intrinsics.js';
import { causeOf } from '../../system/messages.js';
import { shortPath } from '../../system/short-path.js';
import { writeOrdinaryFile } from '../write-file.js';
import { digestOf } from './key.js';

const VERSION = 1;
const MAX_FILE_SIZE = 256 * 2 ** 20;
const ENDINGS = ['returns', 'throws', 'resolves', 'rejects', 'callsBack'] as const;

export type Ending = (typeof ENDINGS)[number];

export interface Question {
  readonly method: string;
  /** Encoded. */
  readonly args: unknown;
}

export interface Answer {
  readonly ending: Ending;
  /** Encoded. For `callsBack`, the callback's arguments. */
  readonly value: unknown;
}

interface Line extends Question, Answer {
  readonly version: number;
  /** Counts the calls with this question in one run. So a later run starts again at 1, and replaces the earlier. */
  readonly call: number;
}

export function keyOf({ method, args }: Question): string {
  return digestOf([method, args]);
}

function textOf(file: string): string | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (stats && !stats.isFile()) throw new Error('it is not a regular file');
  if (stats && stats.size > MAX_FILE_SIZE) throw new Error(`it is larger than ${MAX_FILE_SIZE / 2 ** 20} MB`);
  return stats && readFileSync(file, 'utf8');
}

function parseLine(text: string, place: string): Line {
  let line: unknown;
  try {
    line = JSON.parse(text);
  } catch {
    // Reported below, without the parser's message, which would quote what may be a secret.
  }
  const { version, method, call, ending } = (line ?? {}) as Partial<Line>;
  if (typeof version === 'number' && version > VERSION && typeof method === 'string')
    throw new Fault(`${place} has version ${version}, and this Heddle reads ${VERSION}`, 'upgrade, or record it again');
  if (version === VERSION && typeof method === 'string' && call! >= 1 && ENDINGS.includes(ending!)) return line as Line;
  throw new Fault(`${place} is not a recorded answer`, 'delete that line, or name another file');
}

/** The answers to each question, in order, or nothing if there is no such file. Throws a `Fault`. */
export function readAnswers(file: string): Map<string, Answer[]> | undefined {
  let text: string | undefined;
  try {
    text = textOf(file);
  } catch (error) {
    throw new Fault(`cannot read ${shortPath(file)}: ${causeOf(error)}`, 'name another file');
  }
  if (text === undefined) return undefined;
  const answers = new Map<string, Answer[]>();
  text.split('\n').forEach((one, index) => {
    if (one.trim() === '') return;
    const line = parseLine(one.trim(), `${shortPath(file)}:${index + 1}`);
    const key = keyOf(line);
    const list = answers.get(key) ?? [];
    list.splice(line.call - 1, Infinity, { ending: line.ending, value: line.value });
    answers.set(key, list);
  });
  return answers;
}

/** Gives the function that adds an answer to a file, and throws if it cannot. */
export function createRecorder(file: string): (question: Question, answer: Answer) => void {
  // So that nothing is added to a file of another kind.
  readAnswers(file);
  const counts = new Map<string, number>();
  return (question, answer) =>
    withoutAdvice(() => {
      const key = keyOf(question);
      const call = (counts.get(key) ?? 0) + 1;
      const text = `${JSON.stringify({ version: VERSION, ...question, call, ...answer } satisfies Line)}\n`;
      const size = statSync(file, { throwIfNoEntry: false })?.size ?? 0;
      if (size + Buffer.byteLength(text) > MAX_FILE_SIZE) throw new Error('the file is full');
      if (size === 0) makeFolder(path.dirname(file));
      writeOrdinaryFile(file, text, 'append');
      counts.set(key, call);
    });
}
