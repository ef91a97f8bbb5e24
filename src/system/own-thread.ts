import threads = require('node:worker_threads');
import { flagsToLoad } from './plug-n-play.js';

const { Worker } = threads;

/**
 * Starts one of Heddle's own threads. The app's flags or environment would run its preloads there, so it gets neither,
 * and pipes of its own leave the app's streams untouched. Throws where threads are forbidden.
 */
export function startOwnThread(script: string, name: string, workerData: unknown): threads.Worker {
  return new Worker(script, { name, workerData, execArgv: flagsToLoad(script), env: {}, stdout: true, stderr: true });
}
