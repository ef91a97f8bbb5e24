import type { Instrumented } from '../instrument/sites.js';
import type { Parsed } from '../source/parse.js';

/** What the weaver must be told of a file that is about to run. It is plain data. */
export interface Prepared {
  readonly file: string;
  /** As it was given to Heddle. */
  readonly text: string;
  readonly instrumented?: Instrumented;
  /** Why a file that a pointcut may reach runs unedited. */
  readonly failure?: string;
  /** A warning about the file: its headline and its advice. */
  readonly notice?: readonly [string, string];
  /** For a bundle whose map is followed: its sources, less those of packages that are not listed. */
  readonly originals?: readonly Prepared[];
  /** For such a bundle: the packages that it holds. */
  readonly packages?: readonly string[];
  /** For a source of such a bundle: the bundle's path. */
  readonly bundle?: string;
}

/** A file, and the code to run in place of its text. */
export interface Preparation {
  readonly prepared: Prepared;
  readonly code: string;
  /** The text's syntax tree, which must not outlive the file's load. */
  readonly parsed?: Parsed;
}

/** `inputs` are all that the edit depends on. */
export type FileIds = (file: string, inputs: readonly unknown[]) => number;
