import { readSync } from 'node:fs';
import { MAX_RECORD_BYTES, MAX_TEXT_BYTES } from './format.js';

const CHUNK_BYTES = 1 << 20;

/** The bytes at hand are not a record. */
export class Unreadable extends Error {}

/** The file ends within a record. */
export class Torn extends Unreadable {}

/** Reads the fields of records from a stretch of a file. */
export class Cursor {
  readonly #bytes: Buffer;
  readonly #descriptor: number;
  #end: number;
  /** Where in the file `#bytes` begins. */
  #base: number;
  #offset = 0;
  #length = 0;

  constructor(descriptor: number, start: number, end: number) {
    this.#bytes = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, end - start));
    this.#descriptor = descriptor;
    this.#base = start;
    this.#end = end;
  }

  get position(): number {
    return this.#base + this.#offset;
  }

  /** Whether the next record might reach past the bytes at hand. */
  get isLow(): boolean {
    return this.#length - this.#offset < MAX_RECORD_BYTES && this.#base + this.#length < this.#end;
  }

  get isAtEnd(): boolean {
    return this.#offset >= this.#length;
  }

  refill(): void {
    this.#bytes.copyWithin(0, this.#offset, this.#length);
    this.#base += this.#offset;
    this.#length -= this.#offset;
    this.#offset = 0;
    while (this.isLow) {
      const position = this.#base + this.#length;
      const wanted = Math.min(this.#bytes.length - this.#length, this.#end - position);
      const count = readSync(this.#descriptor, this.#bytes, this.#length, wanted, position);
      if (count === 0) this.#end = position;
      this.#length += count;
    }
  }

  byte(): number {
    if (this.#offset >= this.#length) throw new Torn();
    return this.#bytes[this.#offset++]!;
  }

  number(): number {
    let byte = this.byte();
    let value = byte & 0x7f;
    for (let scale = 0x80; byte > 0x7f; scale *= 0x80) {
      if (scale > 2 ** 49) throw new Unreadable();
      byte = this.byte();
      value += (byte & 0x7f) * scale;
    }
    return value;
  }

  signed(): number {
    const value = this.number();
    return (value & 1) === 0 ? value / 2 : -(value + 1) / 2;
  }

  text(): string {
    const length = this.number();
    if (length > MAX_TEXT_BYTES) throw new Unreadable();
    if (this.#offset + length > this.#length) throw new Torn();
    return this.#bytes.toString('utf8', this.#offset, (this.#offset += length));
  }
}
