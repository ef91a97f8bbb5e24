// What the command and the app tell each other over their private socket: one JSON value per line.
import type { Scope } from '../config/configuration.js';
import type { JoinPointKind } from '../pointcut/model.js';
import type { Pointcut } from '../pointcut/syntax.js';

export const ASPECT_NAMES = ['log', 'trace', 'stats'] as const;
export type AspectName = (typeof ASPECT_NAMES)[number];

/** How long the app may take to answer, by default. */
export const WAIT_MS = 5000;

export interface PlanEntry {
  readonly aspect: AspectName | 'diagnose';
  readonly pointcut: Pointcut;
  /** As far as they can be reached: patching finds only methods. */
  readonly kinds: readonly JoinPointKind[];
  /** Those of the built-in, with absolute paths. */
  readonly options: Readonly<Record<string, unknown>>;
}

export function showsValues({ aspect, options }: PlanEntry): boolean {
  return aspect === 'log' || options.values === true;
}

/** Times are milliseconds. */
export interface Settings {
  readonly duration: number | undefined;
  readonly calls: number | undefined;
  readonly linesPerSecond: number;
  readonly isColoured: boolean;
}

export interface Plan {
  readonly scope: Scope;
  /** Whether the command line has set the scope, so that an agent's will not do. */
  readonly hasOwnScope: boolean;
  readonly entries: readonly PlanEntry[];
  readonly settings: Settings;
}

/** Where the app runs, as it sees it itself. */
export interface AppLocation {
  readonly cwd: string;
  readonly script: string | undefined;
  /** Its `HEDDLE_CONFIG`. */
  readonly configuration: string | undefined;
}

export type CommandMessage = { readonly kind: 'weave'; readonly plan: Plan } | { readonly kind: 'count' | 'stop' };

export interface Woven {
  readonly kind: 'woven';
  readonly root: string;
  /** Whether the probes of the app's agent are used. They reach every function, and `methods` counts only some. */
  readonly hasProbes: boolean;
  readonly methods: number;
  /** The indexes of the entries that selected nothing. */
  readonly unmatched: readonly number[];
  /** The app's loaded files, if an entry selected nothing. */
  readonly files: readonly string[];
}

export interface Ended {
  readonly kind: 'ended';
  readonly hasExited: boolean;
  readonly calls: number;
  /** Calls and trees that the limit on the rate kept out. */
  readonly omitted: number;
  /** Methods whose wrapper could not be taken off. */
  readonly left: readonly string[];
}

export type AppMessage =
  | ({ readonly kind: 'hello' } & AppLocation)
  /** Weaving goes on, so the app is not blocked. */
  | { readonly kind: 'progress' }
  | Woven
  /** The answer to `count`. */
  | { readonly kind: 'requests'; readonly count: number }
  | { readonly kind: 'output' | 'message' | 'failed'; readonly text: string }
  | Ended;

export function encode(value: CommandMessage | AppMessage): string {
  return `${JSON.stringify(value)}\n`;
}

/** Gives the function that takes the socket's text, in whatever pieces it comes. */
export function decoder<Value>(receive: (value: Value) => void): (text: string) => void {
  let rest = '';
  return (text) => {
    const lines = text.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop()!;
    for (const line of lines) if (line !== '') receive(JSON.parse(line) as Value);
  };
}
