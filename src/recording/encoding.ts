// Each function writes one field at an offset, and gives the offset after it.
import { MAX_TEXT_BYTES } from './format.js';

const { stringify } = JSON;
const TOO_LONG = '"[too long to record]"';

/** A whole number from 0 up: seven bits a byte, lowest first. */
export function putNumber(bytes: Uint8Array, offset: number, value: number): number {
  for (; value > 0x7fffffff; value = Math.floor(value / 0x80)) bytes[offset++] = (value % 0x80) | 0x80;
  let rest = value | 0;
  for (; rest > 0x7f; rest >>= 7) bytes[offset++] = rest | 0x80;
  bytes[offset] = rest;
  return offset + 1;
}

export function putSigned(bytes: Uint8Array, offset: number, value: number): number {
  return putNumber(bytes, offset, value < 0 ? -2 * value - 1 : 2 * value);
}

export function putJson(bytes: Buffer, offset: number, json: string): number {
  const length = Buffer.byteLength(json);
  if (length > MAX_TEXT_BYTES) return putJson(bytes, offset, TOO_LONG);
  const start = putNumber(bytes, offset, length);
  return start + bytes.write(json, start);
}

/** The JSON of an object, which a `toJSON` on `Object.prototype` cannot change. */
export function toJson(fields: object): string {
  return stringify({ __proto__: null, ...fields });
}
