// Without `heddle run`, nothing is left to print the table after a signal. A server's user is told while there is time.
import diagnostics = require('node:diagnostics_channel');
import { clearTimeout, setTimeout } from '../../system/intrinsics.js';
import { sayOnce } from '../../system/messages.js';
import { isForkOfWoven } from '../../system/process/forks.js';
import { LISTENING } from '../../system/process/started.js';

const { subscribe, unsubscribe } = diagnostics;
/** An app that listens on no port, such as a queue's consumer, is taken for a server once it has run this long. */
const LONG_RUN_MS = 3000;

/** Warns once the app listens or has run for a while. Gives the function that calls this off. */
export function warnOfSignals(): () => void {
  const timer = setTimeout(warn, LONG_RUN_MS).unref();
  subscribe(LISTENING, warn);

  function cancel(): void {
    clearTimeout(timer);
    unsubscribe(LISTENING, warn);
  }

  function warn(): void {
    clearTimeout(timer);
    if (isForkOfWoven()) return;
    sayOnce(
      'the stats are printed at exit, and are lost if Ctrl-C or another signal ends the app',
      'to get them then too, start it with "heddle run -- COMMAND", or set the option "every" or "file"',
    );
  }

  return cancel;
}
