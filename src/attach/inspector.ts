// Finds the inspector of a process, and opens it with SIGUSR1 if that is needed and safe.
import { get } from 'node:http';
import { constants } from 'node:os';
import { text as readAll } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { Failure } from '../system/failure.js';
import { formatDuration } from '../system/units.js';
import { type InspectorOptions, readInspectorOptions } from './node-options.js';
import { argumentsOf, fileOf, holdsSignal, isRunning, numbersIn, statusOf, variableOf } from './proc.js';
import { addressOf, isLoopback, sideListenersOf, socketsAround, type TcpSocket } from './tcp-sockets.js';

export interface Inspector {
  readonly listener: TcpSocket;
  /** A loopback address. */
  readonly url: string;
  readonly wasOpen: boolean;
}

const { SIGUSR1, SIGTERM } = constants.signals;
const POLL_MS = 15;
const PROBE_MS = 1000;
/** Node sets its handler up while it starts. */
const START_UP_MS = 500;
/** Until then, only a new listener or the one that the options name is asked whether it is the inspector. */
const PATIENCE_MS = 300;
const USE_THE_AGENT = 'start it with the agent and "watch": true instead, or with --inspect';

export function closingHint(pid: number): string {
  return `close it with: heddle attach ${pid} --close-inspector`;
}

/** A listener on every address can be reached on loopback. One on a single outer address cannot. */
function loopbackOf({ host, port }: TcpSocket): string | undefined {
  const local = { '0.0.0.0': '127.0.0.1', '::': '::1' }[host] ?? host;
  return isLoopback(local) ? addressOf({ host: local, port }) : undefined;
}

async function probe(listener: TcpSocket, wasOpen: boolean): Promise<Inspector | undefined> {
  const address = loopbackOf(listener);
  if (address === undefined) return undefined;
  try {
    const body = await new Promise<string>((resolve, reject) => {
      const options = { agent: false, signal: AbortSignal.timeout(PROBE_MS) };
      get(`http://${address}/json/list`, options, (response) => resolve(readAll(response))).on('error', reject);
    });
    const [{ type, id }] = JSON.parse(body) as [{ type: string; id: string }];
    return type === 'node' && /^[\w-]+$/.test(id) ? { listener, url: `ws://${address}/${id}`, wasOpen } : undefined;
  } catch {
    return undefined;
  }
}

async function firstInspector(listeners: readonly TcpSocket[], wasOpen: boolean): Promise<Inspector | undefined> {
  return (await Promise.all(listeners.map((listener) => probe(listener, wasOpen)))).find(Boolean);
}

export function findOpenInspector(pid: number): Promise<Inspector | undefined> {
  return firstInspector(sideListenersOf(pid), true);
}

/**
 * How often the thread that opens the inspector has woken: the one that blocks every signal.
 * Only Node's own handler wakes it.
 */
function wakingsOf(pid: number): string {
  const threads = numbersIn(pid, 'task').map((thread) => statusOf(pid, thread));
  const waiter = threads.find(({ SigBlk, Name }) => holdsSignal(SigBlk, SIGTERM) && !Name?.startsWith('iou-'));
  return waiter?.voluntary_ctxt_switches ?? '';
}

/** Why the signal must not be sent. Without a handler, it would end the process. */
async function refusalOf(pid: number, { host, signalOption }: InspectorOptions): Promise<Failure | undefined> {
  if (signalOption) {
    return new Failure(`process ${pid} runs with ${signalOption}, so SIGUSR1 cannot open its inspector`, USE_THE_AGENT);
  }
  if (!isLoopback(host)) {
    return new Failure(
      `the inspector of process ${pid} would listen on ${host}, where other machines could reach it`,
      'start it with --inspect-port=127.0.0.1:PORT',
    );
  }
  for (const start = performance.now(); !holdsSignal(statusOf(pid).SigCgt, SIGUSR1); await sleep(POLL_MS)) {
    if (performance.now() - start < START_UP_MS) continue;
    return new Failure(`process ${pid} has SIGUSR1 disabled, so the signal cannot open its inspector`, USE_THE_AGENT);
  }
  return undefined;
}

export async function openInspector(pid: number, waitMs: number, beforeSignal: () => void): Promise<Inspector> {
  const options = readInspectorOptions(variableOf(pid, 'NODE_OPTIONS') ?? '', argumentsOf(pid), (name) =>
    fileOf(pid, name),
  );
  if (options.barringOption) {
    throw new Failure(`process ${pid} runs with ${options.barringOption}, which keeps Heddle from its inspector`);
  }
  const before = sideListenersOf(pid);
  const named = before.filter(({ port }) => port === options.port || options.port === 0);
  let others = before.filter((listener) => !named.includes(listener));
  const open = await firstInspector(named, true);
  if (open) return open;
  const refusal = await refusalOf(pid, options);
  if (refusal) {
    const openElsewhere = await firstInspector(others, true);
    if (openElsewhere) return openElsewhere;
    throw refusal;
  }

  const wakings = wakingsOf(pid);
  beforeSignal();
  process.kill(pid, 'SIGUSR1');
  let added: TcpSocket[] = [];
  for (const start = performance.now(); performance.now() - start < waitMs; await sleep(POLL_MS)) {
    if (!isRunning(pid)) throw new Failure(`process ${pid} has ended`);
    added = sideListenersOf(pid).filter(({ inode }) => !before.some((old) => old.inode === inode));
    let found = await firstInspector(added, false);
    if (!found && performance.now() - start > Math.min(PATIENCE_MS, waitMs / 2)) {
      found = await firstInspector(others, true);
      others = [];
    }
    if (found) return found;
  }
  throw explainSilence(pid, { options, added, wasHeard: wakingsOf(pid) !== wakings, waitMs });
}

interface Silence {
  readonly options: InspectorOptions;
  readonly added: readonly TcpSocket[];
  /** Whether Node's own handler got the signal. */
  readonly wasHeard: boolean;
  readonly waitMs: number;
}

function explainSilence(pid: number, { options: { port }, added, wasHeard, waitMs }: Silence): Failure {
  if (!wasHeard) {
    return new Failure(
      `process ${pid} handles SIGUSR1 itself, so the signal went to its handler and opened no inspector`,
      USE_THE_AGENT,
    );
  }
  if (added[0]) {
    return new Failure(
      `process ${pid} has opened its inspector on ${addressOf(added[0])}, but it does not answer on loopback`,
      'it stays open until the app calls inspector.close() or ends',
    );
  }
  if (socketsAround(pid).some((socket) => socket.isListening && socket.port === port)) {
    return new Failure(
      `process ${pid} cannot open its inspector: port ${port} is taken`,
      'free the port, or start the app with --inspect-port=0',
    );
  }
  return new Failure(
    `process ${pid} opened no inspector within ${formatDuration(waitMs)}: its event loop is blocked outside JavaScript`,
    'or else the port is taken, which the app then says on its stderr',
    `the inspector may still open once the app runs again; ${closingHint(pid)}`,
  );
}
