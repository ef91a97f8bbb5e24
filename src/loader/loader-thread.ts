// Node 20 runs module hooks only in a thread of their own. This is the app's side of it.
import Module = require('node:module');
import url = require('node:url');
import threads = require('node:worker_threads');
import { sayOnce } from '../system/messages.js';
import { ownFile } from '../system/own-files.js';
import { stayOutermost } from './esm-hook.js';
import type { Prepared } from './prepared.js';
import type { Plan } from './reach.js';

export interface LoaderThread {
  send(plan: Plan): void;
  /** Takes in what the thread has prepared so far. */
  drain(): void;
}

export interface ThreadData {
  readonly port: threads.MessagePort;
  readonly plan: Plan;
}

/** Gives nothing, and says so, where no thread is allowed. */
export function startLoaderThread(plan: Plan, receive: (prepared: Prepared) => void): LoaderThread | undefined {
  if (process.permission?.has('worker') === false) {
    return void sayOnce(
      'ES modules run unwoven, since Node 20 needs a thread for them and was not given --allow-worker',
      'add that flag, or use Node 22.15 or later',
    );
  }
  const { port1: port, port2 } = new threads.MessageChannel();
  const { register } = Module;
  const hooks = url.pathToFileURL(ownFile('dist/agent/hooks-entry.js'));
  register(hooks, { data: { port: port2, plan } satisfies ThreadData, transferList: [port2] });
  stayOutermost('register', () => register(hooks));
  port.on('message', receive).unref();
  return {
    send: (changed) => port.postMessage(changed),
    drain() {
      for (let next; (next = threads.receiveMessageOnPort(port));) receive(next.message as Prepared);
    },
  };
}
