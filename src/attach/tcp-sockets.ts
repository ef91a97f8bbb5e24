// The TCP sockets of a process, found without connecting to any.
import { endianness } from 'node:os';
import { linkOf, numbersIn, readProc } from './proc.js';

export interface TcpSocket {
  readonly host: string;
  readonly port: number;
  readonly remotePort: number;
  readonly isListening: boolean;
  readonly inode: string;
}

const LISTEN = '0A';

/** Node makes these event loops first: for tracing, for V8's delayed tasks, and the main one. */
const FIRST_LOOPS = 3;

/** The kernel prints each four bytes of an address as a number, in the machine's byte order. */
function hostOf(hex: string): string {
  const bytes = Buffer.from(hex, 'hex');
  if (endianness() === 'LE') bytes.swap32();
  if (bytes.length === 4) return bytes.join('.');
  const groups = bytes.toString('hex').match(/.{4}/g)!;
  return new URL(`http://[${groups.join(':')}]`).hostname.slice(1, -1);
}

export function parseSocketTable(table: string): TcpSocket[] {
  return table.split('\n').flatMap((line) => {
    const [, local = '', remote = '', state, , , , , , inode] = line.trim().split(/\s+/);
    const [, address, port] = /^([\dA-F]{8}|[\dA-F]{32}):([\dA-F]{4})$/.exec(local) ?? [];
    if (address === undefined || port === undefined || inode === undefined) return [];
    const remotePort = parseInt(remote.slice(-4), 16);
    return { host: hostOf(address), port: parseInt(port, 16), remotePort, isListening: state === LISTEN, inode };
  });
}

export function isLoopback(host: string): boolean {
  return /^(127(\.\d+){3}|::1|::ffff:7f[\da-f]{2}:[\da-f]+|localhost)$/i.test(host);
}

export function addressOf({ host, port }: Pick<TcpSocket, 'host' | 'port'>): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Those of every process on the same network. */
export function socketsAround(pid: number): TcpSocket[] {
  return parseSocketTable(readProc(pid, 'net/tcp') + readProc(pid, 'net/tcp6'));
}

function descriptorsOf(pid: number): [descriptor: number, target: string | undefined][] {
  return numbersIn(pid, 'fd').map((descriptor) => [descriptor, linkOf(pid, `fd/${descriptor}`)]);
}

export function socketsOf(pid: number): TcpSocket[] {
  const held = new Set(descriptorsOf(pid).map(([, target]) => target));
  return socketsAround(pid).filter(({ inode }) => held.has(`socket:[${inode}]`));
}

/** The inspector has an event loop of its own, so what the main one listens on is the app's, and is left out. */
export function sideListenersOf(pid: number): TcpSocket[] {
  const descriptors = descriptorsOf(pid);
  const polled = descriptors
    .filter(([, target]) => target === 'anon_inode:[eventpoll]')
    .slice(0, FIRST_LOOPS)
    .flatMap(([loop]) => [...readProc(pid, `fdinfo/${loop}`).matchAll(/^tfd:\s*(\d+)/gm)])
    .map((match) => Number(match[1]));
  const main = new Set(polled);
  const others = new Set(descriptors.filter(([descriptor]) => !main.has(descriptor)).map(([, target]) => target));
  return socketsAround(pid).filter(({ inode, isListening }) => isListening && others.has(`socket:[${inode}]`));
}
