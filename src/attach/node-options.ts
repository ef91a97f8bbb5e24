// What the options that a process was started with mean for its inspector.
import { parseEnv } from 'node:util';
import { readingsOf, wordsOf } from './node-arguments.js';
import { isLoopback } from './tcp-sockets.js';

export interface InspectorOptions {
  readonly host: string;
  readonly port: number;
  /** An option with which SIGUSR1 does something else, or nothing. */
  readonly signalOption: string | undefined;
  /** An option with which the inspector cannot be used. */
  readonly barringOption: string | undefined;
}

/** The text of a file that an option names. */
type ReadFile = (file: string) => string | undefined;

const DEFAULT_HOST = '127.0.0.1';
const DEFAULT_PORT = 9229;

const TAKES_SIGNAL = /^--(disable-sigusr1(=|$)|(report|heapsnapshot)-signal=SIGUSR1$)/;
const BARS_INSPECTOR = /^--((experimental-)?permission(=|$)|inspect-publish-uid=(?!.*http))/;

/** Where the arguments can be read in several ways, the one that forbids the most holds. */
export function readInspectorOptions(
  nodeOptions: string,
  args: readonly string[],
  readFile: ReadFile = () => undefined,
): InspectorOptions {
  const readings = readingsOf(args).flatMap(({ options: given }) => {
    const inFiles = given.flatMap((option) => optionsInFile(option, readFile));
    return readingsOf(wordsOf(nodeOptions)).map(({ options }) => [...inFiles, ...options, ...given]);
  });
  const addresses = readings.map(addressIn);
  const options = readings.at(-1)!;
  return {
    ...(addresses.find(({ host }) => !isLoopback(host)) ?? addresses.at(-1)!),
    signalOption: options.find((one) => TAKES_SIGNAL.test(one)),
    barringOption: options.find((one) => BARS_INSPECTOR.test(one)),
  };
}

function addressIn(options: readonly string[]): { host: string; port: number } {
  let [host, port] = [DEFAULT_HOST, DEFAULT_PORT];
  for (const option of options) {
    const address = /^--(?:inspect(?:-brk|-brk-node|-wait|-port)?|debug-port)=(.*)$/.exec(option)?.[1];
    if (address === undefined) continue;
    const [, givenHost, givenPort] = /^(?!\d+$)(.*?)(?::(\d+))?$/.exec(address) ?? ['', '', address];
    host = givenHost ? givenHost.replace(/^\[|\]$/g, '') : host;
    port = givenPort ? Number(givenPort) : DEFAULT_PORT;
  }
  return { host, port };
}

/** Node also takes options from the `NODE_OPTIONS` of an `--env-file`, and from the `nodeOptions` of its own file. */
function optionsInFile(option: string, readFile: ReadFile): readonly string[] {
  const envFile = /^--env-file(?:-if-exists)?=(.+)$/.exec(option)?.[1];
  if (envFile !== undefined) {
    const { NODE_OPTIONS = '' } = parseEnv(readFile(envFile) ?? '') as NodeJS.ProcessEnv;
    return readingsOf(wordsOf(NODE_OPTIONS)).at(-1)!.options;
  }
  const named = /^--(?:experimental-)?(?:default-)?config-file(?:=(.+))?$/.exec(option);
  if (!named) return [];
  try {
    const { nodeOptions } = JSON.parse(readFile(named[1] ?? 'node.config.json') ?? '') as { nodeOptions: object };
    return Object.entries(nodeOptions).flatMap(([name, value]) => (value === false ? [] : `--${name}=${value}`));
  } catch {
    return [];
  }
}
