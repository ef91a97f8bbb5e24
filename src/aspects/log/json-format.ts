import { formatJson } from '../../values/format.js';
import type { JsonObject } from '../../values/json.js';
import { formatCaller, type LogLine } from './line.js';
import { activeSpanIds } from './span-ids.js';

function toMicrosecond(milliseconds: number): number {
  return Math.round(milliseconds * 1000) / 1000;
}

export function recordOf({ name, start, duration, args, result, error, callers }: LogLine): JsonObject {
  const record: JsonObject = { name, start: toMicrosecond(start), duration: toMicrosecond(duration), args };
  if (result !== undefined) record.result = result;
  if (error) record.error = { name: error.name, message: error.message };
  if (callers) record.stack = callers.map(formatCaller);
  const span = activeSpanIds();
  if (span) {
    record.traceId = span.traceId;
    record.spanId = span.spanId;
  }
  return record;
}

export function formatJsonLine(line: LogLine): string {
  return `${formatJson(recordOf(line))}\n`;
}
