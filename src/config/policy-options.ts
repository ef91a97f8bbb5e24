import type { ObjectShape } from './shape.js';

/** The options of the built-ins that change a call. */
export const POLICY_OPTIONS = {} satisfies Record<string, ObjectShape>;
