import type { ReadFunctions } from '../source/functions/read-functions.js';
import { RUNTIME } from '../source/marks.js';
import { type Bodies, createBodies } from './bodies.js';
import { createEdit, type Edit } from './insertions.js';
import type { Site } from './sites.js';

/** The edit of one file, in the making. */
export interface Context extends ReadFunctions {
  readonly text: string;
  readonly id: number;
  readonly edit: Edit;
  readonly bodies: Bodies;
  readonly sites: Site[];
  /** Adds a site, and gives the start of its call: `$heddle?.(3,7`. */
  call(site: Site): string;
}

export function createContext(text: string, functions: ReadFunctions, id: number): Context {
  const edit = createEdit(text, functions.syntax.statementEnds);
  const sites: Site[] = [];
  // The engine's own error messages quote a call, but an optional call only as "(intermediate value)".
  const call = (site: Site): string => `${RUNTIME}?.(${id},${sites.push(site) - 1}`;
  return { text, id, edit, bodies: createBodies(text, edit), sites, call, ...functions };
}

/** The functions that read and set a variable. */
export function accessTo(variable: string): string {
  return `[()=>${variable},${RUNTIME}=>${variable}=${RUNTIME}]`;
}

export function quote(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (separator) => `\\u${separator.charCodeAt(0).toString(16)}`);
}
