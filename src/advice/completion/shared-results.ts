// Several calls may return one object, as a service does with its repository's query. It is followed once for all.
import { rethrow } from '../results.js';
import { conclude, type Follow, type InContext, type OpenCall } from './open-call.js';

/** A getter may hand out one stream without end. Further calls end when they return. */
const MAX_CALLS = 64;

const groups = new WeakMap<object, Group>();

class Group implements OpenCall {
  /** Innermost first. */
  calls: readonly OpenCall[];
  isResting = false;
  readonly #result: object;
  /** The calls of each `enter` that has not been left, since more may join in between. */
  readonly #entered: (readonly OpenCall[])[] = [];

  constructor(result: object, first: OpenCall) {
    this.#result = result;
    this.calls = [first];
  }

  enter(): void {
    this.isResting = false;
    this.#entered.push(this.calls);
    for (const call of this.calls.toReversed()) call.enter();
  }

  leave(): void {
    for (const call of this.#entered.pop()!) call.leave();
  }

  capture(): InContext {
    const contexts = this.calls.map((call) => call.capture());
    return contexts.reduce((inner, outer) => (work) => outer(() => inner(work)));
  }

  rest(): void {
    this.isResting = true;
    for (const call of this.calls) call.rest(this.#result);
  }

  /** What an inner advice throws is the outcome for the outer ones. */
  end(value: unknown, hasFailed: boolean): undefined {
    if (groups.get(this.#result) === this) groups.delete(this.#result);
    let outcome = { value, hasFailed };
    for (const call of this.calls) outcome = conclude(call, outcome.value, outcome.hasFailed);
    if (outcome.hasFailed !== hasFailed || !Object.is(outcome.value, value)) rethrow(outcome.value);
  }
}

export function followShared(follow: Follow, result: object, call: OpenCall): boolean {
  const known = groups.get(result);
  if (known) {
    if (known.calls.length >= MAX_CALLS) return false;
    known.calls = [...known.calls, call];
    if (known.isResting) call.rest(result);
    return true;
  }
  const group = new Group(result, call);
  groups.set(result, group);
  return follow(result, group) || !groups.delete(result);
}
