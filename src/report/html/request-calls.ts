import { MAX_DEPTH } from '../../analysis/folded-tree.js';
import type { RecordedCall } from '../../recording/call.js';
import { counted, describeThread, roundDuration } from '../../system/units.js';
import { formatArgs, formatError, formatResult, shortened } from '../call-text.js';
import type { Call, Request } from '../page/data.js';
import type { PickedRequest } from './picks.js';

/** So many calls are kept as they come. After them only those that failed or were long, and their ancestors. */
const FIRST_CALLS = 500;
const MAX_CALLS = 1000;
const MAX_SUMS = 200;
const LONG_SHARE = 0.005;
const MAX_VALUE_LENGTH = 400;
const VALUE_BUDGET = 40_000;

/** The calls of one method under one parent that are not kept one by one. */
interface Sum {
  count: number;
  total: number;
  self: number;
  start: number;
  end: number;
}

interface CallNode {
  readonly call: RecordedCall;
  readonly parent: CallNode | undefined;
  readonly depth: number;
  isKept: boolean;
  sums: Map<string, Sum> | undefined;
}

/** Gathers the calls of one request for its waterfall, in bounded memory. */
export class RequestCalls {
  readonly #pick: PickedRequest;
  /** The calls that are running or kept. */
  readonly #nodes = new Map<number, CallNode>();
  #kept = 0;
  #callCount = 0;
  #longest = 0;
  #isFailed = false;

  constructor(pick: PickedRequest) {
    this.#pick = pick;
  }

  get longest(): number {
    return this.#longest;
  }

  begin(call: RecordedCall): void {
    this.#callCount++;
    const parent = this.#nodes.get(call.parentId);
    if (call.id !== this.#pick.root && (!parent || parent.depth >= MAX_DEPTH)) return;
    const node: CallNode = { call, parent, depth: (parent?.depth ?? 0) + 1, isKept: false, sums: undefined };
    this.#nodes.set(call.id, node);
    if (this.#kept < FIRST_CALLS) this.#keep(node);
  }

  end(call: RecordedCall): void {
    const { id, start, end, state } = call;
    const isFirstError = state === 'failed' && !this.#isFailed;
    this.#isFailed ||= isFirstError;
    this.#longest = Math.max(this.#longest, end - start);
    const node = this.#nodes.get(id);
    if (!node || node.isKept) return;
    const isTelling = state !== 'returned' || end - start >= LONG_SHARE * (this.#pick.longest || Infinity);
    if (isFirstError || (isTelling && this.#kept < MAX_CALLS)) return this.#keep(node);
    this.#nodes.delete(id);
    const sums = (node.parent!.sums ??= new Map<string, Sum>());
    const sum = sums.get(call.method.name) ?? { count: 0, total: 0, self: 0, start, end };
    sums.set(call.method.name, sum);
    sum.count++;
    sum.total += end - start;
    sum.self += call.self;
    sum.start = Math.min(sum.start, start);
    sum.end = end;
  }

  /** Nothing if the request's file was deleted between two passes. */
  toRequest(methodOf: (name: string) => number): Request | undefined {
    const nodes = [...this.#nodes.values()].sort((a, b) => a.call.id - b.call.id);
    const root = nodes[0]?.call;
    if (!root) return undefined;
    const places = new Map(nodes.map((node, place) => [node, place]));
    const span = (start: number, end: number, self: number): { start: number; duration: number; self: number } => ({
      start: roundDuration(start - root.start),
      duration: roundDuration(end - start),
      self: roundDuration(self),
    });
    let budget = VALUE_BUDGET;
    const shown = (json: string | undefined, format: (json: string) => string): string | undefined => {
      if (json === undefined || budget <= 0) return undefined;
      const text = format(json);
      budget -= Math.min(text.length, MAX_VALUE_LENGTH);
      return shortened(text, MAX_VALUE_LENGTH);
    };
    // Errors get their share of the budget first.
    const errors = nodes.map(({ call }) =>
      call.state === 'failed' ? (shown(call.outcome, formatError) ?? 'an error') : undefined,
    );
    const calls = nodes.map(({ call, parent }, place): Call => ({
      parent: parent ? places.get(parent)! : -1,
      method: methodOf(call.method.name),
      ...span(call.start, call.end, call.self),
      unfinished: call.state === 'unfinished' || undefined,
      args: shown(call.args, formatArgs),
      result: call.state === 'returned' ? shown(call.outcome, formatResult) : undefined,
      error: errors[place],
    }));
    const sums = nodes.flatMap((node, parent) => [...(node.sums ?? [])].map(([name, sum]) => ({ parent, name, sum })));
    for (const { parent, name, sum } of sums.sort((a, b) => b.sum.total - a.sum.total).slice(0, MAX_SUMS)) {
      const { start, end, self, count, total } = sum;
      calls.push({ parent, method: methodOf(name), ...span(start, end, self), count, total: roundDuration(total) });
    }
    const notes = [
      this.#callCount > nodes.length &&
        `${counted(this.#callCount - nodes.length, 'call')} of this request are only summed up, or left out.`,
      budget <= 0 && 'The values of later calls are left out.',
    ].filter((note) => note !== false);
    const { thread, isSlow } = this.#pick;
    return {
      thread: describeThread(thread.pid, thread.thread),
      start: root.origin + root.start,
      longest: roundDuration(this.#longest),
      isSlow,
      isFailed: this.#isFailed,
      callCount: this.#callCount,
      calls,
      notes,
    };
  }

  #keep(leaf: CallNode): void {
    for (let node: CallNode | undefined = leaf; node && !node.isKept; node = node.parent) {
      node.isKept = true;
      this.#nodes.set(node.call.id, node);
      this.#kept++;
    }
  }
}
