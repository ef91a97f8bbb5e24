// A worker that the app gives its own `execArgv` starts without the agent. That cannot be mended, so it is said.
import channels = require('node:diagnostics_channel');
import path = require('node:path');
import url = require('node:url');
import type { Worker } from 'node:worker_threads';
import { shortPath } from '../config/fault.js';
import { defineProperty, getOwnPropertyDescriptor, setTimeout } from '../system/intrinsics.js';
import { sayOnce } from '../system/messages.js';
import { hasAgent } from '../system/threads.js';

/** Under `--import`, a worker is online before its agent has started. */
const PATIENCE_MS = 2000;

/** Gives the function that says at once what is still waiting. Libraries run workers of their own, and are passed over. */
export function watchForWorkers(isInScope: (file: string) => boolean): () => void {
  const waiting = new Map<number, string>();

  function judge(threadId: number): void {
    const creator = waiting.get(threadId);
    waiting.delete(threadId);
    if (creator === undefined || hasAgent(threadId)) return;
    sayOnce(
      `a worker that ${shortPath(creator)} starts runs unwoven, since the agent was not loaded into it`,
      'add "--require heddle/agent" to its execArgv, or to NODE_OPTIONS',
    );
  }

  channels.subscribe('worker_threads', (message) => {
    const { worker } = message as { worker: Worker };
    const { threadId } = worker;
    const creator = creatorOfWorker();
    if (creator === undefined || !path.isAbsolute(creator) || !isInScope(creator)) return;
    worker.once('online', () => {
      if (hasAgent(threadId)) return;
      waiting.set(threadId, creator);
      setTimeout(judge, PATIENCE_MS, threadId).unref();
    });
  });
  return () => [...waiting.keys()].forEach(judge);
}

/** The file whose `new Worker` is running now. */
function creatorOfWorker(): string | undefined {
  const frames = callSites();
  const constructor = frames.findIndex((frame) => frame.getFileName() === 'node:internal/worker');
  const file = constructor < 0 ? undefined : frames[constructor + 1]?.getFileName();
  return file?.startsWith('file:') ? url.fileURLToPath(file) : (file ?? undefined);
}

/** The app's own `prepareStackTrace` does not run. Where `Error` is frozen, there are none. */
function callSites(): NodeJS.CallSite[] {
  const previous = getOwnPropertyDescriptor(Error, 'prepareStackTrace');
  const value = (_: Error, frames: NodeJS.CallSite[]): NodeJS.CallSite[] => frames;
  if (!defineProperty(Error, 'prepareStackTrace', { value, configurable: true })) return [];
  const frames: unknown = new Error().stack;
  if (previous) defineProperty(Error, 'prepareStackTrace', previous);
  else Reflect.deleteProperty(Error, 'prepareStackTrace');
  return Array.isArray(frames) ? frames : [];
}
