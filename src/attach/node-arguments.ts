// Node's command line, read from outside. Whether `--option word` gives a value or the script depends on the option,
// and the process may run any release of Node, so there can be more than one reading.

export interface Reading {
  /** Node's own options, each as `--name` or `--name=value`. */
  readonly options: readonly string[];
  readonly script: string | undefined;
}

/** An option that is not here may take a value all the same. */
const TAKES_VALUE =
  /^(-[reC]|--(require|import|(experimental-)?loader|eval|env-file(-if-exists)?|(inspect|debug)-port|inspect-publish-uid|(report|heapsnapshot)-signal))$/;

/** Node lists `--no-x` beside each of its switches. `has` would not do, since it passes over the `no-`. */
const ALLOWED_FLAGS = new Set(process.allowedNodeEnvironmentFlags);

function isSwitch(option: string): boolean {
  return ALLOWED_FLAGS.has(`--no-${option.replace(/^--(no-)?/, '')}`);
}

/** Each way in which Node may have read the arguments, from the fewest options to the most. */
export function readingsOf(args: readonly string[]): Reading[] {
  const readings: Reading[] = [];
  const options: string[] = [];
  let index = 0;
  while (/^-(?!-?$)/.test(args[index] ?? '')) {
    const option = args[index++]!.replace(/^[^=]+/, (name) => name.replaceAll('_', '-'));
    const next = args[index];
    // Node takes no value that starts with a dash.
    if (next === undefined || next.startsWith('-') || option.includes('=') || isSwitch(option)) {
      options.push(option);
      continue;
    }
    if (!TAKES_VALUE.test(option)) readings.push({ options: [...options, option], script: next });
    options.push(`${option}=${next}`);
    index++;
  }
  return [...readings, { options, script: args[args[index] === '--' ? index + 1 : index] }];
}

/** Splits `NODE_OPTIONS` as Node does: at spaces outside double quotes, in which a backslash escapes. */
export function wordsOf(nodeOptions: string): string[] {
  const words = nodeOptions.match(/(?:"(?:\\.|[^"\\])*"|[^ "])+/gs) ?? [];
  const unquote = (_: string, inside: string): string => inside.replace(/\\(.)/gs, '$1');
  return words.map((word) => word.replace(/"((?:\\.|[^"\\])*)"/gs, unquote)).filter(Boolean);
}
