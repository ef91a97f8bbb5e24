// Objects whose properties would say nothing, or far too much.
import util = require('node:util');
import { isPromise, isProxy, ownValue } from '../system/intrinsics.js';
import { builtIn, lineageOf } from './reflection.js';

const { isAnyArrayBuffer, isBoxedPrimitive, isDataView, isDate, isRegExp, isSharedArrayBuffer } = util.types;
const { isBigIntObject, isBooleanObject, isNumberObject, isStringObject, isWeakMap, isWeakSet } = util.types;
const { isGeneratorObject } = util.types;
export const { isView } = ArrayBuffer;

const timeOf = builtIn<number>(Date.prototype, 'getTime');
const isoTextOf = builtIn<string>(Date.prototype, 'toISOString');
const sourceOf = builtIn<string>(RegExp.prototype, 'source');
const hrefOf = builtIn<string>(URL.prototype, 'href');
const typedArrayBytes = builtIn<number>(Object.getPrototypeOf(Uint8Array.prototype), 'byteLength');
const dataViewBytes = builtIn<number>(DataView.prototype, 'byteLength');
const bufferBytes = builtIn<number>(ArrayBuffer.prototype, 'byteLength');
const sharedBufferBytes = builtIn<number>(SharedArrayBuffer.prototype, 'byteLength');

const FLAGS = Object.entries({
  d: 'hasIndices',
  g: 'global',
  i: 'ignoreCase',
  m: 'multiline',
  s: 'dotAll',
  u: 'unicode',
  v: 'unicodeSets',
  y: 'sticky',
}).map(([letter, key]) => ({ letter, isSet: builtIn<boolean>(RegExp.prototype, key) }));

const BOXES = [
  { holds: isStringObject, open: builtIn(String.prototype, 'valueOf') },
  { holds: isNumberObject, open: builtIn(Number.prototype, 'valueOf') },
  { holds: isBooleanObject, open: builtIn(Boolean.prototype, 'valueOf') },
  { holds: isBigIntObject, open: builtIn(BigInt.prototype, 'valueOf') },
];

function bytesOf(value: object): number | undefined {
  if (isView(value)) return isDataView(value) ? dataViewBytes(value) : typedArrayBytes(value);
  if (isAnyArrayBuffer(value)) return isSharedArrayBuffer(value) ? sharedBufferBytes(value) : bufferBytes(value);
  return undefined;
}

function urlOf(value: object): string | undefined {
  try {
    return hrefOf(value);
  } catch {
    // The app has a class of its own by that name.
    return undefined;
  }
}

/** The primitive that stands for a built-in object, if one does. Bytes are never shown: they have no names to mask. */
export function primitiveFor(value: object, lineage: readonly string[]): unknown {
  const name = lineage[0] ?? 'Object';
  if (isDate(value)) return Number.isNaN(timeOf(value)) ? '[Invalid Date]' : isoTextOf(value);
  if (isRegExp(value))
    return `/${sourceOf(value)}/${FLAGS.map((flag) => (flag.isSet(value) ? flag.letter : '')).join('')}`;
  if (isPromise(value) || isWeakMap(value) || isWeakSet(value) || isGeneratorObject(value)) return `[${name}]`;
  if (isBoxedPrimitive(value)) return BOXES.find((box) => box.holds(value))?.open(value) ?? `[${name}]`;
  if (lineage.includes('URL')) return urlOf(value);
  if (value === globalThis) return '[Global]';
  const bytes = bytesOf(value);
  return bytes === undefined ? undefined : `[${name} ${bytes} bytes]`;
}

function requestFields(request: object, framework: object): Record<string, unknown> {
  const method = ownValue(request, 'method');
  if (!method) return { statusCode: ownValue(request, 'statusCode') };
  const url = ownValue(request, 'originalUrl') ?? ownValue(request, 'url');
  return { method, url, body: ownValue(framework, 'body') };
}

function streamFields(stream: object, lineage: readonly string[], framework: object): Record<string, unknown> {
  if (lineage.includes('IncomingMessage')) return requestFields(stream, framework);
  if (lineage.includes('ServerResponse')) return { statusCode: ownValue(stream, 'statusCode') };
  return { method: ownValue(stream, 'method'), host: ownValue(stream, 'host'), path: ownValue(stream, 'path') };
}

const PLUMBING = ['Stream', 'Server', 'Agent', 'ChildProcess', 'Worker', 'process'];

function isPlumbing(lineage: readonly string[]): boolean {
  return lineage.includes('EventEmitter') && PLUMBING.some((name) => lineage.includes(name));
}

/** The few fields worth showing of a request, response, socket or the like; nothing for any other object. */
export function essentialsOf(value: object, lineage: readonly string[]): Record<string, unknown> | undefined {
  if (isPlumbing(lineage)) return streamFields(value, lineage, value);
  // Fastify's request and reply keep Node's under `raw`.
  const raw = ownValue(value, 'raw');
  if (typeof raw !== 'object' || raw === null || isProxy(raw)) return undefined;
  return isPlumbing(lineageOf(raw)) ? streamFields(raw, lineageOf(raw), value) : undefined;
}
