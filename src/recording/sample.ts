// A sample says what was on the stack at one moment, also in code that is not woven.

/** `engine` is work with no JavaScript of its own, such as garbage collection or a regular expression. */
export const FRAME_KINDS = ['app', 'library', 'node', 'engine'] as const;

/** A function on the stack. One of the app's has the name and place that its calls have. */
export interface Frame {
  readonly kind: (typeof FRAME_KINDS)[number];
  readonly name: string;
  /** The original source; `node:fs` for Node's own; empty for a native function. */
  readonly file: string;
  readonly line: number;
  /** The npm package of a library's function. */
  readonly package?: string | undefined;
}

/** No sample has more frames. The innermost are kept. */
export const MAX_FRAMES = 40;

/** Times are milliseconds on the thread's steady clock. The time in which the thread was idle has no samples. */
export interface Sample {
  /** The id of the request, or other root call, that was running; 0 if that is not known. */
  readonly rootId: number;
  readonly start: number;
  readonly duration: number;
  /** The part of `duration` in which samples came on time. In the rest, the thread may have had no processor. */
  readonly observed: number;
  /** Innermost first. Of several in a row from one library, or from Node, only the first and the last are here. */
  readonly frames: readonly Frame[];
}

/** Gives nothing unless the fields have the right types, since a recording may be damaged. */
export function frameIn(json: unknown): Frame | undefined {
  const { kind: written, name, file, line, package: library } = (json ?? {}) as Record<string, unknown>;
  const kind = FRAME_KINDS.find((one) => one === written);
  if (!kind || typeof name !== 'string' || typeof file !== 'string' || typeof line !== 'number') return undefined;
  return { kind, name, file, line, package: typeof library === 'string' ? library : undefined };
}
