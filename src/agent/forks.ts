// A process and its forks each have an agent, and should speak as one.
import channels = require('node:diagnostics_channel');
import type { ChildProcess } from 'node:child_process';
import { readText } from '../system/intrinsics.js';
import { isLauncher } from './launchers.js';

/** Whether this is a fork of a process that has the agent too, and speaks for both. Only Linux can tell. */
export function isForkOfWoven(): boolean {
  if (!process.send) return false;
  const [command = '', environment = ''] = ['cmdline', 'environ'].map((name) =>
    readText(`/proc/${process.ppid}/${name}`),
  );
  const words = command.split('\0');
  const options = environment.split('\0').find((variable) => variable.startsWith('NODE_OPTIONS=')) ?? '';
  return (
    !words.some((word) => isLauncher(word)) &&
    /(-r|--require|--import)[ =]"?\S*agent/.test(`${words.join(' ')} ${options}`)
  );
}

/** Gives the function that tells whether this process has forked since. */
export function watchForForks(): () => boolean {
  let hasForked = false;
  channels.subscribe('child_process', (message) => {
    // The channel is told before the child is spawned.
    queueMicrotask(() => (hasForked ||= (message as { process: ChildProcess }).process.spawnfile === process.execPath));
  });
  return () => hasForked;
}
