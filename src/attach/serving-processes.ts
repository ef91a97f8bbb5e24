// From the id of `npm start`, a shell, tsx or a cluster's primary to the processes that run the app.
import { isTool } from '../config/own-code.js';
import { isLauncher } from '../system/process/launchers.js';
import { guessAppLocation } from './app-layout.js';
import { argumentsOf, descendantsOf, readProc, statusOf, variableOf } from './proc.js';
import { isNode } from './process-checks.js';
import { sideListenersOf, socketsOf } from './tcp-sockets.js';

/** The process itself where nothing better is found, also if it is no Node at all. */
export function servingProcesses(pid: number): number[] {
  // The command may have been started from the shell in question, through npx.
  const own = ancestorsOf(process.pid);
  const nodes = [pid, ...descendantsOf(pid).filter((one) => !own.includes(one))].filter(isNode);
  const workers = nodes.filter(isClusterWorker);
  // A cluster's primary holds the port, and hands each connection on.
  const primaries = workers.map(parentOf);
  const serving = nodes.filter((one) => !primaries.includes(one) && (workers.includes(one) || listens(one)));
  if (serving.length > 0) return serving;
  const [first, ...others] = nodes.filter((one) => !isOnlyLauncher(one));
  // Nothing listens. Under a shell, the choice is clear only if all other Node processes descend from the first.
  const isInDoubt = nodes[0] !== pid && !others.every((one) => ancestorsOf(one).includes(first!));
  return first === undefined || isInDoubt ? [pid] : [first];
}

function parentOf(pid: number): number {
  return Number(statusOf(pid).PPid ?? 0);
}

/** With the process itself. */
function ancestorsOf(pid: number): number[] {
  return pid > 0 ? [pid, ...ancestorsOf(parentOf(pid))] : [];
}

function isClusterWorker(pid: number): boolean {
  return variableOf(pid, 'NODE_UNIQUE_ID') !== undefined;
}

/** An open inspector is no server. */
export function listens(pid: number): boolean {
  return socketsOf(pid).filter(({ isListening }) => isListening).length > sideListenersOf(pid).length;
}

function isOnlyLauncher(pid: number): boolean {
  if (!descendantsOf(pid).some(isNode)) return false;
  const script = guessAppLocation(pid)?.script;
  // npm writes its title over its arguments.
  if (readProc(pid, 'cmdline').startsWith('npm ') || argumentsOf(pid).includes('--watch')) return true;
  return script !== undefined && (isLauncher(script) || isTool(script));
}
