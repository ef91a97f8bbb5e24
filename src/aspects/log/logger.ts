// The log's option `logger`: each call goes to the app's own logger. What that cannot take goes to stderr.
import asyncHooks = require('node:async_hooks');
import channels = require('node:diagnostics_channel');
import { withoutAdvice } from '../../system/guard.js';
import { clearTimeout, isNativePromise, setTimeout, whenSettled } from '../../system/intrinsics.js';
import { sayOnce } from '../../system/messages.js';
import { LISTENING } from '../../system/process/started.js';
import { shortPath } from '../../system/short-path.js';
import { openStderr, writeStderr } from '../../system/stderr.js';
import type { Snapshots } from '../../values/snapshot.js';
import { recordOf } from './json-format.js';
import type { LineFormat, LogLine, Sink } from './line.js';
import { type LogEvent, type Logger, loggerIn, send } from './logger-kinds.js';
import { findLoggerModule } from './logger-module.js';
import { formatMessage } from './text-format.js';

const MAX_WAITING = 10_000;
const EXPORT_HINT = 'export one with info(), by default or as logger, or write its name after a #';
/** How long an app that does not listen gets to load its logger. */
const PATIENCE_MS = 5000;

/** A logger may go on later, in the app's own transport. Logging those calls too would never end. */
const loggerWork = new asyncHooks.AsyncLocalStorage<true>();

interface PendingLine extends LogEvent {
  readonly line: LogLine;
}

export function createLoggerSink(written: string, isJson: boolean, formatLine: LineFormat, snapshots: Snapshots): Sink {
  const module = findLoggerModule(written);
  const name = shortPath(module.file);
  const waiting: PendingLine[] = [];
  let loaded: { readonly exports: unknown } | undefined;
  let loading: Promise<unknown> | undefined;
  let timer: NodeJS.Timeout | undefined;
  let patience = PATIENCE_MS;
  let hasGivenUp = false;
  let stopWaiting = (): void => {};

  function divert({ line }: PendingLine, cause: string, ...details: string[]): void {
    sayOnce(`${cause}, so the log's lines go to stderr`, ...details);
    writeStderr(formatLine(line));
  }

  function describe(error: unknown): string {
    const { name: type, message } = snapshots.error(error);
    return `${type}: ${message}`;
  }

  function deliver(logger: Logger, event: PendingLine): void {
    const failed = (error: unknown): void => divert(event, `the logger of ${name} threw`, describe(error));
    try {
      const returned = loggerWork.run(true, send, logger, event, isJson);
      if (isNativePromise(returned)) void whenSettled(returned, () => {}, failed);
    } catch (error) {
      failed(error);
    }
  }

  function findLogger(): Logger | undefined {
    try {
      return loggerIn(loaded?.exports, module.exportName);
    } catch {
      // A getter has thrown, or the module is still running.
      return undefined;
    }
  }

  function flush(): void {
    withoutAdvice(() => {
      const logger = findLogger();
      if (logger) return waiting.splice(0).forEach((event) => deliver(logger, event));
      const overflow = waiting.splice(0, hasGivenUp ? Infinity : waiting.length - MAX_WAITING);
      for (const event of overflow) {
        if (loaded) divert(event, `${name} exports no logger`, EXPORT_HINT);
        else divert(event, `the app has not loaded ${name}`);
      }
    });
  }

  function take(exports: unknown): void {
    loaded = { exports };
    flush();
  }

  function giveUp(): void {
    hasGivenUp = true;
    flush();
  }

  /** Ends the wait for the app: loads the module if the app has not, and sends what is still left to stderr. */
  function endWait(): Promise<unknown> | undefined {
    if (waiting.length === 0) return undefined;
    if (loaded) return void giveUp();
    return (loading ??= whenSettled(module.load(take), giveUp, (error) => {
      sayOnce(`${name} failed to load: ${describe(error)}`);
      giveUp();
    }));
  }

  function endWaitLater(): void {
    clearTimeout(timer);
    timer = waiting.length > 0 ? setTimeout(endWait, patience).unref() : undefined;
  }

  function onListening(): void {
    // A module that the app has loaded may still be given its logger.
    if (loaded) return;
    patience = 0;
    endWaitLater();
  }

  return {
    start() {
      openStderr();
      channels.subscribe(LISTENING, onListening);
      stopWaiting = module.whenLoaded(take);
    },
    isOwnWork: () => loggerWork.getStore() === true,
    write(line) {
      waiting.push({ line, message: formatMessage(line), record: recordOf(line) });
      flush();
      if (waiting.length === 1) endWaitLater();
    },
    stop() {
      channels.unsubscribe(LISTENING, onListening);
      clearTimeout(timer);
      const pending = endWait();
      stopWaiting();
      // In an `exit` listener there is no later.
      if (!pending || (process as { _exiting?: boolean })._exiting) return giveUp();
      return pending;
    },
  };
}
