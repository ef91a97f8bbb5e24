// A signal to the whole process group reaches the app by itself, and many apps take a second one as "stop by force".
// Node is not told where a signal was sent, so a `cat` runs in the same group. If the signal has ended it too, it went
// to the whole group. If it still echoes its input, the signal came to this process alone.
import childProcess = require('node:child_process');
import { ownTerminalFacts, reachesAppToo } from './terminal-signals.js';

export interface GroupSignals {
  /** Whether the rest of the group has got a signal that this process has just got. */
  hasGot(signal: NodeJS.Signals): Promise<boolean>;
  stop(): void;
}

/** `timeout` and systemd signal this process first, and the others a moment later. */
const LAG_MS = 20;

interface Witness {
  /** Gives the signal that has ended it, `null` if it lives, and nothing if it could not run. */
  ask(): Promise<NodeJS.Signals | null | undefined>;
  stop(): void;
}

function startWitness(): Witness {
  const child = childProcess.spawn('/bin/sh', ['-c', 'ulimit -c 0; exec cat'], { stdio: ['pipe', 'pipe', 'ignore'] });
  child.stdin.on('error', () => {});
  const end = new Promise<NodeJS.Signals | undefined>((resolve) => {
    child.on('exit', (_, signal) => resolve(signal ?? undefined));
    child.on('error', () => resolve(undefined));
  });
  return {
    ask() {
      setTimeout(() => child.stdin.write('?'), LAG_MS);
      return Promise.race([end, new Promise<null>((resolve) => child.stdout.once('data', () => resolve(null)))]);
    },
    stop: () => void child.stdin.end(),
  };
}

export function watchGroupSignals(): GroupSignals {
  let witness = process.platform === 'win32' ? undefined : startWitness();
  return {
    async hasGot(signal) {
      const asked = witness;
      const answer = await asked?.ask();
      if (answer === undefined) return reachesAppToo(signal, ownTerminalFacts());
      if (answer !== null && witness === asked) witness = startWitness();
      return answer === signal;
    },
    stop() {
      witness?.stop();
      witness = undefined;
    },
  };
}
