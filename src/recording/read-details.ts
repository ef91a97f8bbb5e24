// Reads what `write-details.ts` writes.
import { parseJson } from './call-values.js';
import { type Cursor, Unreadable } from './cursor.js';
import { type Details, detailsIn } from './details.js';

export type Label = Pick<Details, 'kind' | 'name' | 'system'>;

function optional(cursor: Cursor): number | undefined {
  const number = cursor.number();
  return number === 0 ? undefined : number - 1;
}

export function readLabel(cursor: Cursor): Label {
  const label = detailsIn(parseJson(cursor.text()));
  if (label === undefined) throw new Unreadable();
  return label;
}

/** `url` is the one that the node has had so far. */
export function readDetails(cursor: Cursor, labels: ReadonlyMap<number, Label>, url?: string): Details {
  const label = labels.get(cursor.number());
  const [status, rows, microseconds, text] = [optional(cursor), optional(cursor), optional(cursor), cursor.text()];
  if (label === undefined) throw new Unreadable();
  const { kind, name, system } = label;
  const rest = text === '' ? undefined : detailsIn({ ...(parseJson(text) as object), kind, name });
  const queued = microseconds === undefined ? undefined : microseconds / 1000;
  const { file, line, callers } = rest ?? {};
  return { kind, name, status, url: rest?.url ?? url, system, rows, queued, file, line, callers };
}
