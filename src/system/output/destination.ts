// Ways to write that do not block. `O_NONBLOCK` cannot simply be set on stderr: the flag is shared with the app, and
// perhaps with stdout and other processes, whose writes would begin to fail with EAGAIN.
import fs = require('node:fs');
import type { Socket } from 'node:net';
import { withoutAdvice } from '../guard.js';
import { closeSync, fstatSync, openSync, writeSync } from '../intrinsics.js';

const { readSync } = fs;
const { O_NOCTTY, O_NONBLOCK, O_WRONLY } = fs.constants;

/** Linux writes up to 4,096 bytes to a pipe whole or not at all. A little less leaves room for a line break. */
export const PIPE_PIECE = 4000;
/** Linux does the same for up to 32 KB on a Unix socket. */
const SOCKET_PIECE = 1 << 15;

export interface Destination {
  /** The most bytes to give `write` at once. */
  readonly piece: number;
  readonly isFile?: boolean;
  /** Gives the number of bytes written, and throws as `writeSync` does. */
  write(bytes: Buffer): number;
  /** Everything has been written, or cannot be. */
  rest?(hasFailed: boolean): void;
}

export function isSameFile(one: fs.Stats | undefined, other: fs.Stats | undefined): boolean {
  // Windows gives pipes and consoles no number.
  return one !== undefined && one.ino !== 0 && one.ino === other?.ino && one.dev === other.dev;
}

export function statsOf(descriptor: number): fs.Stats | undefined {
  try {
    return fstatSync(descriptor);
  } catch {
    return undefined;
  }
}

/** A named pipe or a device. Unless it `staysOpen`, its reader sees an end after each text. */
export function deviceAt(file: string, staysOpen: boolean): Destination {
  let descriptor: number | undefined;
  return {
    piece: PIPE_PIECE,
    write: (bytes) => writeSync((descriptor ??= openWithoutBlocking(file)), bytes),
    rest(hasFailed) {
      if (descriptor === undefined || (staysOpen && !hasFailed)) return;
      const open = descriptor;
      descriptor = undefined;
      closeSync(open);
    },
  };
}

/** Stdout or stderr. Without Linux's `/proc`, a write blocks if the app's own would. */
export function standardStream(descriptor: number): Destination {
  const stats = statsOf(descriptor);
  const isPipe = stats?.isFIFO();
  try {
    if (isPipe || stats?.isCharacterDevice()) return direct(openWithoutBlocking(`/proc/self/fd/${descriptor}`));
  } catch {
    // It belongs to another user.
  }
  try {
    if (isPipe || stats?.isSocket()) return switching(descriptor, isPipe ? PIPE_PIECE : SOCKET_PIECE);
  } catch {
    // There is no `/proc`.
  }
  return stats?.isFile() ? { ...direct(descriptor), piece: Infinity, isFile: true } : direct(descriptor);
}

function openWithoutBlocking(file: string): number {
  return openSync(file, O_WRONLY | O_NONBLOCK | O_NOCTTY);
}

function direct(descriptor: number): Destination {
  return { piece: PIPE_PIECE, write: (bytes) => writeSync(descriptor, bytes) };
}

interface Handle {
  setBlocking(isBlocking: boolean): void;
}

/** A socket cannot be opened a second time, so its flag is set for the moment of each write. */
function switching(descriptor: number, piece: number): Destination {
  const info = openSync(`/proc/self/fdinfo/${descriptor}`, 'r');
  const text = Buffer.alloc(64);
  let handle: Handle | undefined;

  // Read each time, since Node changes it when a stream is first used and when a child inherits it.
  function isBlocking(): boolean {
    const flags = /flags:\s*(\d+)/.exec(text.toString('latin1', 0, readSync(info, text, 0, text.length, 0)));
    return flags !== null && (parseInt(flags[1]!, 8) & O_NONBLOCK) === 0;
  }

  return {
    piece,
    write(bytes) {
      if (!isBlocking()) return writeSync(descriptor, bytes);
      handle ??= withoutAdvice(() => handleOf(descriptor));
      try {
        handle.setBlocking(false);
        return writeSync(descriptor, bytes);
      } finally {
        handle.setBlocking(true);
      }
    },
  };
}

/** Node has no `fcntl`, but a socket's handle can set the flag. */
function handleOf(fd: number): Handle {
  const net = process.getBuiltinModule('node:net');
  return (new net.Socket({ fd, readable: false, writable: false }).unref() as Socket & { _handle: Handle })._handle;
}
