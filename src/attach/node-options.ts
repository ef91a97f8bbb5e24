// What the options that a process was started with mean for its inspector.
export interface InspectorOptions {
  readonly host: string;
  readonly port: number;
  /** An option with which SIGUSR1 does something else, or nothing. */
  readonly signalOption: string | undefined;
  /** An option with which the inspector cannot be used. */
  readonly barringOption: string | undefined;
}

const DEFAULT_HOST = '127.0.0.1';
const DEFAULT_PORT = 9229;

const TAKES_VALUE =
  /^(-[repC]|--(require|import|(experimental-)?loader|eval|print|conditions|env-file(-if-exists)?|title|input-type|(inspect|debug)-port|inspect-publish-uid|(report|heapsnapshot)-signal|disable-warning|unhandled-rejections|watch-path))$/;

/** Splits a command line into Node's own options, each as `--name` or `--name=value`, and the script. */
export function splitArguments(args: readonly string[]): { options: string[]; script: string | undefined } {
  const options: string[] = [];
  let index = 0;
  for (; args[index]?.startsWith('-') && args[index] !== '--'; index++) {
    const option = args[index]!.replace(/^[^=]+/, (name) => name.replaceAll('_', '-'));
    options.push(TAKES_VALUE.test(option) ? `${option}=${args[++index] ?? ''}` : option);
  }
  return { options, script: args[args[index] === '--' ? index + 1 : index] };
}

export function readInspectorOptions(nodeOptions: string, args: readonly string[]): InspectorOptions {
  const words = nodeOptions.match(/(?:"(?:\\.|[^"\\])*"|[^\s"])+/g)?.map((word) => word.replaceAll('"', '')) ?? [];
  const options = [words, args].flatMap((list) => splitArguments(list).options);
  let [host, port] = [DEFAULT_HOST, DEFAULT_PORT];
  for (const option of options) {
    const address = /^--(?:inspect(?:-brk|-wait|-port)?|debug-port)=(.*)$/.exec(option)?.[1];
    if (address === undefined) continue;
    const [, givenHost, givenPort] = /^(?!\d+$)(.*?)(?::(\d+))?$/.exec(address) ?? ['', '', address];
    host = givenHost ? givenHost.replace(/^\[|\]$/g, '') : host;
    port = givenPort ? Number(givenPort) : DEFAULT_PORT;
  }
  return {
    host,
    port,
    signalOption: options.find((one) => /^--(disable-sigusr1|(report|heapsnapshot)-signal=SIGUSR1)$/.test(one)),
    barringOption: options.find((one) => /^--((experimental-)?permission|inspect-publish-uid=stderr)$/.test(one)),
  };
}
