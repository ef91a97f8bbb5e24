import { applyEdits, type Edit, shiftedMapComment } from '../source/edits.js';
import type * as ExposingEdit from '../source/exposing-edit.js';
import { languageOf, parseSource } from '../source/parse.js';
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

/** Throws with the cause if the text cannot be parsed. */
export function surveyOf({ file, text }: SourceFile): Survey {
  return (require('../source/survey/survey-source.js') as typeof SurveySource).surveySource(text, languageOf(file));
}

/** Gives the code to run in place of the text, which is the text itself unless a pointcut may reach it. */
export function prepare(
  file: string,
  text: string,
  reach: Reach,
  idOf: (file: string, text: string) => number,
): [Prepared, code: string] {
  try {
    const source = reach.sourceOf(file, text);
    if (!source || !reach.reaches(source)) return [{ file, text }, text];
    const { exposingEdits, HAND_OVER } = require('../source/exposing-edit.js') as typeof ExposingEdit;
    if (/(?<![\w$])\$heddle(?![\w$])/.test(text)) throw new Error(`it uses the name ${HAND_OVER}`);
    const survey = surveyOf(source);
    if (survey.sites.length <= 1 && survey.definitions.length === 0 && !/export/.test(text))
      return [{ file, text }, text];
    const id = idOf(file, text);
    const edits = exposingEdits(survey, id, {
      isLive: reach.plan.isLive,
      wants: (member) => reach.wants(source, member),
    });
    const code = applyEdits(text, edits);
    // Whatever the survey may have misjudged, the app must still load.
    parseSource(code, languageOf(file));
    const isMapRead =
      process.sourceMapsEnabled || process.env.NODE_V8_COVERAGE || text.includes('sourceMappingURL=data:');
    return [
      { file, text, exposure: { id, survey, edits } },
      code + (isMapRead ? shiftedMapComment(file, text, edits) : ''),
    ];
  } catch (error) {
    return [{ file, text, failure: failureOf(error) }, text];
  }
}

/** Refused by the permission model, the parser blames its installation. */
function failureOf(error: unknown): string {
  const cause = causeOf(error);
  return process.permission && cause.includes('native binding')
    ? 'the parser is an addon, and Node was not given --allow-addons'
    : cause;
}

/** Numbers files from `step`, in steps of it. A file that is loaded again unchanged keeps its number. */
export function createFileIds(step: 1 | -1): (file: string, text: string) => number {
  const known = new Map<string, { text: string; id: number }>();
  let last = 0;
  return (file, text) => {
    if (known.get(file)?.text !== text) known.set(file, { text, id: (last += step) });
    return known.get(file)!.id;
  };
}
