// The sentence above a waterfall.
import { formatCount, formatDuration, formatShare } from '../../system/units.js';
import type { Call, Finding, Request, Tree } from './data.js';
import { element, withCode } from './elements.js';
import type { Child } from './elements.js';
import { foldedLines } from './lines.js';
import type { Line } from './lines.js';
import { isServed, labelOf, report, rootNoun } from './report.js';

const MIN_REPEATS = 5;
const MIN_REPEATED_SHARE = 0.3;
const MAX_LABEL_LENGTH = 90;

export interface Headline {
  readonly words: Child[];
  /** A call of the line that it speaks of. */
  readonly call: Call | undefined;
  readonly isFailure?: boolean;
}

function code(method: number): HTMLElement {
  const label = labelOf(method);
  return element('code', {}, label.length > MAX_LABEL_LENGTH ? `${label.slice(0, MAX_LABEL_LENGTH)}…` : label);
}

function strong(text: string): HTMLElement {
  return element('strong', {}, text);
}

function describeCulprit(request: Request, { rows }: Tree, call: Call): Headline {
  const { method, parent } = rows[call.row]!;
  const isFunction = report.methods[method]!.kind === undefined;
  const subject = [code(method), ...(isFunction || parent < 0 ? [] : [' in ', code(rows[parent]!.method)])];
  if (request.state === 'unfinished') {
    return { words: [...subject, ' was ', strong('still running'), ' when the recording ended.'], call };
  }
  const verb = call.error === undefined ? ' answered ' : isFunction ? ' threw ' : ' failed with ';
  return { words: [...subject, verb, strong(call.error ?? `${call.status}`)], call, isFailure: true };
}

/** Many calls in a row that add up to much of the request, as an N+1 query does; or else the most self time. */
function describeTime(request: Request, all: readonly Line[]): Headline {
  // What a request leaves running has not held up its answer.
  const end = isServed(request) ? request.time : (request.until ?? request.time);
  const lines = all.filter(({ calls: [first] }) => first && first.start + first.time <= end * 1.01);
  const busiest = lines.reduce((best, line) => (line.row.self > best.row.self ? line : best), all[0]!);
  const [repeated] = lines
    .filter(({ parent, row }) => parent && row.count >= MIN_REPEATS * parent.row.count)
    .filter(({ row }) => row.time >= MIN_REPEATED_SHARE * end && row.total <= row.time * 1.2)
    .sort((a, b) => b.row.time - a.row.time);
  const share = (time: number): HTMLElement =>
    strong(`${formatShare(Math.min(time, end), end) || '100%'} of this ${rootNoun}`);
  if (repeated && repeated.row.time >= busiest.row.self * 0.99) {
    const { parent, row, calls } = repeated;
    const times = ` ${formatCount(row.count)} times in a row.`;
    return {
      words: [share(row.time), ' is ', code(parent!.row.method), ' calling ', code(row.method), times],
      call: calls[0],
    };
  }
  const { method, self, running } = busiest.row;
  const { kind } = report.methods[method]!;
  const split = running === undefined ? '' : `: ${describeSelfTime(self, running)}`;
  const place = kind === 'request' ? ['code that is not traced.'] : [code(method), kind ? '.' : ` itself${split}.`];
  return { words: [share(self), ' is spent in ', ...place], call: busiest.calls[0] };
}

export function describeSelfTime(self: number, running: number): string {
  return running >= self * 0.99
    ? `${formatDuration(self)} running`
    : `${formatDuration(running)} running and ${formatDuration(self - running)} waiting`;
}

/** Points at the longest line that has the finding's subject, or else its function. */
function describeFinding({ summary, subject, function: name }: Finding, lines: readonly Line[]): Headline {
  const named = (wanted: string | undefined): Line | undefined =>
    lines.filter(({ row }) => report.methods[row.method]!.name === wanted).sort((a, b) => b.row.time - a.row.time)[0];
  return { words: withCode(summary), call: (named(subject) ?? named(name))?.calls[0] };
}

/** `finding` is the one whose link has led here. */
export function headlineOf(request: Request, tree: Tree, finding: Finding | undefined): Headline {
  const culprit = tree.calls[tree.culprit ?? -1];
  const lines = foldedLines(tree);
  if (finding && !(culprit && ['error', 'hung'].includes(finding.kind))) return describeFinding(finding, lines);
  return culprit ? describeCulprit(request, tree, culprit) : describeTime(request, lines);
}
