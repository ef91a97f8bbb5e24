// What passes between an app's thread and the thread that exports its spans or its metrics.
import type * as Api from '@opentelemetry/api';
import type { ExportResult } from '@opentelemetry/core';
import type { Resource } from '@opentelemetry/resources';
import type { ReadableSpan } from '@opentelemetry/sdk-trace';
import { say } from '../../system/messages.js';
import { mark } from '../../system/threads.js';
import type { SdkFiles } from './packages.js';
import type { ExportSettings } from './settings.js';

/** The cells of `counters`: items that the exporter has not yet been given, flushes that are done, and a flag. */
export const QUEUED = 0;
export const FLUSHED = 1;
export const LOADED = 2;
/** In the cell `FLUSHED`, once the thread has failed. */
export const NEVER = 2 ** 31 - 1;

export interface ThreadData {
  readonly files: SdkFiles;
  readonly settings: ExportSettings;
  readonly counters: Int32Array;
}

export type PlainContext = Omit<Api.SpanContext, 'traceState'> & { readonly traceState: string | undefined };

/** A span as data that can be posted. */
export type PlainSpan = Omit<ReadableSpan, 'spanContext' | 'parentSpanContext' | 'links' | 'resource' | 'ended'> & {
  readonly context: PlainContext;
  readonly parent: PlainContext | undefined;
  readonly links: readonly (Omit<Api.Link, 'context'> & { readonly context: PlainContext })[];
};

export type Measurement = readonly [seconds: number, attributes: Api.Attributes];

export type Message<Item> = readonly Item[] | 'flush';

/** The SDK's side, in the exporting thread. */
export interface Processor<Item> {
  add(item: Item): void;
  flush(): Promise<void>;
}

/** What the exporting thread gives a processor. */
export interface ExportContext {
  readonly files: SdkFiles;
  readonly resource: Resource;
  /** Tells the app's thread that so many items have left the queue. */
  taken(count: number): void;
  /** Reports an export that has failed. */
  check(result: ExportResult): void;
}

/** Speaks once for the whole process: one outage has many symptoms. */
export function reportLoss({ signal, destination }: ExportSettings, cause: string, hint?: string): void {
  if (!mark(`otel: ${signal} were lost`)) return;
  say(
    `${signal} for the collector at ${destination} were lost: ${cause}`,
    `${hint ?? 'check the collector and OTEL_EXPORTER_OTLP_ENDPOINT'}; later losses are not reported`,
  );
}
