// Runs in Node 20's loader thread. It edits files by itself, and posts what the weaver must know.
import type { InitializeHook, LoadHook } from 'node:module';
import threads = require('node:worker_threads');
import { RUNTIME } from '../source/marks.js';
import { isOwnFile } from '../system/own-files.js';
import { transformResult } from './load-result.js';
import type { ThreadData } from './loader-thread.js';
import { createFileIds, prepare } from './prepare.js';
import { createReach, type Plan, type Reach } from './reach.js';
import { realFile } from './real-file.js';
import { withTap } from './taps.js';

/** A call for an unknown file makes the app's thread read its port, and so hear of a failure before the module runs. */
const DRAIN = `\nimport 'data:text/javascript,${RUNTIME}(-1)';`;

const idOf = createFileIds(1);
/** The hook may be in the chain several times, and only the outermost edits. */
const inFlight = new Set<string>();
let port: threads.MessagePort;
let reach: Reach;

export const initialize: InitializeHook<ThreadData | undefined> = (data) => {
  if (data) [port, reach] = [data.port, createReach(data.plan)];
};

export const load: LoadHook = async (address, context, nextLoad) => {
  if (inFlight.has(address)) return nextLoad(address, context);
  inFlight.add(address);
  try {
    const loaded = await nextLoad(address, context);
    return transformResult(address, loaded, (file, text) => transform(file, text, loaded.format));
  } finally {
    inFlight.delete(address);
  }
};

function transform(file: string, text: string, format: unknown): string {
  if (isOwnFile(file)) return text;
  for (let next; (next = threads.receiveMessageOnPort(port));) reach = createReach(next.message as Plan);
  const { prepared, code } = prepare(realFile(file), text, reach, idOf, true);
  port.postMessage(prepared);
  const isRequired = reach.plan.selectors?.some((one) => one.isRequired) === true;
  if (prepared.failure !== undefined && isRequired && String(format).startsWith('module')) return code + DRAIN;
  return withTap(prepared.file, code, reach.plan.taps ?? []);
}
