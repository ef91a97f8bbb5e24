// The kinds of object whose contents are known, and how each is taken apart and made again.
import { types } from 'node:util';
import { getPrototypeOf } from '../../../system/intrinsics.js';
import { appRealm } from '../../../system/realms.js';
import { lineageOf } from '../../../values/reflection.js';

export interface Kind {
  /** What the object holds apart from its properties and members, as JSON. */
  contents?(value: never): unknown;
  /** The values in a collection, as one flat list. */
  members?(value: never): Iterable<unknown>;
  make(contents: never): object;
  fill?(made: never, members: unknown[]): void;
  /** For bytes, whose many indexes are not to be read as properties. */
  size?(value: never): number;
}

const app = (): typeof globalThis => appRealm().globals;
const ERRORS = ['Error', 'TypeError', 'RangeError', 'SyntaxError', 'ReferenceError', 'URIError', 'EvalError'] as const;
// oxfmt-ignore
const VIEWS = [
  'Int8Array', 'Uint8Array', 'Uint8ClampedArray', 'Int16Array', 'Uint16Array', 'Int32Array', 'Uint32Array',
  'Float32Array', 'Float64Array', 'BigInt64Array', 'BigUint64Array', 'DataView',
] as const;

export function isBuiltInError(name: string): name is (typeof ERRORS)[number] {
  return (ERRORS as readonly string[]).includes(name);
}

function bytes(wrap: (buffer: ArrayBuffer) => object): Kind {
  return {
    size: (value: ArrayBufferView) => value.byteLength,
    contents(value: ArrayBufferView | ArrayBuffer) {
      const view = ArrayBuffer.isView(value) ? value : new Uint8Array(value);
      return Buffer.from(view.buffer, view.byteOffset, view.byteLength).toString('base64');
    },
    make: (text: string) => wrap(app().Uint8Array.from(Buffer.from(text, 'base64')).buffer),
  };
}

/** The engine's own stack is taken off, so that the recorded one takes its place. */
function blank(error: Error): Error {
  delete error.stack;
  return error;
}

export const KINDS: ReadonlyMap<string, Kind> = new Map<string, Kind>([
  ['Object', { make: () => new (app().Object)() }],
  ['Array', { contents: (value: unknown[]) => value.length, make: (length: number) => new (app().Array)(length) }],
  [
    'Date',
    {
      contents: (value: Date) => Date.prototype.toJSON.call(value),
      make: (text: string | null) => new (app().Date)(text ?? NaN),
    },
  ],
  [
    'RegExp',
    {
      contents: (value: RegExp) => [value.source, value.flags],
      make: (parts: [string, string]) => new (app().RegExp)(...parts),
    },
  ],
  ['URL', { contents: (value: URL) => value.href, make: (text: string) => new URL(text) }],
  [
    'URLSearchParams',
    { contents: (value: URLSearchParams) => `${value}`, make: (text: string) => new URLSearchParams(text) },
  ],
  [
    'DOMException',
    {
      contents: (value: Error) => [value.message, value.name],
      make: (parts: [string, string]) => blank(new DOMException(...parts)),
    },
  ],
  [
    'Map',
    {
      *members(value: Map<unknown, unknown>) {
        for (const pair of Map.prototype.entries.call(value)) yield* pair;
      },
      make: () => new (app().Map)(),
      fill(made: Map<unknown, unknown>, members) {
        for (let index = 0; index < members.length; index += 2) made.set(members[index], members[index + 1]);
      },
    },
  ],
  [
    'Set',
    {
      members: (value: Set<unknown>) => Set.prototype.values.call(value),
      make: () => new (app().Set)(),
      fill: (made: Set<unknown>, members) => members.forEach((member) => made.add(member)),
    },
  ],
  ['ArrayBuffer', bytes((buffer) => buffer)],
  ['Buffer', bytes((buffer) => Buffer.from(buffer))],
  ...VIEWS.map((name) => [name, bytes((buffer) => Reflect.construct(app()[name], [buffer]))] as const),
  ...ERRORS.map((name) => [name, { make: () => blank(new (app()[name])()) }] as const),
  ['AggregateError', { make: () => blank(new (app().AggregateError)([])) }],
]);

/** The nearest built-in class of an object. A class of the app that merely has such a name does not count. */
export function kindNameOf(value: object): string {
  if (Array.isArray(value)) return 'Array';
  if (types.isDate(value)) return 'Date';
  if (types.isMap(value)) return 'Map';
  if (types.isSet(value)) return 'Set';
  if (types.isRegExp(value)) return 'RegExp';
  if (types.isArrayBuffer(value)) return 'ArrayBuffer';
  const prototype = getPrototypeOf(value);
  const own = [URL, URLSearchParams, DOMException].find((one) => one.prototype === prototype);
  if (own) return own.name;
  const lineage = lineageOf(value);
  if (ArrayBuffer.isView(value)) return lineage.find((name) => KINDS.has(name)) ?? 'Object';
  if (!lineage.includes('Error')) return 'Object';
  return lineage.find((name) => name.endsWith('Error') && KINDS.has(name))!;
}
