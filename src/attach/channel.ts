// The private Unix socket on which the app calls the command back.
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Failure } from '../system/failure.js';

export interface Channel {
  /** As the app sees it. */
  readonly path: string;
  readonly connection: Promise<Socket>;
  /** Takes no more connections, and leaves nothing on disk. */
  close(): void;
}

/** With `/proc/PID/root` and the socket's own name, a path must stay within the 108 bytes of its address. */
const MAX_FOLDER_BYTES = 60;

/** A service may have a `/tmp` of its own, so the folder is made through the app's view of the file system. */
export async function openChannel(pid: number): Promise<Channel> {
  const root = `/proc/${pid}/root`;
  const folder = makePrivateFolder(root);
  const server = createServer();
  const close = (): void => {
    server.close();
    for (const view of [root, '']) rmSync(view + folder, { recursive: true, force: true });
  };
  const connection = new Promise<Socket>((resolve) => {
    server.once('connection', (socket) => resolve(socket.on('error', () => {})));
  });
  try {
    await once(server.listen(join(root, folder, 'socket')), 'listening');
  } catch (error) {
    close();
    throw error;
  }
  return { path: join(folder, 'socket'), connection, close };
}

function makePrivateFolder(root: string): string {
  const parents = [...new Set([tmpdir(), '/tmp', '/dev/shm'])];
  for (const parent of parents.filter((one) => Buffer.byteLength(one) <= MAX_FOLDER_BYTES && existsSync(root + one))) {
    try {
      return mkdtempSync(join(root, parent, 'heddle-')).slice(root.length);
    } catch {
      // The next may be writable.
    }
  }
  throw new Failure(`cannot make a folder for the socket in ${parents.join(' or ')}`, 'name another in TMPDIR');
}
