// The engine counts coverage by offsets in the code that ran, and a runner reads them as offsets in the code that it
// gave. So the inspector's answer is carried back, before the runner sees it.
import type * as Inspector from 'node:inspector';
import { countLeading } from '../../source/declarations/binary-search.js';
import { fileOfAddress } from '../../system/call-sites.js';
import { type AnyFunction, apply, whenSettled } from '../../system/intrinsics.js';
import type { RunnerEdit, RunnerEdits } from './edits.js';

type Answer = Inspector.Profiler.TakePreciseCoverageReturnType;
type FunctionCoverage = Inspector.Profiler.FunctionCoverage;

const REQUEST = 'Profiler.takePreciseCoverage';

/** Call before the runner begins to measure, since Jest then takes a copy of the session's method. */
export function correctCoverage(edits: RunnerEdits): void {
  if (!process.features.inspector) return;
  const correct = (answer: unknown): unknown => {
    for (const script of (answer as Answer | undefined)?.result ?? []) {
      const length = script.functions[0]?.ranges[0]?.endOffset;
      const known = edits.get(fileOfAddress(script.url));
      // The script itself is left out if it has not run since the last answer.
      const edit = known?.find((one) => one.length === length) ?? known?.at(-1);
      if (edit) script.functions = asWritten(script.functions, edit);
    }
    return answer;
  };
  // `inspector/promises` copies the `post` of `inspector` as it loads, and must get the original.
  const promising = (require('node:inspector/promises') as typeof Inspector).Session.prototype;
  const calling = (require('node:inspector') as typeof Inspector).Session.prototype;
  interceptRequest(promising, (post, args) => whenSettled(post(args) as Promise<unknown>, correct));
  interceptRequest(calling, (post, args) =>
    post(
      args.map((one) =>
        typeof one === 'function' ? (error: unknown, answer: unknown) => one(error, correct(answer)) : one,
      ),
    ),
  );
}

function interceptRequest(
  prototype: Inspector.Session,
  intercept: (post: (args: unknown[]) => unknown, args: unknown[]) => unknown,
): void {
  const previous = prototype.post as AnyFunction;
  Reflect.set(prototype, 'post', function post(this: unknown, ...given: unknown[]): unknown {
    const send = (args: unknown[]): unknown => apply(previous, this, args);
    return given[0] === REQUEST ? intercept(send, given) : send(given);
  });
}

/** Leaves out the functions and the blocks that the edit has added. */
function asWritten(functions: readonly FunctionCoverage[], edit: RunnerEdit): FunctionCoverage[] {
  const find = insertionFinder(edit);
  return functions.flatMap((one) => {
    // The range of an added `static` block may reach to the end of its class.
    if (one.functionName === '<static_initializer>' && find(one.ranges[0]!.startOffset).isInside) return [];
    const ranges = one.ranges
      .map((range) => ({
        ...range,
        startOffset: find(range.startOffset).written,
        endOffset: find(range.endOffset).written,
      }))
      .filter((range) => range.endOffset > range.startOffset);
    return ranges.length > 0 ? { ...one, ranges } : [];
  });
}

/** Gives the function that finds an offset of the code that ran in the runner's code. */
function insertionFinder({
  start,
  insertions,
}: RunnerEdit): (offset: number) => { written: number; isInside: boolean } {
  const spans: { at: number; from: number; to: number }[] = [];
  for (let index = 0, growth = 0; index < insertions.length; index += 2) {
    const at = start + insertions[index]!;
    spans.push({ at, from: at + growth, to: at + (growth += insertions[index + 1]!) });
  }
  return (offset) => {
    const span = spans[countLeading(spans, ({ from }) => from < offset) - 1];
    if (!span) return { written: offset, isInside: false };
    return { written: span.at + Math.max(0, offset - span.to), isInside: offset < span.to };
  };
}
