// Stops aspects when the process has no more to do. No signal is handled, since that would change how the app ends.
import { clearTimeout, NativePromise, setTimeout, whenSettled } from '../intrinsics.js';

const STOP_PATIENCE_MS = 2000;
const LAST_TURN_MS = 20;

/** Enough for an async listener of the app to get to its first real work. */
const MICROTASKS_TO_WAIT = 8;

/** `stopAll` stops whatever still runs, and gives the promises that are still pending. */
export function stopWhenIdle(stopAll: () => Promise<unknown>[]): void {
  const { getActiveResourcesInfo, exit } = process;
  process.on('beforeExit', () => {
    const resources = getActiveResourcesInfo().length;
    afterMicrotasks(MICROTASKS_TO_WAIT, () => {
      // One of the app's own listeners has given it more to do.
      if (getActiveResourcesInfo().length > resources) return;
      const pending = stopAll();
      if (pending.length === 0) return;
      // Where nothing else holds the process it ends by itself, with the exit code that Node would give it.
      const deadline = setTimeout(() => setTimeout(() => exit(), LAST_TURN_MS).unref(), STOP_PATIENCE_MS);
      void whenSettled(NativePromise.all(pending), () => clearTimeout(deadline));
    });
  });
}

function afterMicrotasks(count: number, work: () => void): void {
  void whenSettled(NativePromise.resolve(), count > 0 ? () => afterMicrotasks(count - 1, work) : work);
}
