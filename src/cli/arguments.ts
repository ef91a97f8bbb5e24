import { parseArgs } from 'node:util';
import { MAX_TIMER_MS } from '../system/clock.js';
import { UsageError } from '../system/failure.js';
import { suggest } from '../system/suggestion.js';
import type { Command, Flag, Invocation } from './command.js';

export const HELP_FLAG: Flag = { short: 'h', help: 'show this help' };

const MILLISECONDS: Readonly<Record<string, number>> = {
  us: 0.001,
  µs: 0.001,
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
};

interface Token {
  readonly name: string;
  readonly rawName: string;
  readonly value: string | undefined;
  readonly inlineValue: boolean | undefined;
}

function checkFlag({ name, rawName, value, inlineValue }: Token, flags: Command['flags']): void {
  const flag = Object.hasOwn(flags, name) ? flags[name] : undefined;
  if (!flag) {
    const known = Object.keys(flags).map((other) => `--${other}`);
    throw new UsageError(`there is no option ${rawName}`, suggest(rawName, known));
  }
  if (flag.value === undefined) {
    if (value !== undefined) throw new UsageError(`${rawName} takes no value`);
  } else if (value === undefined || (!inlineValue && value.startsWith('--'))) {
    throw new UsageError(`${rawName} needs a value`, `try: ${rawName} ${flag.value}`);
  }
}

export function parseInvocation(command: Command, args: readonly string[]): Invocation {
  const flags = { ...command.flags, help: HELP_FLAG };
  const options = Object.entries<Flag>(flags).map(([name, { value, short }]) => {
    return [name, { type: value === undefined ? 'boolean' : 'string', ...(short && { short }) }] as const;
  });
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  // Not strict, since Node's own errors suggest nothing.
  const { tokens, positionals } = parseArgs({
    args: args.slice(0, end),
    options: Object.fromEntries(options),
    strict: false,
    tokens: true,
  });
  const given = tokens.filter((token) => token.kind === 'option');
  for (const token of given) checkFlag(token, flags);
  const all = (flag: string): string[] => given.filter(({ name }) => name === flag).map(({ value }) => value ?? '');
  return {
    operands: [...positionals, ...args.slice(end + 1)],
    rest: end < args.length ? args.slice(end + 1) : undefined,
    has: (flag) => all(flag).length > 0,
    text: (flag) => all(flag).at(-1),
    all,
  };
}

/** A flag's value as a whole number from 1 up. */
export function countFlag(invocation: Invocation, flag: string): number | undefined {
  const text = invocation.text(flag);
  if (text === undefined) return undefined;
  if (!/^0*[1-9]\d*$/.test(text)) throw new UsageError(`--${flag} needs a whole number from 1 up, not "${text}"`);
  return Number(text);
}

/** A flag's value in milliseconds: `250`, `250ms`, `10s`, `2m`. */
export function durationFlag(invocation: Invocation, flag: string): number | undefined {
  const text = invocation.text(flag);
  if (text === undefined) return undefined;
  const match = /^(\d+\.?\d*|\.\d+) ?(us|µs|ms|s|m|h)?$/.exec(text);
  if (!match) throw new UsageError(`--${flag} needs a duration, not "${text}"`, 'try: 250ms, 10s or 2m');
  return Number(match[1]) * MILLISECONDS[match[2] ?? 'ms']!;
}

/** A flag's value as a share from 0 to 1: `5%` or `0.05`. */
export function shareFlag(invocation: Invocation, flag: string): number | undefined {
  const text = invocation.text(flag);
  if (text === undefined) return undefined;
  const [, number, percent] = /^(\d+\.?\d*|\.\d+) ?(%)?$/.exec(text) ?? [];
  const share = Number(number) / (percent ? 100 : 1);
  if (share <= 1) return share;
  throw new UsageError(`--${flag} needs a share of at most 100%, not "${text}"`, 'try: 5% or 0.05');
}

/** The entry of a table that a flag's value names. */
export function choiceFlag<Choice>(
  invocation: Invocation,
  flag: string,
  choices: Readonly<Record<string, Choice>>,
): Choice | undefined {
  const text = invocation.text(flag);
  if (text === undefined) return undefined;
  if (Object.hasOwn(choices, text)) return choices[text];
  throw new UsageError(`--${flag} cannot be "${text}"`, suggest(text, Object.keys(choices)));
}

/** A duration that a timer can wait for. */
export function timerFlag(invocation: Invocation, flag: string): number | undefined {
  const time = durationFlag(invocation, flag);
  if (time === undefined || (time >= 1 && time <= MAX_TIMER_MS)) return time;
  throw new UsageError(`--${flag} must be between a millisecond and 24 days`);
}

export function parsePid(text: string): number {
  if (!/^[1-9]\d{0,9}$/.test(text)) throw new UsageError(`"${text}" is not the id of a process`);
  return Number(text);
}
