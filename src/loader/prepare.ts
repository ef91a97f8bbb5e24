import type * as Instrument from '../instrument/instrument.js';
import type * as Reading from '../source/functions/read-functions.js';
import type { FunctionTable } from '../source/functions/table.js';
import { languageOf, TOO_DEEP } from '../source/parse.js';
import type { SourceFile } from '../source/source-file.js';
import { causeOf } from '../system/messages.js';
import type { FileIds, Preparation, Prepared } from './prepared.js';
import type { Reach } from './reach.js';

export type { Preparation, Prepared };

function functionsOf({ file, text, place }: SourceFile): Reading.ReadFunctions {
  const { readFunctions, withStackReaders } = require('../source/functions/read-functions.js') as typeof Reading;
  const functions = readFunctions(text, languageOf(file));
  // The app's own functions always get the advice that its entries ask for.
  return place.dependency === undefined ? functions : { ...functions, table: withStackReaders(functions.table, text) };
}

/** Throws with the cause if the text cannot be parsed. */
export function tableOf(source: SourceFile): FunctionTable {
  return functionsOf(source).table;
}

/** The code is the text itself unless a pointcut may reach it. `isImported` if a hook for ES modules has the text. */
export function prepare(file: string, text: string, reach: Reach, idOf: FileIds, isImported: boolean): Preparation {
  try {
    const source = reach.reached(file, text);
    if (!source) return { prepared: { file, text }, code: text };
    const { instrument } = require('../instrument/instrument.js') as typeof Instrument;
    const demands = { isSearchedForExports: isImported, ...reach.demandsOn(source) };
    const functions = functionsOf(source);
    const { instrumented, code = text } =
      instrument(source, functions, idOf(file, [text, reach, isImported]), demands) ?? {};
    return { prepared: { file, text, instrumented }, code, parsed: functions.parsed };
  } catch (error) {
    return { prepared: { file, text, failure: failureOf(error) }, code: text };
  }
}

function failureOf(error: unknown): string {
  const cause = causeOf(error);
  if (cause === 'Maximum call stack size exceeded') return TOO_DEEP;
  // Refused by the permission model, the parser blames its installation.
  return process.permission && cause.includes('native binding')
    ? 'the parser is an addon, and Node was not given --allow-addons'
    : cause;
}

/** Gives every other number from `first`. A file keeps its number for as long as it gets the same edit. */
export function createFileIds(first: 0 | 1): FileIds {
  const known = new Map<string, { inputs: readonly unknown[]; id: number }>();
  let last = first - 2;
  return (file, inputs) => {
    const isSame = known.get(file)?.inputs.every((input, index) => input === inputs[index]);
    if (!isSame) known.set(file, { inputs, id: (last += 2) });
    return known.get(file)!.id;
  };
}
