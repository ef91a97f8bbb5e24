// `heddle diagnose -- COMMAND`: runs the app with the agent, and sees to it that all of it ends.
import { setTimeout as sleep } from 'node:timers/promises';
import { argumentsOf, descendantsOf, isRunning, variableOf } from '../attach/proc.js';
import { isNode } from '../attach/process-checks.js';
import { listens } from '../attach/serving-processes.js';
import { RUN_FLAGS_VARIABLE, RUN_FOLDER_VARIABLE, type RunFlag } from '../config/run-flags.js';
import { noteSilences } from '../recording/silence.js';
import { say } from '../system/messages.js';
import { ownFile } from '../system/own-files.js';
import { withAgent } from './agent-preload.js';
import { type Ending, ENDING_SIGNALS, exitCodeOf } from './child-process.js';
import { invitationOf, type Run } from './diagnose-run.js';
import { type ProcessGroup, startProcessGroup } from './process-group.js';
import { startStatsCollector } from './stats-collector.js';

/** The app gets this long to write its last samples, which it does once a second, on a tick of 200 ms. */
const WRITING_MS = 1300;
/** Within the ten seconds that Docker leaves before it kills. */
const SHUTDOWN_MS = 5000;
/** Signals this close together count as one: npx repeats the terminal's Ctrl-C, and `timeout` signals twice. */
const REPEAT_MS = 500;
const POLL_MS = 50;
const WATCH_MS = 1000;

/** The signals that ask this process to end. It handles them until it exits, so that the findings always come. */
interface Interruptions {
  readonly first: Promise<NodeJS.Signals>;
  count(): number;
}

function watchInterruptions(): Interruptions {
  let count = 0;
  let countedAt = -Infinity;
  const first = new Promise<NodeJS.Signals>((resolve) => {
    for (const signal of ENDING_SIGNALS) {
      process.on(signal, () => {
        if (performance.now() - countedAt > REPEAT_MS) {
          count++;
          countedAt = performance.now();
        }
        resolve(signal);
      });
    }
  });
  return { first, count: () => count };
}

/**
 * Gives the exit code: the command's own if it has ended by itself, and otherwise 0.
 * With `isStdoutReserved`, the app's stdout goes to stderr.
 */
export async function recordCommand(words: readonly string[], run: Run, isStdoutReserved: boolean): Promise<number> {
  const flag: RunFlag = ['diagnose', 'within(*)', { dir: run.dir, budget: run.budget }];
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
  const group = startProcessGroup({ program, args, env, stdio: [0, isStdoutReserved ? 2 : 1, 2], runner: 'diagnose' });
  const watching = group.pid === undefined ? undefined : watchForLostAgent(group.pid);
  try {
    if (group.pid !== undefined) say(`recording; ${invitationOf(run)}`);
    return await superviseApp(group, run, interruptions);
  } finally {
    clearInterval(watching);
    group.release();
    await collector?.finish(() => 0);
  }
}

/** A start script that sets NODE_OPTIONS drops the agent, and the user should not find that out at the end. */
function watchForLostAgent(leader: number): NodeJS.Timeout {
  const servers = new Set<number>();
  const hasAgent = (pid: number): boolean =>
    /[/]agent\b/.test(`${variableOf(pid, 'NODE_OPTIONS')} ${argumentsOf(pid)}`);
  return setInterval(() => {
    for (const pid of [leader, ...descendantsOf(leader)]) {
      if (servers.has(pid) || hasAgent(pid) || !listens(pid)) continue;
      servers.add(pid);
      if (!isNode(pid)) continue;
      say(
        `process ${pid} serves without the agent, since what started it has replaced NODE_OPTIONS`,
        `let the script keep them, as in NODE_OPTIONS="$NODE_OPTIONS …"; or run beside this: heddle diagnose ${pid}`,
      );
    }
  }, WATCH_MS).unref();
}

async function superviseApp(
  group: ProcessGroup,
  { dir, duration }: Run,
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
  noteSilences(dir, isRunning);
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
