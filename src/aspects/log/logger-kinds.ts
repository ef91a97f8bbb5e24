// Finds the logger among a module's exports, and calls it as its kind expects.
import { isObject } from '../../system/intrinsics.js';
import { formatJson } from '../../values/format.js';
import type { JsonObject } from '../../values/json.js';

type Members = Record<string, unknown>;
type Method = (...args: unknown[]) => unknown;

export interface Logger extends Members {
  readonly info?: Method;
  readonly log?: Method;
}

/** One finished call. */
export interface LogEvent {
  readonly message: string;
  /** The fields of the JSON format. */
  readonly record: JsonObject;
}

function isLogger(value: unknown): value is Logger {
  return isObject(value) && ['info', 'log'].some((name) => typeof (value as Members)[name] === 'function');
}

/** Nothing if there is none, or none yet: an app may assign its export once it has its settings. */
export function loggerIn(exports: unknown, name: string | undefined): Logger | undefined {
  if (!isObject(exports)) return undefined;
  const members = exports as Members;
  // What `import` gives of compiled CommonJS has the real exports as its default.
  const inner = members.default === exports ? undefined : (members.default as Members | undefined);
  if (name !== undefined) return [members[name], inner?.[name]].find(isLogger);
  const usual = [inner, members.logger, inner?.default, inner?.logger, exports].find(isLogger);
  if (usual) return usual;
  const loggers = new Set(Object.values(members).filter((one) => typeof one === 'object' && isLogger(one)));
  return loggers.size === 1 ? ([...loggers][0] as Logger) : undefined;
}

/** Gives what the logger gives. */
export function send(logger: Logger, { message, record }: LogEvent, isJson: boolean): unknown {
  const level = [record.error ? 'error' : 'info', 'info', 'log'].find((name) => typeof logger[name] === 'function')!;
  const write = (...args: unknown[]): unknown => Reflect.apply(logger[level] as Method, logger, args);
  const isPinoOrBunyan =
    Symbol.for('pino.serializers') in logger || (isObject(logger.fields) && Array.isArray(logger.streams));
  if (isPinoOrBunyan) return write(record, message);
  if (isObject(logger.transports)) {
    // winston is a stream, and one that has ended would emit an error that nothing can catch.
    if (logger.writable === false) throw new Error('it has ended');
    return write({ message, ...record });
  }
  const callers = (record.stack as string[] | undefined) ?? [];
  return write(isJson ? formatJson(record) : [message, ...callers].join('\n    at '));
}
