// What a pointcut selects but Heddle cannot weave is said once, with the reason and what to do.
import type { Obstacle } from '../source/functions/table.js';
import type { SourceFile } from '../source/source-file.js';
import { sayOnce } from '../system/messages.js';
import { listOf } from '../system/name-list.js';
import type { Candidate } from './candidate.js';

export type Reason =
  | Obstacle
  | 'inlined'
  | 'frozen'
  | 'replaced'
  | 'behind-getter'
  | 'called-early'
  | 'unedited'
  | 'unedited-constructor'
  | 'exports-only'
  | 'restart'
  | 'copied';

const WORDING: Readonly<Record<Reason, readonly [outcome: string, cause: string, advice: string]>> = {
  'self-reference': [
    'cannot weave',
    'it uses arguments.callee, or assigns to its own name, and so would notice a wrapper',
    'give it a name that it only reads, and use that in place of arguments.callee; or leave it out of the pointcut',
  ],
  shared: [
    'cannot weave',
    'the code that made it may keep the function itself, and could tell it from a wrapper',
    'define it at the top level before handing it on, or select its callers instead',
  ],
  'computed-name': [
    'cannot weave',
    'its name is computed where Heddle cannot read it',
    'give it a plain name, or select its callers instead',
  ],
  'callable-object': [
    'cannot weave',
    'the call that wraps it returns a proxy, or an object with a state of its own',
    'give the inline function a name of its own, and select that',
  ],
  global: ['cannot weave', 'it is put on a global object, which other code relies on', 'select its callers instead'],
  'reads-stack': [
    'cannot weave',
    'it finds its caller in the stack, where it would find a wrapper',
    'use trace, stats or otel without values, which add no frame; or leave it out of the pointcut',
  ],
  'parameter-property': [
    'cannot weave',
    'a constructor that declares properties in its parameters takes advice only once it is compiled',
    'run the app with tsx, or build it',
  ],
  inlined: [
    'cannot advise every call of',
    'the minifier has copied its body into its callers',
    'build without minifying, or without inlining (in Terser, compress: { inline: false, reduce_vars: false }); or select the callers instead',
  ],
  frozen: ['cannot weave', 'what holds it is frozen or read-only', 'select its callers instead'],
  replaced: [
    'cannot advise every call of',
    'its file replaces it with a function that the app could tell from a wrapper, so advice runs only in the original',
    'assign the wrapper directly, as in api.load = memoize(api.load), or select the callers instead',
  ],
  'behind-getter': [
    'cannot advise every call of',
    'a decorator has put a getter in its place, which may answer without calling it',
    'move that decorator to another method, or select the callers instead',
  ],
  'called-early': [
    'cannot advise every call of',
    'an import cycle has called it before its own module began to run',
    'break the cycle, or move that call out of the top level of the importing module',
  ],
  unedited: ['cannot weave', 'its file was loaded without Heddle, and it is not exported where it can be replaced', ''],
  'unedited-constructor': [
    'cannot weave',
    'its file was loaded without Heddle, and a constructor cannot be replaced',
    '',
  ],
  'exports-only': [
    'cannot advise every call of',
    'its file was loaded without Heddle, so only calls through its exports are seen',
    '',
  ],
  restart: ['cannot reach', 'it was out of reach once its file had loaded', 'restart the app to weave it'],
  copied: [
    'cannot reach copies of',
    'the app made or passed on its copies before this pointcut came',
    'restart the app to weave those; with "enabled": false an entry is ready from the start',
  ],
};

/** These may be gone when the rules next change, so they are not remembered. */
const PASSING: readonly Reason[] = ['restart', 'called-early', 'unedited', 'unedited-constructor', 'exports-only'];

const { nextTick } = process;

export function obstacleText(reason: Reason): string {
  return WORDING[reason][1];
}

export function obstacleAdvice(reason: Reason): string {
  return WORDING[reason][2];
}

export interface Obstacles {
  /** `advice` replaces the usual one for a file that runs unedited. */
  add(source: SourceFile, candidate: Candidate, reason: Reason, advice: string | undefined): void;
  has(candidate: Candidate, reason: Reason): boolean;
  /** Tells a candidate's new rules, through `onObstacle`, of an obstacle that was found before they came. */
  recall(source: SourceFile, candidate: Candidate): void;
  /** Says what has been added, in one message for each file and reason. Otherwise the next tick does. */
  report(): void;
}

/** `uneditedAdvice` tells what to do about a file that was loaded without an edit. */
export function createObstacles(uneditedAdvice: (source: SourceFile) => string): Obstacles {
  const reported = new WeakMap<Candidate, Reason>();
  const found = new WeakMap<Candidate, Reason>();
  const pending = new Map<string, { source: SourceFile; reason: Reason; advice?: string; names: Set<string> }>();

  function messageOf(source: SourceFile, reason: Reason, names: string[], advice?: string): [string, string] {
    const [outcome, cause, usual] = WORDING[reason];
    return [
      `${outcome} ${listOf(names)} (${source.place.path}): ${cause}`,
      usual || (advice ?? uneditedAdvice(source)),
    ];
  }

  function report(): void {
    for (const { source, reason, advice, names } of pending.values())
      sayOnce(...messageOf(source, reason, [...names], advice));
    pending.clear();
  }

  function tellHandlers(
    source: SourceFile,
    { obstacleHandlers, signature }: Candidate,
    reason: Reason,
    advice?: string,
  ): void {
    for (const rule of obstacleHandlers?.rules ?? [])
      rule.onObstacle!(...messageOf(source, reason, [signature.fullName], advice));
  }

  return {
    report,
    has: (candidate, reason) => reported.get(candidate) === reason,
    recall(source, candidate) {
      if (found.has(candidate)) tellHandlers(source, candidate, found.get(candidate)!);
    },
    add(source, candidate, reason, advice) {
      if (!PASSING.includes(reason)) found.set(candidate, reason);
      tellHandlers(source, candidate, reason, advice);
      if (candidate.obstacleHandlers?.areAll || reported.get(candidate) === reason) return;
      reported.set(candidate, reason);
      if (pending.size === 0) nextTick(report);
      const key = `${reason} ${source.file}`;
      if (!pending.has(key)) pending.set(key, { source, reason, advice, names: new Set() });
      pending.get(key)!.names.add(candidate.signature.fullName);
    },
  };
}
