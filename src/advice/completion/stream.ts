// A stream ends when each of its sides has, or when it fails or closes. It gets no listener, since one for `error`
// would count as handling it.
import stream = require('node:stream');
import { isWebStream } from '../later-results.js';
import { Hooks } from './hooks.js';
import { endAside, type Follow, type OpenCall, within } from './open-call.js';

/** What Node calls to have a stream do its work. */
const WORK = ['_read', '_write', '_writev', '_final', '_destroy'];

export const follow: Follow = (result, call) =>
  isWebStream(result) ? followWebStream(result, call) : followNodeStream(result as stream.Duplex, call);

function followNodeStream(result: stream.Duplex, call: OpenCall): boolean {
  const awaited = new Set<unknown>();
  if (result.readable) awaited.add('end');
  if ((result.writable || result.writableEnded) && !result.writableFinished) awaited.add('finish');
  if (result.errored || awaited.size === 0) {
    void endAside(call, result.errored ?? undefined, Boolean(result.errored));
    return true;
  }
  const hooks = new Hooks(result);
  const inCaller = call.capture();
  const isHooked = hooks.add('emit', (proceed, args) => {
    const [event, error] = args;
    if (event === 'error' || event === 'close' || (awaited.delete(event) && awaited.size === 0)) {
      hooks.remove();
      void endAside(call, event === 'error' ? error : undefined, event === 'error');
    }
    // Node prints the stack of an `emit` that nobody handles, where more frames would push out its own.
    return event === 'error' && result.listenerCount('error') === 0 ? proceed(args) : inCaller(() => proceed(args));
  });
  if (isHooked) for (const key of WORK) hooks.add(key, (proceed, args) => within(call, () => proceed(args)));
  return isHooked;
}

/** `finished` neither locks nor reads it, and refuses one that is not Node's own. */
function followWebStream(result: object, call: OpenCall): boolean {
  try {
    stream.finished(result as NodeJS.ReadableStream, (error) => void endAside(call, error, error !== undefined));
    return true;
  } catch {
    return false;
  }
}
