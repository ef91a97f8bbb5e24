// An open call for a built-in, which is told of it as of a generator that runs in stretches.
import type { Observation } from '../observation.js';
import type { InContext, OpenCall } from './open-call.js';

export class ObservedCall implements OpenCall {
  readonly #observation: Observation;
  #depth = 0;

  /** Takes an observation that has just begun, and so is running. */
  constructor(observation: Observation) {
    this.#observation = observation;
    observation.yields();
  }

  enter(): void {
    if (this.#depth++ === 0) this.#observation.enter();
  }

  leave(): void {
    if (--this.#depth === 0) this.#observation.yields();
  }

  capture(): InContext {
    const { call, watch } = this.#observation;
    const { observer } = watch;
    // An observer gives its present context only on entering a call, and goes to a context only on leaving one.
    const captured = observer.enter(call);
    observer.exit(captured);
    return (work) => {
      const present = observer.enter(call);
      observer.exit(captured);
      try {
        return work();
      } finally {
        observer.exit(present);
      }
    };
  }

  rest(result: object): void {
    this.#observation.suspend(result);
  }

  end(outcome: unknown, hasFailed: boolean): undefined {
    this.#observation.complete(outcome, hasFailed);
    if (this.#depth > 0) this.#observation.enter();
  }
}
