import { once } from 'node:events';
import { createServer } from 'node:net';
import { Failure } from '../system/failure.js';

/**
 * A second attach would take the inspector that the first has opened for the app's own, and be cut off.
 * An abstract socket's name is free again when its process ends, however that ends.
 */
export async function lockProcess(pid: number): Promise<void> {
  const lock = createServer((socket) => socket.destroy()).unref();
  try {
    await once(lock.listen(`\0${`heddle-attach-${pid}`.padEnd(107, '-')}`), 'listening');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    throw new Failure(
      `another "heddle attach" is at work on process ${pid}`,
      'end that one first; "heddle diagnose PID" attaches too',
    );
  }
}
