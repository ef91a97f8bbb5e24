/** Keeps to a rate. It fills with `rate` tokens a second, up to a second's worth, and may be overdrawn. */
export class TokenBucket {
  readonly #rate: number;
  #tokens: number;
  #filledAt: number;

  constructor(rate: number, time: number) {
    this.#rate = this.#tokens = rate;
    this.#filledAt = time;
  }

  hasToken(time: number): boolean {
    this.#tokens = Math.min(this.#rate, this.#tokens + ((time - this.#filledAt) * this.#rate) / 1000);
    this.#filledAt = time;
    return this.#tokens >= 1;
  }

  take(count: number): void {
    this.#tokens -= count;
  }
}
