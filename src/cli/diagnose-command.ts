// `heddle diagnose -- COMMAND`: runs the app with the agent, and sees to it that all of it ends.
import { setTimeout as sleep } from 'node:timers/promises';
import { RUN_FLAGS_VARIABLE, RUN_FOLDER_VARIABLE, type RunFlag } from '../config/run-flags.js';
import { say } from '../system/messages.js';
import { ownFile } from '../system/own-files.js';
import { formatDuration } from '../system/units.js';
import { withAgent } from './agent-preload.js';
import { type Ending, ENDING_SIGNALS, exitCodeOf } from './child-process.js';
import { type ProcessGroup, startProcessGroup } from './process-group.js';
import { startStatsCollector } from './stats-collector.js';

export interface Run {
  /** An absolute path. */
  readonly dir: string;
  readonly duration: number | undefined;
  readonly budget: number | undefined;
}

/** A busy app writes its samples once a second, on a tick of 200 ms. */
const WRITING_MS = 1300;
/** Within the ten seconds that Docker leaves before it kills. */
const SHUTDOWN_MS = 5000;
/** npx passes on the Ctrl-C that the terminal has sent here too, and `timeout` also signals twice. */
const REPEAT_MS = 500;
const POLL_MS = 50;

/** The signals that ask this process to end. It handles them until it exits, so that the findings always come. */
interface Interruptions {
  readonly first: Promise<NodeJS.Signals>;
  count(): number;
}

function watchInterruptions(): Interruptions {
  let [count, countedAt] = [0, -Infinity];
  const first = new Promise<NodeJS.Signals>((resolve) => {
    for (const signal of ENDING_SIGNALS) {
      process.on(signal, () => {
        if (performance.now() - countedAt > REPEAT_MS) [count, countedAt] = [count + 1, performance.now()];
        resolve(signal);
      });
    }
  });
  return { first, count: () => count };
}

/**
 * Gives the exit code: the command's own if it has ended by itself, and otherwise 0.
 * With `keepsStdout`, the app's stdout goes to stderr.
 */
export async function recordCommand(
  words: readonly string[],
  { dir, duration, budget }: Run,
  keepsStdout: boolean,
): Promise<number> {
  const flag: RunFlag = ['diagnose', 'within(*)', { dir, budget }];
  // The app's own configuration may have a `stats` entry.
  const collector = startStatsCollector();
  const env = {
    ...process.env,
    NODE_OPTIONS: withAgent(process.env.NODE_OPTIONS ?? '', ownFile('agent/index.js')),
    [RUN_FLAGS_VARIABLE]: JSON.stringify([flag]),
    [RUN_FOLDER_VARIABLE]: collector?.folder,
  };
  const interruptions = watchInterruptions();
  const [program = '', ...args] = words;
  const group = startProcessGroup({ program, args, env, stdio: [0, keepsStdout ? 2 : 1, 2], runner: 'diagnose' });
  try {
    const until = duration === undefined ? ', then press Ctrl-C' : ` for ${formatDuration(duration)}`;
    if (group.hasStarted) say(`recording; use the app${until}`);
    return await runToItsEnd(group, duration, interruptions);
  } finally {
    group.release();
    await collector?.finish(() => 0);
  }
}

async function runToItsEnd(
  group: ProcessGroup,
  duration: number | undefined,
  interruptions: Interruptions,
): Promise<number> {
  const timeUp = new Promise<NodeJS.Signals>((resolve) => {
    if (duration !== undefined) setTimeout(resolve, duration, 'SIGTERM').unref();
  });
  const cause = await Promise.race<{ ending?: Ending; signal?: NodeJS.Signals }>([
    group.ending.then((ending) => ({ ending })),
    Promise.race([interruptions.first, timeUp]).then((signal) => ({ signal })),
  ]);
  const { ending = 0, signal } = cause;
  if (ending !== 0) say(`the command has ended ${typeof ending === 'number' ? 'with exit code' : 'by'} ${ending}`);
  if (signal !== undefined) say('ending the app');

  if (await hasEndedWithin(group, WRITING_MS, interruptions)) return exitCodeOf(ending);
  if (signal === undefined) say('ending the processes that the command has left behind');
  group.signal(signal ?? 'SIGTERM');
  if (await hasEndedWithin(group, SHUTDOWN_MS, interruptions)) return exitCodeOf(ending);
  say('the app has not ended, so it is killed');
  group.signal('SIGKILL');
  await hasEndedWithin(group, WRITING_MS, interruptions);
  return exitCodeOf(ending);
}

/** Another Ctrl-C cuts the wait short. */
async function hasEndedWithin(group: ProcessGroup, milliseconds: number, { count }: Interruptions): Promise<boolean> {
  const before = count();
  for (const start = performance.now(); group.isRunning(); await sleep(POLL_MS)) {
    if (performance.now() - start >= milliseconds || count() > before) return false;
  }
  return true;
}
