// SIGKILL between the signal and the injection would leave the inspector open, so another process stands by.
import { spawn } from 'node:child_process';
import { ownFile } from '../system/own-files.js';

export interface Standby {
  /** From now on, the inspector is closed if this process dies. */
  arm(): void;
  dismiss(): void;
}

const CLI = ownFile('dist/cli/main.js');

/** Its input ends when this process does. A shell waits for that at no cost, and starts Node only if it is needed. */
const SCRIPT = `while read line; do last=$line; done
[ "$last" = dismissed ] && exit
rm -f "$1"; rmdir "\${1%/*}"; shift
[ "$last" = armed ] && exec "$@"`;

export function startStandby(pid: number, socketFile: string): Standby {
  const closing = [process.execPath, CLI, 'attach', `${pid}`, '--close-inspector'];
  const child = spawn('/bin/sh', ['-c', SCRIPT, 'heddle', socketFile, ...closing], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // A container image may have no shell, and then nothing stands by.
  child.on('error', () => {}).unref();
  child.stdin.on('error', () => {});
  return { arm: () => void child.stdin.write('armed\n'), dismiss: () => void child.stdin.end('dismissed\n') };
}
