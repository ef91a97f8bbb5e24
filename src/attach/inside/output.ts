// Takes what the aspects and the weaver print to the command, no faster than the plan allows or the command reads.
import { now } from '../../system/clock.js';
import { say } from '../../system/messages.js';
import { TokenBucket } from '../../system/token-bucket.js';
import type { AppMessage, Settings } from '../protocol.js';

/** The app's end of the socket. */
export interface Connection {
  send(message: AppMessage): void;
  /** How much the command has yet to read. */
  backlog(): number;
  /** Ends the attach, once the running call has returned. */
  finish(): void;
}

export interface Output {
  write(text: string): void;
  /** Whether there is room for what a call would print. If not, it counts as left out. */
  admits(): boolean;
  omitted(): number;
}

const MAX_BACKLOG = 1 << 20;
const MESSAGE = 'heddle: ';
const TABLE = 'heddle: stats of ';

export function createOutput({ linesPerSecond, calls = Infinity }: Settings, connection: Connection): Output {
  const lines = new TokenBucket(linesPerSecond, now());
  let printed = 0;
  let omitted = 0;

  function admits(): boolean {
    if (printed >= calls) return false;
    if (lines.hasToken(now()) && connection.backlog() < MAX_BACKLOG) return true;
    if (omitted++ === 0) say('there are too many calls to print, so some are left out');
    return false;
  }

  return {
    admits,
    omitted: () => omitted,
    write(text) {
      if (text.startsWith(TABLE)) {
        if (connection.backlog() < 2 * MAX_BACKLOG) connection.send({ kind: 'output', text });
      } else if (text.startsWith(MESSAGE)) {
        connection.send({ kind: 'message', text });
      } else if (admits()) {
        lines.take(text.split('\n').length - 1);
        connection.send({ kind: 'output', text });
        if (++printed === calls) connection.finish();
      }
    },
  };
}
