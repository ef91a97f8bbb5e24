// Captured before the app runs, so that its fake timers cannot reach them.
const NativeDate = Date;
const wallClock = Date.now;
const { getTimezoneOffset } = Date.prototype;

/** Milliseconds on a clock that never jumps. */
export const now: () => number = performance.now.bind(performance);

/** A timer with a longer delay fires at once. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

const MAX_DRIFT_MS = 100;
let origin = performance.timeOrigin;

/** A reading of `now` as epoch milliseconds. `current` is a fresh reading. */
export function toEpoch(time: number, current: number): number {
  // The steady clock stands still while the machine sleeps, and ignores corrections of the wall clock.
  const drift = wallClock() - (origin + current);
  if (Math.abs(drift) > MAX_DRIFT_MS) origin += drift;
  return origin + time;
}

function padded(value: number, digits: number): string {
  return `${Math.floor(value)}`.padStart(digits, '0');
}

let shownSecond = NaN;
let shownPrefix = '';

/** The local time of day, as `14:03:07.219`. */
export function timeOfDay(epoch: number): string {
  const second = Math.floor(epoch / 1000);
  if (second !== shownSecond) {
    const local = second - getTimezoneOffset.call(new NativeDate(epoch)) * 60;
    shownSecond = second;
    shownPrefix = `${padded((local / 3600) % 24, 2)}:${padded((local / 60) % 60, 2)}:${padded(local % 60, 2)}.`;
  }
  return shownPrefix + padded(epoch % 1000, 3);
}
