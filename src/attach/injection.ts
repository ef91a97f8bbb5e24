// Gets from a process id to a private socket into that process, and leaves its inspector as it was.
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { WebSocket } from 'ws';
import { Failure } from '../system/failure.js';
import { causeOf, say } from '../system/messages.js';
import { formatDuration } from '../system/units.js';
import { bootstrapExpression, IS_STARTING } from './bootstrap.js';
import { type Channel, openChannel } from './channel.js';
import { withDeadline } from './deadline.js';
import { closingHint, findOpenInspector, type Inspector, openInspector } from './inspector.js';
import { isRunning } from './proc.js';
import { startStandby } from './standby.js';
import { addressOf, isLoopback, socketsOf } from './tcp-sockets.js';

const ENTRY = join(__dirname, 'inside/private-copy.js');
const EVALUATION_ID = 1;
const IS_ENDING = 'it is ending';
const RETRY_MS = 20;

interface Injection {
  readonly pid: number;
  readonly inspector: Inspector;
  readonly channel: Channel;
  readonly closesInspector: boolean;
  readonly entry: string | undefined;
  readonly waitMs: number;
}

/** The socket is paused, and the app's first line is its `hello`. */
export async function enter(pid: number, waitMs: number): Promise<Socket> {
  const channel = await openChannel(pid);
  const standby = startStandby(pid, `/proc/${pid}/root${channel.path}`);
  try {
    const inspector = await openInspector(pid, waitMs, standby.arm);
    if (inspector.wasOpen) standby.dismiss();
    const injection = { pid, inspector, channel, closesInspector: !inspector.wasOpen, waitMs };
    if (isLoopback(inspector.listener.host)) return await inject({ ...injection, entry: ENTRY });
    if (!inspector.wasOpen) (await inject({ ...injection, entry: undefined })).destroy();
    throw new Failure(
      `the inspector of process ${pid} is set to ${addressOf(inspector.listener)}, where other machines can reach it`,
      inspector.wasOpen ? 'it was open already, and is left so' : 'it has been closed again',
      'start the app with its inspector on 127.0.0.1',
    );
  } finally {
    channel.close();
    standby.dismiss();
  }
}

/** Gives the address that it had, if it was open. */
export async function closeInspector(pid: number, waitMs: number): Promise<string | undefined> {
  const inspector = await findOpenInspector(pid);
  if (!inspector) return undefined;
  const channel = await openChannel(pid);
  try {
    (await inject({ pid, inspector, channel, closesInspector: true, entry: undefined, waitMs })).destroy();
    return addressOf(inspector.listener);
  } finally {
    channel.close();
  }
}

async function inject({ pid, inspector, channel, closesInspector, entry, waitMs }: Injection): Promise<Socket> {
  const { url, listener } = inspector;
  const client = new WebSocket(url, { perMessageDeflate: false, handshakeTimeout: waitMs });
  const hungUp = new Promise((resolve) => client.once('close', resolve));
  const stillOpen = `its inspector is still open on ${addressOf(listener)}; ${closingHint(pid)}`;
  const expression = bootstrapExpression({ socketPath: channel.path, closesInspector, entry });
  let isDelivered = false;
  /** The console loads parts of Node, which a starting one cannot bear, so it is only for one that fails without. */
  let includeCommandLineAPI = false;
  const send = (id: number, method: string, params: object): void =>
    client.send(JSON.stringify({ id, method, params }));
  const evaluate = (): void =>
    send(EVALUATION_ID, 'Runtime.evaluate', { expression, includeCommandLineAPI, silent: true });

  const refusal = new Promise<string>((refuse) => {
    let clientPort: number | undefined;
    client.on('error', (error) => refuse(causeOf(error)));
    client.on('close', () => refuse('its inspector has hung up'));
    client.on('upgrade', ({ socket }) => (clientPort = socket.localPort));
    client.on('open', () => {
      // The port may have changed hands since it was looked up.
      if (!socketsOf(pid).some(({ port, remotePort }) => port === listener.port && remotePort === clientPort)) {
        return refuse(`what answers on port ${listener.port} is another process`);
      }
      // An app that ends waits for the inspector's clients to leave.
      send(EVALUATION_ID + 1, 'NodeRuntime.notifyWhenWaitingForDisconnect', { enabled: true });
      evaluate();
    });
    client.on('message', (data) => {
      const { id, method, error, result } = JSON.parse(String(data));
      if (method === 'NodeRuntime.waitingForDisconnect') refuse(IS_ENDING);
      if (id !== EVALUATION_ID) return;
      const thrown = error?.message ?? result?.exceptionDetails?.exception?.description;
      if (result?.result?.value === IS_STARTING) setTimeout(evaluate, RETRY_MS);
      else if (thrown === undefined) isDelivered = true;
      else if (includeCommandLineAPI) refuse(causeOf(thrown));
      else {
        includeCommandLineAPI = true;
        evaluate();
      }
    });
  });

  const outcome = await withDeadline(waitMs, Promise.race([channel.connection, refusal]));
  channel.close();
  if (typeof outcome === 'object') {
    // The bootstrap waits for this word before it closes the inspector.
    outcome.write('\n');
    // Hanging up while the app closes its inspector can crash the app, so the app is the one to hang up.
    if (!closesInspector) client.close();
    await withDeadline(waitMs, hungUp);
    client.terminate();
    if (closesInspector && socketsOf(pid).some(({ inode }) => inode === listener.inode)) {
      say(`process ${pid} is slow to answer, and ${stillOpen}`);
    }
    return outcome;
  }

  client.terminate();
  void channel.connection.then((late) => late.destroy());
  if (!isRunning(pid) || outcome === IS_ENDING) throw new Failure(`process ${pid} has ended`);
  const state = isDelivered ? 'its inspector closes by itself as soon as the loop turns again' : stillOpen;
  const details = closesInspector ? [state] : [];
  if (outcome !== undefined) throw new Failure(`cannot enter process ${pid}: ${outcome}`, ...details);
  throw new Failure(
    `the event loop of process ${pid} is blocked: it has not turned for ${formatDuration(waitMs)}`,
    'nothing was woven; --wait gives it longer',
    ...details,
  );
}
