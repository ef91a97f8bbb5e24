import perfHooks = require('node:perf_hooks');
import { roundDuration } from '../system/units.js';

const { createHistogram } = perfHooks;
const NANOSECONDS_PER_MS = 1e6;
/** Two digits make a percentile right to 1%, in about 40 KB. */
const HISTOGRAM = { lowest: 1, highest: 2 ** 47, figures: 2 };
/** Most methods are called seldom. Their durations are simply kept, which is smaller and exact. */
const EXACT_CALLS = 2048;
/** Many histograms do not fit in the processor's cache, so each is filled a batch at a time. */
const BATCH_CALLS = 128;

/** Times are milliseconds. */
export interface MethodRow {
  readonly name: string;
  readonly calls: number;
  readonly errors: number;
  readonly total: number;
  readonly self: number;
  /** How long its own body was on the thread; null unless that was measured for every call. */
  readonly running: number | null;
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
  #running = 0;
  #max = 0;
  /** The first `#waiting` of these are not in the histogram. */
  #durations = new Float64Array(8);
  #waiting = 0;
  #histogram: perfHooks.RecordableHistogram | undefined;
  #row: MethodRow | undefined;

  constructor(name: string) {
    this.name = name;
  }

  add(duration: number, self: number, hasFailed: boolean, running: number): void {
    this.#keep(duration);
    this.#calls++;
    if (hasFailed) this.#errors++;
    this.#total += duration;
    this.#self += self;
    this.#running += running;
    if (duration > this.#max) this.#max = duration;
    this.#row = undefined;
  }

  /** Takes over the calls of another, which must not be used afterwards. */
  absorb(other: MethodTimes): void {
    for (const duration of other.#durations.subarray(0, other.#waiting)) this.#keep(duration);
    if (other.#histogram) (this.#histogram ??= createHistogram(HISTOGRAM)).add(other.#histogram);
    this.#calls += other.#calls;
    this.#errors += other.#errors;
    this.#total += other.#total;
    this.#self += other.#self;
    this.#running += other.#running;
    this.#max = Math.max(this.#max, other.#max);
    this.#row = undefined;
  }

  row(): MethodRow {
    if (this.#histogram) this.#fillHistogram();
    else if (!this.#row) this.#durations.subarray(0, this.#waiting).sort();
    return (this.#row ??= {
      name: this.name,
      calls: this.#calls,
      errors: this.#errors,
      total: roundDuration(this.#total),
      self: roundDuration(this.#self),
      running: this.#running >= 0 ? roundDuration(this.#running) : null,
      p50: this.#percentile(50),
      p95: this.#percentile(95),
      p99: this.#percentile(99),
      max: roundDuration(this.#max),
    });
  }

  #keep(duration: number): void {
    if (this.#waiting === this.#durations.length) this.#makeRoom();
    this.#durations[this.#waiting++] = duration;
  }

  #makeRoom(): void {
    if (this.#histogram || this.#waiting >= EXACT_CALLS) return this.#fillHistogram();
    const larger = new Float64Array(this.#waiting * 4);
    larger.set(this.#durations);
    this.#durations = larger;
  }

  #fillHistogram(): void {
    const histogram = (this.#histogram ??= createHistogram(HISTOGRAM));
    for (const duration of this.#durations.subarray(0, this.#waiting)) {
      histogram.record(Math.min(Math.max(1, Math.round(duration * NANOSECONDS_PER_MS)), HISTOGRAM.highest));
    }
    this.#waiting = 0;
    if (this.#durations.length > BATCH_CALLS) this.#durations = new Float64Array(BATCH_CALLS);
  }

  #percentile(percent: number): number {
    const duration = this.#histogram
      ? this.#histogram.percentile(percent) / NANOSECONDS_PER_MS
      : (this.#durations[Math.ceil((percent * this.#calls) / 100) - 1] ?? 0);
    return roundDuration(Math.min(duration, this.#max));
  }
}

export function bySelfTime(a: MethodRow, b: MethodRow): number {
  return b.self - a.self || (a.name < b.name ? -1 : 1);
}
