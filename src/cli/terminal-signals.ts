// The terminal sends Ctrl-C to the app as well. This is the guess for where no shell can show that (group-signals.ts).
import childProcess = require('node:child_process');
import tty = require('node:tty');
import { readText } from '../system/intrinsics.js';

/** What the system can be asked about this process. */
export interface TerminalFacts {
  readonly platform: NodeJS.Platform;
  readonly hasTerminal: boolean;
  /** The text of `/proc/self/stat`, which only Linux has. */
  stat(): string | undefined;
  /** What `ps` prints for the process's group, and for the terminal's foreground group. */
  ps(): string | undefined;
}

/** Whether the app has got a signal that this process got. Node is not told the sender, so the foreground decides. */
export function reachesAppToo(signal: NodeJS.Signals, { platform, hasTerminal, stat, ps }: TerminalFacts): boolean {
  // There, signals come only from the console, which tells all its processes. `kill` would end the app by force.
  if (platform === 'win32') return true;
  if (!hasTerminal || (signal !== 'SIGINT' && signal !== 'SIGQUIT')) return false;
  const fields = platform === 'linux' ? stat()?.split(') ').at(-1)?.split(' ') : undefined;
  const [group, foreground] = fields ? [fields[2], fields[5]] : (ps()?.trim().split(/\s+/) ?? []);
  // Where neither can be read, both are missing, and Ctrl-C is the likelier sender.
  return !group || group === foreground;
}

export function ownTerminalFacts(): TerminalFacts {
  const columns = ['-o', 'pgid=', '-o', 'tpgid=', '-p', `${process.pid}`];
  return {
    platform: process.platform,
    hasTerminal: [0, 1, 2].some(tty.isatty),
    stat: () => readText('/proc/self/stat'),
    ps: () => childProcess.spawnSync('/bin/ps', columns, { encoding: 'utf8' }).stdout ?? undefined,
  };
}
