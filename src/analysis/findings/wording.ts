// The pieces that the sentences of findings share. Code stands between backticks.
import { splitName } from '../../system/units.js';
import { type FunctionCode, linesCalling } from '../code/function-code.js';
import { simpleName } from '../runs/names.js';
import { isWait, type Place, type Step } from '../runs/run.js';

const MAX_QUOTED_LENGTH = 110;
const END_LENGTH = 50;
const MIN_SPELLED_LENGTH = 6;
const MAX_COLUMNS_LENGTH = 30;

const SENDS = {
  query:
    /(^|\.)(query|execute|raw|prepare|all|get|run|sql|knex|find\w*|select|insert\w*|update\w*|delete\w*|save|create|count|aggregate)$/,
  http: /(^|\.)(fetch|axios|got|request|get|post|put|patch|delete)$/,
};

export function quoted(text: string): string {
  const line = text.replace(/\s+/g, ' ').trim();
  if (line.length <= MAX_QUOTED_LENGTH) return `\`${line}\``;
  // The end of a statement holds its condition.
  const letters = [...line];
  const start = letters
    .slice(0, MAX_QUOTED_LENGTH - END_LENGTH)
    .join('')
    .replace(/ \S*$/, '');
  const end = letters.slice(-END_LENGTH).join('').replace(/^\S* /, '');
  return `\`${start} … ${end}\``;
}

/** `Cart.add`, or `The request` for a place that is not known. */
export function named(place: Pick<Place, 'name'> | undefined, otherwise: string = 'The request'): string {
  return place ? quoted(splitName(place.name)[1]) : otherwise;
}

/** A query without its long lists of columns, a URL, or a function. */
export function nameOfStep(step: Step): string {
  if (!isWait(step)) return named(step.method);
  const shorten = (whole: string, before: string, columns: string): string =>
    columns.length > MAX_COLUMNS_LENGTH && columns.includes(',') ? `${before}…` : whole;
  return quoted(step.method.name.replace(/\b(select )(.+?)(?= from )/gi, shorten));
}

/** `a`, `a and b`, `a, b and c`, `a, b, c and 2 more` */
export function listed(items: readonly string[]): string {
  const shown = items.length > 4 ? [...items.slice(0, 3), `${items.length - 3} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

/** The lines at which a function may start a step directly below it. */
export function linesStarting(step: Step, place: Place | undefined, code: FunctionCode | undefined): number[] {
  if (place?.isCallSite) return [place.line];
  if (!step.details) {
    const isInside =
      step.method.file === place?.file && code && step.method.line >= code.first && step.method.line <= code.last;
    return isInside ? [step.method.line] : linesCalling(code, simpleName(step.method.name));
  }
  // Its name is the text that was sent, up to the first value.
  const name = step.method.name.toLowerCase();
  const spelling = (code?.calls ?? []).filter(({ text }) => {
    const start = /^[^\d$'?]*/
      .exec(
        text
          .toLowerCase()
          .replace(/\s+/g, ' ')
          .replace(/^\w+:\/\//, ''),
      )![0]
      .trim();
    return start.length >= MIN_SPELLED_LENGTH && name.includes(start);
  });
  if (spelling.length > 0) return spelling.map(({ line }) => line);
  return linesCalling(code, SENDS[step.details.kind === 'http' ? 'http' : 'query']);
}

/** A mark helps only if there is no doubt about it. */
export function onlyOne(lines: readonly number[]): number[] {
  return new Set(lines).size === 1 ? [lines[0]!] : [];
}
