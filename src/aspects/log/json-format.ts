import { formatJson } from '../../values/format.js';
import type { JsonObject } from '../../values/json.js';
import type { LogLine } from './line.js';
import { activeSpanIds } from './span-ids.js';

function toMicrosecond(milliseconds: number): number {
  return Math.round(milliseconds * 1000) / 1000;
}

export function formatJsonLine({ name, start, duration, args, result, error }: LogLine): string {
  const record: JsonObject = { name, start: toMicrosecond(start), duration: toMicrosecond(duration), args };
  if (result !== undefined) record.result = result;
  if (error) record.error = { name: error.name, message: error.message };
  const span = activeSpanIds();
  if (span) {
    record.traceId = span.traceId;
    record.spanId = span.spanId;
  }
  return `${formatJson(record)}\n`;
}
