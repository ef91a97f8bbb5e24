// A server ends by a signal, which Heddle must not handle. So what it would say at exit is due once the app has started.
import channels = require('node:diagnostics_channel');
import { clearTimeout, setTimeout } from '../intrinsics.js';

/** Node's channel for a server that has begun to listen. */
export const LISTENING = 'tracing:net.server.listen:asyncEnd';

/** A script that ends sooner gets its messages at exit. */
const QUIET_MS = 700;
const AFTER_LISTENING_MS = 50;

/** Calls back once, when a server listens or no file has loaded for a moment. It never keeps the process alive. */
export function whenStarted(countFiles: () => number, listener: () => void): void {
  let timer: NodeJS.Timeout | undefined;

  function after(delay: number, work: () => void): void {
    clearTimeout(timer);
    timer = setTimeout(work, delay).unref();
  }

  function awaitQuiet(): void {
    const count = countFiles();
    after(QUIET_MS, () => (countFiles() === count ? finish() : awaitQuiet()));
  }

  function onListening(): void {
    after(AFTER_LISTENING_MS, finish);
  }

  function finish(): void {
    channels.unsubscribe(LISTENING, onListening);
    listener();
  }

  channels.subscribe(LISTENING, onListening);
  // The entry script has not run yet.
  after(QUIET_MS / 2, awaitQuiet);
}

/** Gives a function that has `work` done a moment later, once for all its calls until then. */
export function deferred(work: () => void): () => void {
  let isDue = false;
  const run = (): void => {
    isDue = false;
    work();
  };
  return () => {
    if (!isDue) setTimeout(run, QUIET_MS).unref();
    isDue = true;
  };
}
