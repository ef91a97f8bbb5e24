// A preload runs in every thread, also in those of compilers and loggers. Aspects start only in those that run the app.
import { isAppFile } from '../loader/app-files.js';
import { beforeFirstAppFile } from '../loader/first-app-file.js';
import { sayOnce } from '../system/messages.js';
import { aspectGeneration } from '../system/threads.js';
import type { Session } from './session.js';

/** An aspect that starts a thread would start another in that thread, and so on without end. */
const LAST_GENERATION = 1;

/** Calls `start` once, when this worker first loads a file of the app. */
export function startWithApp(session: Session, start: () => void): void {
  if (aspectGeneration > LAST_GENERATION) {
    return session.beforeWeaving(() =>
      sayOnce(
        'a worker runs unwoven, since the aspects start it anew in each worker that they are loaded into',
        'add its script to "exclude", or start it only in the main thread',
      ),
    );
  }
  // An aspect's own thread, such as its logger's transport, needs the aspects only if it has something to advise.
  const mustBeReached = aspectGeneration > 0;
  // Where the worker's own script loads the agent, that script is already running.
  if (isAppFile(session.reach(), process.argv[1] ?? '', mustBeReached)) return start();

  let isStarted = false;
  const unwatch = beforeFirstAppFile(session.reach(), mustBeReached, startOnce);
  session.beforeWeaving(startOnce);

  function startOnce(): void {
    if (isStarted) return;
    isStarted = true;
    unwatch();
    start();
  }
}
