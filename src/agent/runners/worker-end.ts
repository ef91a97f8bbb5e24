// A runner ends its workers with a signal or with `terminate()`, after which nothing runs in them. So the runner's own
// agent holds that back for a moment, and first asks the worker's agent to stop its aspects.
import type { ChildProcess } from 'node:child_process';
import channels = require('node:diagnostics_channel');
import threads = require('node:worker_threads');
import { clearTimeout, NativePromise, setTimeout, whenSettled } from '../../system/intrinsics.js';

const PATIENCE_MS = 5000;

/** Node keeps a message whose `cmd` begins with `NODE_` from the `message` listeners, and so from the runner. */
type Word = 'NODE_HEDDLE_STARTED' | 'NODE_HEDDLE_STOP' | 'NODE_HEDDLE_STOPPED';

/** One end of the line between a runner and a worker. It keeps neither alive. */
interface Line {
  send(word: Word): void;
  on(word: Word, listener: () => void): void;
}

function processLine(other: NodeJS.Process | ChildProcess): Line {
  const send = other.send?.bind(other) as ChildProcess['send'] | undefined;
  const emitter: NodeJS.EventEmitter = other;
  return {
    send: (cmd) => send?.({ cmd }, () => {}),
    on: (word, listener) => emitter.on('internalMessage', ({ cmd }: { cmd: string }) => cmd === word && listener()),
  };
}

function threadLine(threadId: number): Line & { close(): void } {
  const channel = new threads.BroadcastChannel(`heddle worker ${threadId}`).unref();
  const listeners = new Map<unknown, () => void>();
  channel.onmessage = (event) => listeners.get(event.data)?.();
  return {
    send: (word) => channel.postMessage(word),
    on: (word, listener) => listeners.set(word, listener),
    close: () => channel.close(),
  };
}

/** In a worker whose aspects have started. */
export function stopWhenAsked(stop: () => Promise<unknown>): void {
  const line = threads.isMainThread ? processLine(process) : threadLine(threads.threadId);
  line.on('NODE_HEDDLE_STOP', () => void whenSettled(stop(), () => line.send('NODE_HEDDLE_STOPPED')));
  line.send('NODE_HEDDLE_STARTED');
}

/** In the runner's own process. */
export function askWorkersToStop(): void {
  channels.subscribe('child_process', (message) => watchProcess((message as { process: ChildProcess }).process));
  channels.subscribe('worker_threads', (message) => watchThread((message as { worker: threads.Worker }).worker));
}

function watchProcess(child: ChildProcess): void {
  processLine(child).on('NODE_HEDDLE_STARTED', () => {
    const kill = child.kill.bind(child);
    let answer: Promise<void> | undefined;
    // The SIGKILL that follows half a second later waits too.
    child.kill = (signal = 'SIGTERM') => {
      if (signal === 'SIGTERM' && child.connected) answer ??= ask(processLine(child), child);
      if (!answer) return kill(signal);
      void answer.then(() => kill(signal));
      return true;
    };
  });
}

function watchThread(worker: threads.Worker): void {
  const line = threadLine(worker.threadId);
  const terminate = worker.terminate.bind(worker);
  line.on('NODE_HEDDLE_STARTED', () => (worker.terminate = () => ask(line, worker).then(terminate)));
  worker.once('exit', () => {
    line.close();
    worker.terminate = terminate;
  });
}

/** Resolves when the worker has stopped its aspects, has ended, or has had its time. */
function ask(line: Line, worker: NodeJS.EventEmitter): Promise<void> {
  return new NativePromise((resolve) => {
    const timer = setTimeout(resolve, PATIENCE_MS);
    const finish = (): void => (clearTimeout(timer), resolve());
    line.on('NODE_HEDDLE_STOPPED', finish);
    worker.once('exit', finish);
    line.send('NODE_HEDDLE_STOP');
  });
}
