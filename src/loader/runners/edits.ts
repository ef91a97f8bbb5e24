// What is known of the modules that run edited under a runner, to carry the engine's positions back to the runner's text.

export interface RunnerEdit {
  /** The module's own text. */
  readonly text: string;
  /** Where that begins in the runner's code. */
  readonly start: number;
  /** What the engine adds to the columns of the first line. */
  readonly columnOffset: number;
  /** In the module's text, as `insertionsIn` gives them. */
  readonly insertions: Uint32Array;
  /** Of the code that runs. */
  readonly length: number;
}

/** By a module's path and query, each of its edits, with the latest last. */
export type RunnerEdits = ReadonlyMap<string, readonly RunnerEdit[]>;
