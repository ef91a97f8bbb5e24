// How a call is described as a span, live and in an exported recording.
import type { ErrorSnapshot } from '../../values/json.js';

export type Attributes = Record<string, string | number | boolean>;

export const SCOPE = { name: 'heddle', version: (require('../../../package.json') as { version: string }).version };
export const ERROR_STATUS = 2;
/** The bit of a span's `traceFlags`. */
export const SAMPLED = 1;

/** Masked JSON. OpenTelemetry has no convention for these. */
export const ARGS = 'heddle.args';
export const RESULT = 'heddle.result';

export function codeAttributes(name: string, file: string, line: number): Attributes {
  const attributes: Attributes = { 'code.function.name': name };
  if (file !== '') attributes['code.file.path'] = file;
  if (line > 0) attributes['code.line.number'] = line;
  return attributes;
}

export function exceptionAttributes({ name, message }: ErrorSnapshot, frames: readonly string[] = []): Attributes {
  const attributes: Attributes = { 'exception.type': name, 'exception.message': message };
  if (frames.length > 0) attributes['exception.stacktrace'] = [`${name}: ${message}`, ...frames].join('\n');
  return attributes;
}
