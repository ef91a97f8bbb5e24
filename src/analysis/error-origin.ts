// Tells which of a request's errors has ended it, and where that error began.
import { parseError } from '../recording/call-values.js';
import type { RecordedCall } from '../recording/call.js';

const MAX_ERRORS = 100;
const MAX_ANCESTORS = 64;
/** A shorter message may be part of another by chance. */
const MIN_QUOTED_LENGTH = 8;

/** A 5xx, or a client that got no answer. An error that was caught, and a 4xx, are no failure. */
export function hasFailed({ details, state }: RecordedCall): boolean {
  if (details?.kind !== 'request' || state === 'failed') return state === 'failed';
  return state === 'returned' && (details.status === undefined || details.status >= 500);
}

/** Follows the errors of one tree. `Origin` is whatever the caller wants to know of a failed call. */
export class ErrorTrail<Origin> {
  /** By the error's JSON. `id` is that of the last call which the error has left. */
  readonly #errors = new Map<string, { readonly origin: Origin; readonly id: number }>();
  #leading: { origin: Origin; json: string; time: number; ancestors: number[]; isChainWhole: boolean } | undefined;

  /** Where the error began that is most likely to have ended the request. */
  get origin(): Origin | undefined {
    return this.#leading?.origin;
  }

  /** Takes each failed call at its end, until the request has ended. */
  add(call: RecordedCall, here: Origin): void {
    const json = call.outcome ?? '';
    const isAbove = this.#isAboveLeading(call);
    const known = this.#errors.get(json);
    const leading = this.#leading;
    let origin = here;
    if (leading && isAbove && (json === leading.json || quotes(json, leading.json))) origin = leading.origin;
    else if (known && call.id < known.id && !call.details) origin = known.origin;
    if (this.#errors.size >= MAX_ERRORS) this.#errors.clear();
    this.#errors.set(json, { origin, id: call.id });
    // `Promise.all` ends with its first failure, and a rollback only follows one.
    const isAside = leading && !isAbove && (call.start < leading.time || /\brollback$/i.test(call.method.name));
    if (!isAside) this.#leading = { origin, json, time: call.end, ...ancestorsOf(call) };
  }

  #isAboveLeading({ id, details }: RecordedCall): boolean {
    if (!this.#leading || (details && details.kind !== 'request')) return false;
    const { ancestors, isChainWhole } = this.#leading;
    return ancestors.includes(id) || (!isChainWhole && id < ancestors.at(-1)!);
  }
}

/** The chain breaks off at a call that has ended, such as one that returned a promise. */
function ancestorsOf(call: RecordedCall): { ancestors: number[]; isChainWhole: boolean } {
  const ancestors = [call.parentId];
  for (let above = call.parent; above && ancestors.length < MAX_ANCESTORS; above = above.parent)
    ancestors.push(above.parentId);
  return { ancestors, isChainWhole: ancestors.at(-1) === 0 };
}

/** Whether an error wraps another, as in `could not save: ${error.message}`. */
function quotes(outer: string, inner: string): boolean {
  const { message } = parseError(inner);
  return message.length >= MIN_QUOTED_LENGTH && parseError(outer).message.includes(message);
}
