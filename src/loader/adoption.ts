// Hands the weaver modules that have run without the exposing edit.
import { packageNameOf } from '../source/places.js';
import type { SourceFile } from '../source/source-file.js';
import type { Survey } from '../source/survey/survey.js';
import type { Slot } from '../weaver/slot.js';
import type { Weaver } from '../weaver/weaver.js';
import { EMPTY_SURVEY, surveyOf } from './prepare.js';
import type { Reach } from './reach.js';

/** Tells whether a pointcut may reach the file. */
export function adoptFile(weaver: Weaver, reach: Reach, file: string, text: string, exports: Slot): boolean {
  const source = reach.reached(file, text);
  if (!source) return false;
  let survey: Survey;
  try {
    survey = surveyOf(source);
  } catch {
    // Its functions are then named by where they are found.
    survey = EMPTY_SURVEY;
  }
  weaver.adopt(source, survey, exports);
  return true;
}

/** `readFile` of `node:fs` is `node.fs.readFile`, and its class `Stats` is `node.fs.Stats`. */
export function adoptCore(weaver: Weaver, name: string, exports: unknown): void {
  const fullName = packageNameOf(name);
  const place = { path: name, packageName: fullName, moduleName: '', dependency: name };
  const source: SourceFile = { file: name, text: '', place, paths: () => [name], mentions: () => false };
  weaver.adopt(source, EMPTY_SURVEY, { get: () => exports, set: () => {} });
}
