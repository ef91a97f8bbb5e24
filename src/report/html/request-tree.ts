import { ownTime } from '../../analysis/folded-tree.js';
import type { Branch, FoldedTree } from '../../analysis/folded-tree.js';
import type { RecordedCall } from '../../recording/call.js';
import { formatArgs, formatResult, shortened } from '../call-text.js';
import type { Call, Row, Tree } from '../page/data.js';
import { LATER_NOTES, MIN_QUEUED_MS } from '../tree-text.js';
import type { Listing } from './listing.js';
import { errorOf, lineOf } from './text.js';
import type { PlaceOf } from './text.js';

const MAX_VALUE_LENGTH = 400;
/** An error for which there is no room keeps this much. */
const SHORT_ERROR_LENGTH = 40;

/** How much of one tree the page can hold. */
export interface TreeLimits {
  /** So many of the first calls, and as many that failed or never finished. Each row also keeps its slowest. */
  readonly calls: number;
  /** For the values of its calls. */
  readonly characters: number;
}

export interface Naming {
  readonly numberOf: (branch: Branch, call: RecordedCall) => number;
  readonly placeOf: PlaceOf;
}

export type CallsOfTree = Omit<Tree, 'sampled' | 'hotspots'>;

interface KeptCall {
  readonly call: RecordedCall;
  readonly branch: Branch;
  readonly number: number;
}

function queuedOf(queued: number | undefined, count: number): number | undefined {
  return queued !== undefined && queued >= MIN_QUEUED_MS * count ? queued : undefined;
}

function duration({ call }: KeptCall): number {
  return call.end - call.start;
}

/** Gathers one waterfall in bounded memory. Its rows count every call, and only some calls are kept one by one. */
export class RequestTree {
  readonly #listing: Listing;
  readonly #room: TreeLimits;
  readonly #running = new Map<RecordedCall, KeptCall>();
  readonly #kept = new Set<KeptCall>();
  readonly #slowest = new Map<Branch, KeptCall>();
  readonly #gaps = new Map<Branch, [start: number, end: number]>();
  #troubled = 0;

  constructor(listing: Listing, room: TreeLimits) {
    this.#listing = listing;
    this.#room = room;
  }

  begin(call: RecordedCall, branch: Branch): void {
    const held = { call, branch, number: branch.calls };
    this.#running.set(call, held);
    if (this.#kept.size < this.#room.calls) this.#kept.add(held);
  }

  end(call: RecordedCall, branch: Branch): void {
    const held = this.#running.get(call)!;
    this.#running.delete(call);
    const slowest = this.#slowest.get(branch);
    if (!slowest || duration(held) > duration(slowest)) this.#slowest.set(branch, held);
    if (this.#kept.has(held)) return;
    const { root, culprit } = this.#listing;
    const [start = Infinity] = this.#gaps.get(branch) ?? [];
    this.#gaps.set(branch, [Math.min(start, call.start - root.start), call.end - root.start]);
    if (call.id === culprit?.id || (call.state !== 'returned' && this.#troubled++ < this.#room.calls)) {
      this.#kept.add(held);
    }
  }

  finish({ branches }: FoldedTree, naming: Naming): CallsOfTree {
    const held = [...new Set([...this.#kept, ...this.#slowest.values()])].sort((a, b) => a.call.id - b.call.id);
    const places = new Map(held.map(({ call }, place) => [call.id, place]));
    const counts = branches.map(() => 0);
    for (const { branch } of held) counts[branch.index]!++;
    const calls: Call[] = [];
    let budget = this.#room.characters;
    let lacksValues: true | undefined;
    for (const each of held.toSorted((a, b) => this.#rank(b) - this.#rank(a))) {
      const { call } = each;
      const isAffordable = budget > 0 || call.id === this.#listing.culprit?.id;
      const values = isAffordable ? valuesOf(call) : briefValuesOf(call);
      budget -= Object.values(values).join('').length;
      if (!isAffordable && (call.args ?? call.outcome) !== undefined) lacksValues = true;
      calls[places.get(call.id)!] = this.#describeCall(each, places.get(call.parentId) ?? -1, values);
    }
    const rows = branches.slice(1).map((branch) => this.#describeRow(branch, counts[branch.index]!, naming));
    return { rows, calls, culprit: places.get(this.#listing.culprit?.id ?? 0), lacksValues };
  }

  /** Which calls get the room for values first. */
  #rank(held: KeptCall): number {
    if (held.call.state !== 'returned') return 2;
    return held.number === 1 || this.#slowest.get(held.branch) === held ? 1 : 0;
  }

  #describeCall({ call, branch, number }: KeptCall, parent: number, values: Partial<Call>): Call {
    const { start, end, self, running, state, later, details } = call;
    return {
      row: branch.index - 1,
      parent,
      number,
      start: start - this.#listing.root.start,
      time: end - start,
      self,
      running: running >= 0 ? running : undefined,
      queued: queuedOf(details?.queued, 1),
      unfinished: state === 'unfinished' ? 1 : undefined,
      later: later && LATER_NOTES[later],
      status: details?.status,
      rows: details?.rows,
      // Spreading them would make each of many thousand objects three times as large.
      args: values.args,
      result: values.result,
      error: values.error,
      url: values.url,
    };
  }

  #describeRow(branch: Branch, kept: number, { numberOf, placeOf }: Naming): Row {
    const { calls, errors, unfinished, late, later, running, details, isRest } = branch;
    return {
      parent: branch.parent!.index - 1,
      method: numberOf(branch, this.#slowest.get(branch)!.call),
      count: calls,
      time: branch.covered,
      self: ownTime(branch),
      running: running >= 0 && unfinished === 0 && !isRest ? running : undefined,
      total: branch.total,
      queued: queuedOf(branch.queued, calls),
      errors: errors || undefined,
      error: errors > 0 ? shortened(errorOf(branch.error), MAX_VALUE_LENGTH) : undefined,
      unfinished: unfinished || undefined,
      late: late || undefined,
      later: later && LATER_NOTES[later],
      source: [lineOf(details?.system ?? ''), placeOf(details?.file, details?.line)].join(' ').trim() || undefined,
      gap: kept < calls ? this.#gaps.get(branch) : undefined,
    };
  }
}

function valuesOf({ args, outcome, state, details }: RecordedCall): Partial<Call> {
  return {
    args: args && shortened(formatArgs(args), MAX_VALUE_LENGTH),
    result: state === 'returned' && outcome ? shortened(formatResult(outcome), MAX_VALUE_LENGTH) : undefined,
    error: state === 'failed' ? errorOf(outcome) : undefined,
    url: details?.kind === 'http' ? lineOf(details.url ?? '', MAX_VALUE_LENGTH) : undefined,
  };
}

function briefValuesOf({ outcome, state }: RecordedCall): Partial<Call> {
  return { error: state === 'failed' ? shortened(errorOf(outcome), SHORT_ERROR_LENGTH) : undefined };
}
