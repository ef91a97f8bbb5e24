// A runner ends its workers with a signal or with `terminate()`, after which nothing runs in them. So the runner's own
// agent holds that back for a moment, and first asks the worker's agent to stop its aspects.
import type { ChildProcess } from 'node:child_process';
import channels = require('node:diagnostics_channel');
import threads = require('node:worker_threads');
import { clearTimeout, NativePromise, setTimeout, whenSettled } from '../../system/intrinsics.js';

const PATIENCE_MS = 5000;

/** Node keeps a message whose `cmd` begins with `NODE_` from the `message` listeners, and so from the runner. */
type Command = 'NODE_HEDDLE_STARTED' | 'NODE_HEDDLE_STOP' | 'NODE_HEDDLE_STOPPED';

/** One end of the channel between a runner and a worker. It keeps neither alive. */
interface Channel {
  send(command: Command): void;
  on(command: Command, listener: () => void): void;
}

function processChannel(other: NodeJS.Process | ChildProcess): Channel {
  const send = other.send?.bind(other) as ChildProcess['send'] | undefined;
  const emitter: NodeJS.EventEmitter = other;
  return {
    send: (cmd) => send?.({ cmd }, () => {}),
    on: (command, listener) =>
      emitter.on('internalMessage', ({ cmd }: { cmd: string }) => cmd === command && listener()),
  };
}

function threadChannel(threadId: number): Channel & { close(): void } {
  const broadcast = new threads.BroadcastChannel(`heddle worker ${threadId}`).unref();
  const listeners = new Map<unknown, () => void>();
  broadcast.onmessage = (event) => listeners.get(event.data)?.();
  return {
    send: (command) => broadcast.postMessage(command),
    on: (command, listener) => listeners.set(command, listener),
    close: () => broadcast.close(),
  };
}

/** In a worker whose aspects have started. */
export function stopWhenAsked(stop: () => Promise<unknown>): void {
  const channel = threads.isMainThread ? processChannel(process) : threadChannel(threads.threadId);
  channel.on('NODE_HEDDLE_STOP', () => void whenSettled(stop(), () => channel.send('NODE_HEDDLE_STOPPED')));
  channel.send('NODE_HEDDLE_STARTED');
}

/** In the runner's own process. */
export function askWorkersToStop(): void {
  channels.subscribe('child_process', (message) => watchProcess((message as { process: ChildProcess }).process));
  channels.subscribe('worker_threads', (message) => watchThread((message as { worker: threads.Worker }).worker));
}

function watchProcess(child: ChildProcess): void {
  processChannel(child).on('NODE_HEDDLE_STARTED', () => {
    const kill = child.kill.bind(child);
    let answer: Promise<void> | undefined;
    // The SIGKILL that follows half a second later waits too.
    child.kill = (signal = 'SIGTERM') => {
      if (signal === 'SIGTERM' && child.connected) answer ??= ask(processChannel(child), child);
      if (!answer) return kill(signal);
      void answer.then(() => kill(signal));
      return true;
    };
  });
}

function watchThread(worker: threads.Worker): void {
  const channel = threadChannel(worker.threadId);
  const terminate = worker.terminate.bind(worker);
  channel.on('NODE_HEDDLE_STARTED', () => (worker.terminate = () => ask(channel, worker).then(terminate)));
  worker.once('exit', () => {
    channel.close();
    worker.terminate = terminate;
  });
}

/** Resolves when the worker has stopped its aspects, has ended, or has had its time. */
function ask(channel: Channel, worker: NodeJS.EventEmitter): Promise<void> {
  return new NativePromise((resolve) => {
    const timer = setTimeout(resolve, PATIENCE_MS);
    const finish = (): void => (clearTimeout(timer), resolve());
    channel.on('NODE_HEDDLE_STOPPED', finish);
    worker.once('exit', finish);
    channel.send('NODE_HEDDLE_STOP');
  });
}
