// What sets the slow requests of a route apart from the others: a part of the URL, or an argument.
import { parseArgs } from '../recording/call-values.js';
import { formatCount, splitName } from '../system/units.js';
import { formatValue } from '../values/format.js';
import { MASK } from '../values/json.js';
import { quoted } from './findings/wording.js';
import type { Run } from './runs/run.js';

const MAX_FUNCTIONS = 6;
/** A trait must be that of nearly all the slow requests, and of hardly any other. */
const TOLERANCE = 0.15;
const QUERY = '?';

/** What a run was asked, as short as it can be kept. */
export interface Input {
  readonly url: string | undefined;
  readonly calls: readonly (readonly [name: string, args: string])[];
}

export interface Difference {
  /** It completes "Only some requests …". */
  readonly text: string;
  readonly isInQuery: boolean;
}

export function inputOf({ root, steps }: Run): Input {
  const withArgs = steps.filter(({ args, calls }) => args !== undefined && args.length < 200 && calls === 1);
  const calls = withArgs.slice(0, MAX_FUNCTIONS).map(({ method, args }) => [method.name, args!] as const);
  return { url: root?.details?.url, calls };
}

/** By `?name` for a query's parameter, and otherwise by words that name the trait. */
function traitsOf({ url = '', calls }: Input): Map<string, string> {
  const [, path = '', query = ''] = /^([^?]*)\??(.*)/s.exec(url)!;
  const traits = new Map<string, string>();
  for (const [name, value] of new URLSearchParams(query)) traits.set(QUERY + name, value);
  for (const [index, segment] of path.split('/').entries()) traits.set(`part ${index} of the path`, segment);
  for (const [name, args] of calls) {
    for (const [index, value] of parseArgs(args).entries())
      traits.set(`argument ${index + 1} of ${quoted(splitName(name)[1])}`, formatValue(value));
  }
  return traits;
}

type Values = readonly (string | undefined)[];

function describe(key: string, slow: Values, fast: Values): string | undefined {
  const parameter = key.startsWith(QUERY) ? key.slice(1) : undefined;
  const label = parameter === undefined ? key : quoted(parameter);
  const separates = (test: (value: string) => boolean): boolean => {
    const shareIn = (values: Values): number =>
      values.filter((one) => one !== undefined && test(one)).length / values.length;
    return shareIn(slow) >= 1 - TOLERANCE && shareIn(fast) <= TOLERANCE;
  };
  const values = [...new Set(slow)].filter((one) => one !== undefined);
  if (values.length === 0 || values.some((one) => one.includes(MASK))) return undefined;
  const common = values.find((value) => separates((one) => one === value));
  if (common !== undefined && common.length <= 24) {
    if (parameter !== undefined) return `with ${quoted(`${parameter}=${common}`)}`;
    return key.startsWith('part') ? `with ${quoted(common)} in the path` : `where ${label} is ${quoted(common)}`;
  }
  if (separates(() => true)) return `with ${label}`;
  const least = Math.min(...values.map(Number));
  if (values.length > 1 && separates((one) => Number(one) >= least)) return `where ${label} is ${least} or more`;
  const shortest = Math.min(...values.map(({ length }) => length));
  if (shortest > 10 && separates(({ length }) => length >= shortest))
    return `where ${label} has ${formatCount(shortest)} characters or more`;
  const isFew = values.length <= 3 && slow.length >= 2 * values.length;
  if ((isFew || common !== undefined) && separates((one) => values.includes(one)))
    return `where ${label} is ${values.map(quoted).join(' or ')}`;
  return undefined;
}

export function differenceBetween(slow: readonly Input[], fast: readonly Input[]): Difference | undefined {
  if (slow.length === 0 || fast.length === 0) return undefined;
  const [slowTraits, fastTraits] = [slow.map(traitsOf), fast.map(traitsOf)];
  for (const key of slowTraits[0]!.keys()) {
    const valuesIn = (traits: Map<string, string>[]): Values => traits.map((one) => one.get(key));
    const text = describe(key, valuesIn(slowTraits), valuesIn(fastTraits));
    if (text) return { text, isInQuery: key.startsWith(QUERY) };
  }
  return undefined;
}
