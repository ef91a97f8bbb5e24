import perfHooks = require('node:perf_hooks');
import { roundDuration } from './units.js';

const { createHistogram } = perfHooks;
const NANOSECONDS_PER_MS = 1e6;
/** Two digits make a percentile right to 1%, in about 40 KB. */
const HISTOGRAM = { lowest: 1, highest: 2 ** 47, figures: 2 };
/** Most methods are called seldom. Their durations are simply kept, which is smaller and exact. */
const EXACT_CALLS = 256;

/** Times are milliseconds. */
export interface MethodRow {
  readonly name: string;
  readonly calls: number;
  readonly errors: number;
  readonly total: number;
  readonly self: number;
  readonly p50: number;
  readonly p95: number;
  readonly p99: number;
  readonly max: number;
}

/** The timings of one method's finished calls, in constant memory. */
export class MethodTimes {
  readonly name: string;
  #calls = 0;
  #errors = 0;
  #total = 0;
  #self = 0;
  #max = 0;
  #durations: number[] = [];
  #histogram: perfHooks.RecordableHistogram | undefined;
  #row: MethodRow | undefined;

  constructor(name: string) {
    this.name = name;
  }

  add(duration: number, self: number, hasFailed: boolean): void {
    if (this.#histogram !== undefined) this.#record(duration);
    else if (this.#durations.push(duration) > EXACT_CALLS) this.#beginHistogram();
    this.#calls++;
    if (hasFailed) this.#errors++;
    this.#total += duration;
    this.#self += self;
    if (duration > this.#max) this.#max = duration;
    this.#row = undefined;
  }

  row(): MethodRow {
    return (this.#row ??= {
      name: this.name,
      calls: this.#calls,
      errors: this.#errors,
      total: roundDuration(this.#total),
      self: roundDuration(this.#self),
      p50: this.#percentile(50),
      p95: this.#percentile(95),
      p99: this.#percentile(99),
      max: roundDuration(this.#max),
    });
  }

  #beginHistogram(): void {
    this.#histogram = createHistogram(HISTOGRAM);
    for (const duration of this.#durations.splice(0)) this.#record(duration);
  }

  #record(duration: number): void {
    this.#histogram!.record(Math.min(Math.max(1, Math.round(duration * NANOSECONDS_PER_MS)), HISTOGRAM.highest));
  }

  #percentile(percent: number): number {
    const duration = this.#histogram
      ? this.#histogram.percentile(percent) / NANOSECONDS_PER_MS
      : (this.#durations.sort((a, b) => a - b)[Math.ceil((percent * this.#calls) / 100) - 1] ?? 0);
    return roundDuration(Math.min(duration, this.#max));
  }
}

export function bySelfTime(a: MethodRow, b: MethodRow): number {
  return b.self - a.self || (a.name < b.name ? -1 : 1);
}
