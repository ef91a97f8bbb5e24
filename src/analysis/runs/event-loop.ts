import type { Survey } from './survey.js';

/** An answer may lie unread for a turn of the event loop, and answers of one turn are read in any order. */
const TURNS_OF_DOUBT = 3;

/** Tells how much of a wait was the other side's doing, rather than that of a thread too busy to read the answer. */
export class EventLoop {
  readonly #survey: Survey;
  /** The ends of the latest waits of which each began after the one before had ended, and so in a later turn. */
  readonly #turns = Array.from({ length: TURNS_OF_DOUBT }, () => -Infinity);

  constructor(survey: Survey) {
    this.#survey = survey;
  }

  noteAnswer(start: number, end: number): void {
    if (start < this.#turns.at(-1)!) return;
    this.#turns.shift();
    this.#turns.push(end);
  }

  /** The time between two moments, without the long pieces of work in it. */
  unstalled(start: number, end: number): number {
    return Math.max(end - start - this.#survey.stalls.within(start, end), 0);
  }

  idle(start: number, end: number): number {
    return Math.max(end - start - this.#survey.busy.within(start, end), 0);
  }

  /** The least that a wait which has just ended would have taken on an idle thread. */
  certain(start: number, end: number): number {
    return Math.max(this.idle(start, end), this.unstalled(start, Math.min(this.#turns[0]!, end)));
  }
}
