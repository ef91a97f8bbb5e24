import type { Signature } from '../../advice/aspect.js';
import type { Entry } from '../../config/entry.js';

/** What is known of how one method's calls end. */
export class Method {
  readonly entry: Entry;
  readonly signature: Signature;
  readonly mayCallBack: boolean;
  /** Whether any thenable that it returns is to be started and awaited, and not only a native promise. */
  readonly isAwaited: boolean;
  /** Whether a call has been seen to return a promise. */
  hasPromised = false;
  #isDeclaredPromise: boolean | undefined;

  constructor(entry: Entry, signature: Signature) {
    const { completion } = entry;
    this.entry = entry;
    this.signature = signature;
    this.mayCallBack = completion.includes('callback');
    this.isAwaited = signature.isAsync || completion.includes('promise') || completion.includes('thenable');
  }

  /** The declaration is asked last, since reading it may take a parse. */
  get givesPromise(): boolean {
    if (this.isAwaited || this.hasPromised) return true;
    const { signature } = this;
    this.#isDeclaredPromise ??= signature.modifiers.includes('async') || /^Promise<.*>$/s.test(signature.returnType);
    return this.#isDeclaredPromise;
  }
}
