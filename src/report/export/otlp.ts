import { createHash } from 'node:crypto';
import { CallRoots } from '../../recording/call-table.js';
import { valuesOf } from '../../recording/call-values.js';
import { readThread } from '../../recording/reader.js';
import type { Recording, Thread } from '../../recording/recording.js';
import { printable } from '../../system/messages.js';
import { roundDuration } from '../../system/units.js';
import type { ExportFormat } from './format.js';
import { placesIn } from './method-places.js';
import { spanOf } from './node-spans.js';
import { ARGS, type Attributes, codeAttributes, ERROR_STATUS } from './otel-conventions.js';
import { exceptionAttributes, RESULT, SCOPE } from './otel-conventions.js';

const INTERNAL_KIND = 1;

/** Protobuf refuses half of a surrogate pair, which JSON can hold. */
function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, '\ufffd');
}

function keyValues(attributes: Attributes): object[] {
  return Object.entries(attributes).map(([key, value]) => {
    if (typeof value === 'string') return { key, value: { stringValue: wellFormed(value) } };
    if (typeof value === 'boolean') return { key, value: { boolValue: value } };
    return { key, value: key.endsWith('_ms') ? { doubleValue: value } : { intValue: `${Math.trunc(value)}` } };
  });
}

/** A double cannot hold the nanoseconds since 1970, so whole milliseconds are taken out first. */
function nanoseconds(origin: number, time: number): string {
  const whole = Math.floor(origin);
  const total = BigInt(whole) * 1_000_000n + BigInt(Math.round((origin - whole + time) * 1e6));
  return `${total < 0n ? 0n : total}`;
}

function hash(text: string, digits: number): string {
  return createHash('sha256').update(text).digest('hex').slice(0, digits);
}

function writeSpans(recording: Recording, thread: Thread, write: (text: string) => void): void {
  const places = placesIn(recording, thread);
  const roots = new CallRoots();
  // Ids follow from the recording, so that exporting it again gives the same traces.
  const prefix = hash(thread.name, 6);
  const spanIdOf = (id: number): string => (prefix + id.toString(16).padStart(10, '0')).slice(-16);
  let [lastRoot, traceId] = [0, ''];
  let separator = '';
  readThread(recording, thread, {
    begin: (call) => roots.add(call),
    end(call) {
      const root = roots.of(call.id);
      if (root !== lastRoot) [lastRoot, traceId] = [root, hash(`${thread.name}-${root}`, 32)];
      const { name, file, line } = places.of(call.method);
      const { args, result, error } = valuesOf(call);
      const node = call.details && spanOf(call.details);
      const attributes = node?.attributes ?? codeAttributes(name, file, line);
      if (call.running >= 0) attributes['heddle.running_ms'] = roundDuration(call.running);
      if (call.later) attributes['heddle.ends_later'] = call.later;
      attributes['thread.id'] = thread.thread;
      if (args !== undefined) attributes[ARGS] = JSON.stringify(args);
      if (result !== undefined) attributes[RESULT] = JSON.stringify(result);
      if (error) attributes['error.type'] = error.name;
      if (call.state === 'unfinished') attributes['heddle.unfinished'] = true;
      const end = nanoseconds(call.origin, call.end);
      const span = {
        traceId,
        spanId: spanIdOf(call.id),
        parentSpanId: call.parentId === 0 ? undefined : spanIdOf(call.parentId),
        name: wellFormed(node?.name ?? name),
        kind: node?.kind ?? INTERNAL_KIND,
        startTimeUnixNano: nanoseconds(call.origin, call.start),
        endTimeUnixNano: end,
        attributes: keyValues(attributes),
        events: error && [{ timeUnixNano: end, name: 'exception', attributes: keyValues(exceptionAttributes(error)) }],
        status: error || node?.hasFailed ? { code: ERROR_STATUS, message: error && wellFormed(error.message) } : {},
      };
      write(separator + printable(JSON.stringify(span)));
      separator = ',';
    },
  });
}

/** The service is `OTEL_SERVICE_NAME`, or else is named after the folder that the app ran in. */
function resourceOf({ cwd, pid }: Thread): object {
  const service = process.env.OTEL_SERVICE_NAME?.trim() || cwd.split(/[\\/]/).at(-1) || 'unknown_service:node';
  return { attributes: keyValues({ 'service.name': service, 'process.pid': pid }) };
}

/** One OTLP/JSON request on one line, as a collector takes it over HTTP and from a file. */
export const otlp: ExportFormat = {
  passes: 2,
  write(recording, write) {
    write('{"resourceSpans":[');
    recording.threads.forEach((thread, index) => {
      const resource = printable(JSON.stringify(resourceOf(thread)));
      write(`${index > 0 ? ',' : ''}{"resource":${resource},"scopeSpans":[{"scope":${JSON.stringify(SCOPE)},"spans":[`);
      writeSpans(recording, thread, write);
      write(']}]}');
    });
    write(']}\n');
  },
};
