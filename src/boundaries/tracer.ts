// What a boundary tells its nodes to. A boundary is a server, a driver or a client, where a request comes in or waits.
import type { Details } from '../recording/details.js';

/** A request, query or outgoing call that has begun. Only its first end counts. */
export interface Crossing {
  /** What runs from now on in this callback, and all that it starts, stands under this node. */
  enter(): void;
  end(more?: Partial<Details>): void;
  fail(error: unknown, more?: Partial<Details>): void;
}

export interface Tracer {
  /**
   * A request is a root. Any other node stands under the call that is running, or else is given its calling line.
   * `soFar` is asked now and then while it lasts.
   */
  begin(details: Details, soFar?: () => Partial<Details>): Crossing;
  /** What runs from now on in this callback stands under no node. */
  leave(): void;
  /** Remembers the running call. Gives the function that runs work under it again, as a driver's callback must. */
  capture(): <Result>(work: () => Result) => Result;
  /** Has a statement's secret literals and parameters masked where its error repeats them. */
  hideSecrets(error: unknown, statement: string, parameters: unknown): void;
  /** A text of the app's, shortened and with its secrets masked. */
  mask(text: string): string;
}

/** Starts to watch, and gives the function that stops it. */
export type Boundary = (tracer: Tracer) => () => void;
