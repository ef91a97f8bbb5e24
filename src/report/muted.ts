import { counted } from '../system/units.js';

const MAX_NAMES = 20;

/** One sentence on the functions that a budget has muted. */
export function describeMuted(names: readonly string[]): string {
  const rest = names.length > MAX_NAMES ? `, and ${names.length - MAX_NAMES} more` : '';
  const list = names.slice(0, MAX_NAMES).join(', ') + rest;
  return `muted ${counted(names.length, 'hot, tiny function')} to keep the budget; their time counts to their callers: ${list}`;
}
