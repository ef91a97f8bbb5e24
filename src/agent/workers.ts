// A worker that the app gives its own `execArgv` starts without the agent. That cannot be mended, so it is said.
import channels = require('node:diagnostics_channel');
import path = require('node:path');
import type { Worker } from 'node:worker_threads';
import { nodeOptions } from '../loader/esm-sight.js';
import { callSites, fileOfAddress } from '../system/call-sites.js';
import { withoutAdvice } from '../system/guard.js';
import { setTimeout } from '../system/intrinsics.js';
import { sayOnce } from '../system/messages.js';
import { shortPath } from '../system/short-path.js';
import { hasAgent } from '../system/threads.js';

/** Under `--import`, a worker is online before its agent has started. */
const PATIENCE_MS = 2000;

const IMPORTS_AGENT = /--import[ =]("[^"]*|\S*)agent/;

/** Enough to get past the channel to whoever called `new Worker`. */
const FRAMES = 20;

/** Whether the agent was given to `--import`. */
export function isAgentImportedFirst(): boolean {
  return IMPORTS_AGENT.test(nodeOptions());
}

/** Gives the function that says at once what is still waiting. Libraries run workers of their own, and are passed over. */
export function watchForWorkers(isInScope: (file: string) => boolean): () => void {
  const waiting = new Map<number, string>();
  const startsLate = isAgentImportedFirst();

  /** A worker that is cut short may not have got as far as its agent. */
  function judge(threadId: number, isCutShort: boolean): void {
    const creator = waiting.get(threadId);
    waiting.delete(threadId);
    if (creator === undefined || hasAgent(threadId) || (isCutShort && startsLate)) return;
    sayOnce(
      `a worker that ${withoutAdvice(() => shortPath(creator))} starts runs unwoven, since the agent was not loaded into it`,
      'add "--require heddle/agent" to its execArgv, or to NODE_OPTIONS',
    );
  }

  function watch(worker: Worker): void {
    const { threadId } = worker;
    const creator = creatorOfWorker();
    if (creator === undefined || !path.isAbsolute(creator) || !isInScope(creator)) return;
    worker.once('online', () => {
      if (hasAgent(threadId)) return;
      waiting.set(threadId, creator);
      worker.once('exit', (code) => judge(threadId, code !== 0));
      setTimeout(judge, PATIENCE_MS, threadId, false).unref();
    });
  }

  channels.subscribe('worker_threads', (message) => withoutAdvice(() => watch((message as { worker: Worker }).worker)));
  return () => [...waiting.keys()].forEach((threadId) => judge(threadId, true));
}

/** The file whose `new Worker` is running now. */
function creatorOfWorker(): string | undefined {
  const frames = callSites(FRAMES);
  const constructor = frames.findIndex((frame) => frame.getFileName() === 'node:internal/worker');
  const file = constructor < 0 ? undefined : frames[constructor + 1]?.getFileName();
  return file ? fileOfAddress(file) : undefined;
}
