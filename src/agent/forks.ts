// A process and its forks each have an agent, and should speak as one.
import channels = require('node:diagnostics_channel');
import type { ChildProcess } from 'node:child_process';
import { withoutAdvice } from '../advice/guard.js';
import { shortPath } from '../config/fault.js';
import { readText } from '../system/intrinsics.js';
import { sayOnce } from '../system/messages.js';
import { isLauncher } from './launchers.js';

/** A path in NODE_OPTIONS is quoted where it has spaces. */
const PRELOADS_AGENT = /(-r|--require|--import)[ =]("[^"]*|\S*)agent/;

/** Whether this is a fork of a process that has the agent too, and speaks for both. Only Linux can tell. */
export function isForkOfWoven(): boolean {
  if (!process.send) return false;
  const [command = '', environment = ''] = ['cmdline', 'environ'].map((name) =>
    readText(`/proc/${process.ppid}/${name}`),
  );
  const words = command.split('\0');
  const options = environment.split('\0').find((variable) => variable.startsWith('NODE_OPTIONS=')) ?? '';
  return !words.some((word) => isLauncher(word)) && PRELOADS_AGENT.test(`${words.join(' ')} ${options}`);
}

/** Gives the function that tells whether this process has forked since. */
export function watchForForks(isInScope: (script: string) => boolean): () => boolean {
  let hasForked = false;

  function judge(child: ChildProcess): void {
    if (child.spawnfile !== process.execPath) return;
    hasForked = true;
    const script = unwovenScriptOf(child);
    if (script === undefined || !isInScope(script)) return;
    sayOnce(
      `the fork of ${shortPath(script)} runs unwoven, since its own execArgv leaves out the agent`,
      'start the app with NODE_OPTIONS="--require heddle/agent", or with heddle run',
    );
  }

  channels.subscribe('child_process', (message) => {
    // The channel is told before the child is spawned.
    queueMicrotask(() => withoutAdvice(() => judge((message as { process: ChildProcess }).process)));
  });
  return () => hasForked;
}

function unwovenScriptOf({ connected, spawnargs }: ChildProcess): string | undefined {
  const isLost =
    PRELOADS_AGENT.test(process.execArgv.join(' ')) &&
    !PRELOADS_AGENT.test(`${spawnargs.join(' ')} ${process.env.NODE_OPTIONS}`);
  return connected && isLost ? spawnargs.slice(1).find((word) => !word.startsWith('-')) : undefined;
}
