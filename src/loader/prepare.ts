import { applyEdits, type Edit, shiftedMapComment } from '../source/edits.js';
import type * as ExposingEdit from '../source/exposing-edit.js';
import { languageOf, parseSource, TOO_DEEP } from '../source/parse.js';
import type { SourceFile } from '../source/source-file.js';
import type * as SurveySource from '../source/survey/survey-source.js';
import type { Survey } from '../source/survey/survey.js';
import { causeOf } from '../system/messages.js';
import type { Reach } from './reach.js';

/** What the weaver must be told of a file that is about to run. It is plain data. */
export interface Prepared {
  readonly file: string;
  /** As it was given to Heddle. */
  readonly text: string;
  readonly exposure?: { readonly id: number; readonly survey: Survey; readonly edits: readonly Edit[] };
  /** Why a file that a pointcut may reach runs unedited. */
  readonly failure?: string;
}

export const EMPTY_SURVEY: Survey = { definitions: [], sites: [], classes: [] };

/** A file, and the code to run in place of its text. */
export interface Preparation {
  readonly prepared: Prepared;
  readonly code: string;
}

type FileIds = (file: string, text: string) => number;

/** Throws with the cause if the text cannot be parsed. */
export function surveyOf({ file, text }: SourceFile): Survey {
  return (require('../source/survey/survey-source.js') as typeof SurveySource).surveySource(text, languageOf(file));
}

/** The code is the text itself unless a pointcut may reach it. */
export function prepare(file: string, text: string, reach: Reach, idOf: FileIds): Preparation {
  try {
    const source = reach.reached(file, text);
    const exposed = source && expose(source, reach, idOf);
    return exposed ?? { prepared: { file, text }, code: text };
  } catch (error) {
    return { prepared: { file, text, failure: failureOf(error) }, code: text };
  }
}

function expose(source: SourceFile, reach: Reach, idOf: FileIds): Preparation | undefined {
  const { file, text } = source;
  const { exposingEdits, HAND_OVER } = require('../source/exposing-edit.js') as typeof ExposingEdit;
  if (text.includes(HAND_OVER) && /(?<![\w$])\$heddle(?![\w$])/.test(text))
    throw new Error(`it uses the name ${HAND_OVER}`);
  const survey = surveyOf(source);
  if (survey.sites.length <= 1 && survey.definitions.length === 0 && !text.includes('export')) return undefined;
  const id = idOf(file, text);
  const edits = exposingEdits(survey, id, {
    isLive: reach.plan.isLive,
    wants: (member) => reach.wants(source, member),
  });
  const edited = applyEdits(text, edits);
  // Whatever the survey may have misjudged, the app must still load.
  parseSource(edited, languageOf(file));
  const isMapRead =
    process.sourceMapsEnabled || process.env.NODE_V8_COVERAGE || text.includes('sourceMappingURL=data:');
  const code = isMapRead ? edited + shiftedMapComment(file, text, edits) : edited;
  return { prepared: { file, text, exposure: { id, survey, edits } }, code };
}

function failureOf(error: unknown): string {
  const cause = causeOf(error);
  if (cause === 'Maximum call stack size exceeded') return TOO_DEEP;
  // Refused by the permission model, the parser blames its installation.
  return process.permission && cause.includes('native binding')
    ? 'the parser is an addon, and Node was not given --allow-addons'
    : cause;
}

/** Numbers files from `step`, in steps of it. A file that is loaded again unchanged keeps its number. */
export function createFileIds(step: 1 | -1): FileIds {
  const known = new Map<string, { text: string; id: number }>();
  let last = 0;
  return (file, text) => {
    if (known.get(file)?.text !== text) known.set(file, { text, id: (last += step) });
    return known.get(file)!.id;
  };
}
