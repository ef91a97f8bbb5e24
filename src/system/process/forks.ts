// A process and its forks each have an agent, and should not repeat each other's messages.
import channels = require('node:diagnostics_channel');
import type { ChildProcess } from 'node:child_process';
import { withoutAdvice } from '../guard.js';
import { readText } from '../intrinsics.js';
import { lazy } from '../memo.js';
import { sayOnce } from '../messages.js';
import { shortPath } from '../short-path.js';
import { isInstalled, isLauncher } from './launchers.js';

/** A path in NODE_OPTIONS is quoted where it has spaces. */
const PRELOADS_AGENT = /(-r|--require|--import)[ =]("[^"]*|\S*)agent/;

/** Holds the configuration file of the nearest ancestor that has run the app's code. */
const APP_VARIABLE = 'HEDDLE_PARENT_CONFIG';
const parentConfiguration = process.env[APP_VARIABLE];

/** Only Linux shows these. */
const parentWords = lazy(() => readText(`/proc/${process.ppid}/cmdline`)?.split('\0') ?? []);
const parentOptions = lazy(() => {
  const variables = readText(`/proc/${process.ppid}/environ`)?.split('\0');
  return variables?.find((variable) => variable.startsWith('NODE_OPTIONS=')) ?? '';
});

/** Whether this is a fork of a process that has the agent too, and speaks for both. */
export function isForkOfWoven(): boolean {
  return process.send !== undefined && parentRunsAgent(parentOptions());
}

/** The same, unless that process is a tool such as a process manager, which loads none of the app. */
export function isForkOfApp(): boolean {
  return isForkOfWoven() && !isParentTool();
}

/** Whether the app itself has started this process, directly or through a shell. */
export function hasAppParent(configurationFile: string): boolean {
  return parentConfiguration === configurationFile || (parentRunsAgent('') && !isParentTool());
}

/** Whether the agent came with NODE_OPTIONS, and so goes on to every child. */
export function isInherited(): boolean {
  return PRELOADS_AGENT.test(process.env.NODE_OPTIONS ?? '');
}

/** Tells the children that will inherit the agent that this process is the app. */
export function markAsApp(configurationFile: string): void {
  process.env[APP_VARIABLE] = configurationFile;
}

/** Under `node --watch`, the parent has the app's flags but runs no preload. */
function parentRunsAgent(options: string): boolean {
  const words = parentWords();
  const isWatcher = words.includes('--watch') && process.env.WATCH_REPORT_DEPENDENCIES !== undefined;
  return PRELOADS_AGENT.test(`${words.join(' ')} ${options}`) && !isWatcher && !words.some((word) => isLauncher(word));
}

function isParentTool(): boolean {
  return parentWords()
    .slice(1)
    .some((word) => isInstalled(word) && !/^-|agent/.test(word));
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
