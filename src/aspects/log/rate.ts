// What the log does about very many calls: it keeps to its `rate`, or without one it warns.
import type { Signature } from '../../advice/aspect.js';
import { now } from '../../system/clock.js';
import { clearTimeout, setTimeout } from '../../system/intrinsics.js';
import { say, sayOnce } from '../../system/messages.js';
import { TokenBucket } from '../../system/token-bucket.js';
import { counted, formatCount } from '../../system/units.js';

const FLOOD_LINES = 10_000;
const FLOOD_MS = 5000;
/** The first count comes soon, since a server may be ended by a signal. */
const FIRST_REPORT_MS = 1000;
const REPORT_MS = 10_000;
const NAMES_SHOWN = 5;

export interface Limit {
  /** Asked once for each line. */
  admits(signature: Signature): boolean;
  stop(): void;
}

class Tally {
  total = 0;
  readonly #counts = new Map<Signature, number>();

  add(signature: Signature): void {
    this.total++;
    this.#counts.set(signature, (this.#counts.get(signature) ?? 0) + 1);
  }

  /** `9,120  parser.Lexer.next` */
  hottest(): string[] {
    const width = formatCount(this.total).length;
    const counts = [...this.#counts].sort((a, b) => b[1] - a[1]).slice(0, NAMES_SHOWN);
    return counts.map(([{ fullName }, count]) => `${formatCount(count).padStart(width)}  ${fullName}`);
  }
}

/** Admits every line, and warns once of a flood. */
export function createFloodWarning(): Limit {
  let tally: Tally | undefined = new Tally();
  let start = now();
  return {
    admits(signature) {
      tally?.add(signature);
      if (tally?.total !== FLOOD_LINES) return true;
      const isFlood = now() - start <= FLOOD_MS;
      if (isFlood) {
        sayOnce(
          `the log has had ${counted(FLOOD_LINES, 'line')} within ${FLOOD_MS / 1000} seconds, most of them from:`,
          ...tally.hottest(),
          'leave those out of the pointcut, or give the log a "rate" or "slowerThan" option',
        );
      }
      [tally, start] = [isFlood ? undefined : new Tally(), now()];
      return true;
    },
    stop() {},
  };
}

/** Admits `rate` lines a second, and up to a second's worth at once. */
export function createRateLimit(rate: number): Limit {
  const bucket = new TokenBucket(rate, now());
  let dropped = new Tally();
  let delay = FIRST_REPORT_MS;
  let dueAt = Infinity;
  let timer: NodeJS.Timeout | undefined;
  let isStopped = false;

  function report(): void {
    clearTimeout(timer);
    if (dropped.total === 0) return;
    say(
      `the log dropped ${counted(dropped.total, 'line')} to keep to its "rate", most of them from:`,
      ...dropped.hottest(),
    );
    dropped = new Tally();
    delay = REPORT_MS;
  }

  return {
    admits(signature) {
      const time = now();
      // After `stop`, nothing would say the count.
      if (bucket.hasToken(time) || isStopped) {
        bucket.take(1);
        return true;
      }
      if (dropped.total === 0) [dueAt, timer] = [time + delay, setTimeout(report, delay).unref()];
      dropped.add(signature);
      // The clock is read as well, since a busy app gives the timer no turn.
      if (time >= dueAt) report();
      return false;
    },
    stop() {
      isStopped = true;
      report();
    },
  };
}
