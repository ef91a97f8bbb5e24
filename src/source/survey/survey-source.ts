// Finds the functions that a file makes while it loads, and where an edit can hand them over. It reads the text that
// Node runs, of every woven file, at start-up. Types and comments are the business of `declarations/outline/`.
import { type Language, parseSource } from '../parse.js';
import { compilerMarksIn } from './compiler-marks.js';
import { exportsOf } from './exports.js';
import { readNestedClasses } from './nested-classes.js';
import { readScope } from './scopes.js';
import type { Survey } from './survey.js';
import { addSite, type Surveyor } from './surveyor.js';
import { usageOf } from './usage.js';
import { readValue } from './values.js';

/** Throws with the cause if the text cannot be parsed. */
export function surveySource(text: string, language: Language): Survey {
  const { program } = parseSource(text, language);
  const surveyor: Surveyor = {
    text,
    usage: usageOf(program),
    marks: compilerMarksIn(text, program),
    definitions: [],
    definedAs: new Map(),
    sites: [],
    classes: [],
    classNames: new Set(),
    isInLoop: false,
    variables: new Map([['this', []]]),
    readValue: (node, target) => readValue(surveyor, node, target),
    readScope: (statements, scope) => readScope(surveyor, statements, scope),
  };
  readScope(surveyor, program.body, { prefix: [], result: {} });
  readNestedClasses(surveyor);
  const at = program.body.at(-1)?.end;
  if (at !== undefined) addSite(surveyor, { kind: 'end', at, exported: exportsOf(program), path: [], definitions: [] });
  const { definitions, sites, classes } = surveyor;
  return { definitions, sites, classes };
}
