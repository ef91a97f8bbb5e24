// A node's details in a record. A busy server writes several for each request, so what recurs is written once, as a
// label, and numbers are not written as text.
import type { Details } from './details.js';
import { putJson, putNumber, toJson } from './encoding.js';

const { stringify } = JSON;
const { round } = Math;
const MAX_LABELS = 1000;
const MAX_NUMBER = 2 ** 48;

/** The labels of the present file. When they are too many, their ids are used again. */
export class Labels {
  readonly #byName = new Map<string, { readonly id: number; readonly details: Details }>();

  idOf({ kind, name, system }: Details): number | undefined {
    const known = this.#byName.get(name);
    return known?.details.kind === kind && known.details.system === system ? known.id : undefined;
  }

  /** `write` must put the label in the file. */
  add(details: Details, write: (id: number, json: string) => void): number {
    const { kind, name, system } = details;
    if (this.#byName.size >= MAX_LABELS) this.clear();
    const id = this.#byName.get(name)?.id ?? this.#byName.size;
    write(id, toJson({ kind, name, system }));
    this.#byName.set(name, { id, details: { kind, name, system } });
    return id;
  }

  clear(): void {
    this.#byName.clear();
  }
}

function putOptional(bytes: Buffer, offset: number, value: number | undefined): number {
  return putNumber(bytes, offset, value !== undefined && value >= 0 && value < MAX_NUMBER ? round(value) + 1 : 0);
}

/** The fields that follow a label's id. `repeatsUrl` is false where the reader has the URL already. */
export function putDetails(bytes: Buffer, offset: number, details: Details, repeatsUrl: boolean): number {
  const { status, rows, queued, file, line, callers } = details;
  const url = repeatsUrl ? details.url : undefined;
  offset = putOptional(bytes, offset, status);
  offset = putOptional(bytes, offset, rows);
  offset = putOptional(bytes, offset, queued === undefined ? undefined : queued * 1000);
  if (file !== undefined) {
    const list = callers ? `,"callers":[${callers.map(toJson).join()}]` : '';
    return putJson(bytes, offset, `${toJson({ url, file, line }).slice(0, -1)}${list}}`);
  }
  return url === undefined ? putNumber(bytes, offset, 0) : putJson(bytes, offset, `{"url":${stringify(url)}}`);
}
