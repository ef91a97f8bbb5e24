import type { Signature } from '../advice/aspect.js';
import { type Chain, chainOf, UNADVISED, withAdvisor } from '../advice/chain.js';
import { withFlow } from '../advice/flows.js';
import type { Ending, Watch } from '../advice/observation.js';
import { combine } from '../advice/observer.js';
import { addsPromise, unawaitableAdvice, warningOfLostAnswers } from '../advice/unawaited.js';
import { Ready } from '../instrument/sites.js';
import type { Patch } from '../patch/patch.js';
import type { Flow } from '../pointcut/clauses.js';
import type { CallTest, Match } from '../pointcut/match.js';
import type { Environment } from '../pointcut/matcher.js';
import { matchKinds } from '../pointcut/selector.js';
import type { Form, Row } from '../source/functions/table.js';
import { mayCallBackLater } from './callbacks.js';
import { withConditions } from './conditions.js';
import type { SourceMethod } from './program.js';
import { Progress, type Rule } from './rule.js';
import { MethodSignature } from './signature.js';

/** A function that rules may select. All that are made from one text, under one name, share it. */
export class Candidate {
  /** What its shells run. */
  chain: Chain = UNADVISED;
  /** What its probe tells. */
  watch: Watch | undefined;
  isSelected = false;
  /** Whether each of its file's rules selects it. */
  isSelectedByAll = false;
  /** Whether a probe is not enough for the rules that select it. */
  needsShell = false;
  /** Whether the file has handed a function over for it. */
  wasHandedOver = false;
  /** Whether the file has made a function for it that no patch can reach. */
  hasCopies = false;
  /** The rules that select it and have `onObstacle`, and whether those are all that select it. */
  obstacleHandlers: { readonly rules: readonly Rule[]; readonly areAll: boolean } | undefined;
  /** For the function that was last made or found for it. */
  patch: Patch | undefined;
  /** For those that earlier runs of its file have made. */
  olderPatches: WeakRef<Patch>[] | undefined;
  readonly method: SourceMethod;
  readonly row: Row;
  /** A set of `Ready` flags. */
  ready: number;
  #signature: Signature | undefined;

  constructor(method: SourceMethod, ready: number) {
    this.method = method;
    this.row = method.row;
    this.ready = ready;
  }

  get signature(): Signature {
    return (this.#signature ??= new MethodSignature(this.method));
  }

  /** Stops keeping its last function alive, since the file has been run again and the app may drop the older run. */
  releasePatch(): void {
    if (this.patch) (this.olderPatches ??= []).push(new WeakRef(this.patch));
    this.patch = undefined;
  }

  /** Whether it is prepared for a shell, or for what stands in for one. */
  get takesShell(): boolean {
    return (this.ready & (Ready.Shell | Ready.Moved)) !== 0 && this.row.obstacle === undefined;
  }
}

/** What the rules say of one function. */
interface Matches {
  /** Outermost first. */
  readonly rules: { readonly rule: Rule; readonly match: true | CallTest }[];
  readonly flows: { readonly rule: Rule; readonly flow: Flow; readonly match: Match }[];
}

export function matchesOf(method: SourceMethod, rules: readonly Rule[], environment: Environment): Matches {
  const matches: Matches = { rules: [], flows: [] };
  if (method.isHidden) return matches;
  for (const rule of rules) {
    const match = matchKinds(rule.pointcut, rule.kinds, method, environment);
    if (match !== false) matches.rules.push({ rule, match });
    for (const flow of rule.flows) {
      const enters = matchKinds(flow.inner, rule.kinds, method, environment);
      if (enters !== false) matches.flows.push({ rule, flow, match: enters });
    }
  }
  return matches;
}

export function needShell({ rules, flows }: Matches, ready: number): boolean {
  const hasProbe = (ready & Ready.Probe) !== 0;
  return flows.length > 0 || rules.some(({ rule, match }) => rule.needsValues || match !== true || !hasProbe);
}

/** Matches the rules against a function. Those that may apply go into its chain, or if they only watch, to its probe. */
export function select(candidate: Candidate, rules: readonly Rule[], environment: Environment): void {
  const matches = matchesOf(candidate.method, rules, environment);
  for (const { rule, match } of matches.rules) {
    rule.note(match === true ? Progress.Matched : Progress.Possible);
    rule.advisor?.observer?.prepare?.(candidate.signature);
    const isConstructor = candidate.row.joinPoint === 'constructor';
    const unawaitable = rule.advisor?.isRequired && unawaitableAdvice(rule.advisor, candidate.signature, isConstructor);
    if (unawaitable) rule.onObstacle?.(...unawaitable);
  }
  candidate.obstacleHandlers = rules.some(handlesObstacles) ? obstacleHandlersOf(matches) : undefined;
  candidate.isSelected = matches.rules.length + matches.flows.length > 0;
  candidate.isSelectedByAll = matches.rules.length === rules.length;
  candidate.needsShell = needShell(matches, candidate.ready);
  const usesShell = candidate.needsShell && candidate.takesShell;
  candidate.chain = usesShell ? chainFor(candidate, matches) : UNADVISED;
  candidate.watch = usesShell ? undefined : watchFor(candidate, matches);
}

function handlesObstacles({ onObstacle }: Rule): boolean {
  return onObstacle !== undefined;
}

function obstacleHandlersOf({ rules, flows }: Matches): Candidate['obstacleHandlers'] {
  const all = [...rules, ...flows].map(({ rule }) => rule);
  return all.some(handlesObstacles)
    ? { rules: all.filter(handlesObstacles), areAll: all.every(handlesObstacles) }
    : undefined;
}

function chainFor({ signature, row, method }: Candidate, { rules, flows }: Matches): Chain {
  const kind = row.joinPoint === 'constructor' ? 'constructor-execution' : 'method-execution';
  const ending = row.async ? 'derived' : row.form === 'callback' ? 'callback' : 'plain';
  const callsBack = mayCallBackLater(method);
  let chain = UNADVISED;
  for (const { rule, match } of rules.toReversed()) {
    const { advisor, pointcut } = rule;
    if (!advisor) continue;
    if (addsPromise(advisor, signature)) chain = chainOf(warningOfLostAnswers(chain.invoke, advisor, signature));
    chain = withConditions({ pointcut, advisor, signature }, match === true ? undefined : noting(match, rule), (test) =>
      withAdvisor(chain, { advisor, signature, kind, test }, ending, callsBack),
    );
  }
  // A call enters its flows before any advice asks about them, and an inner flow before the one around it.
  for (const { rule, flow, match } of flows.toReversed()) {
    const { advisor } = rule;
    if (!advisor) continue;
    chain = withConditions({ pointcut: flow, advisor, signature }, match, (enters) =>
      chainOf(withFlow(chain.invoke, flow, enters)),
    );
  }
  return chain;
}

const ENDINGS: Partial<Record<Form, Ending>> = {
  async: 'async',
  generator: 'generator',
  lowered: 'derived',
  callback: 'callback',
};

function watchFor(candidate: Candidate, { rules }: Matches): Watch | undefined {
  const observers = rules.flatMap(
    ({ rule, match }) => (!rule.needsValues && match === true && rule.advisor?.observer) || [],
  );
  if (observers.length === 0) return undefined;
  const { form, name } = candidate.row;
  const isIterator = form === 'generator' || /^next\b|[iI]terator/.test(name);
  const { signature, method } = candidate;
  const ending = ENDINGS[form] ?? 'plain';
  return {
    observer: combine(observers),
    signature,
    ending,
    isIterator,
    callsBack: mayCallBackLater(method),
    isMuted: false,
  };
}

function noting(test: CallTest, rule: Rule): CallTest {
  let reached = Progress.Possible;
  return (call) => {
    const isMatch = test(call);
    const progress = isMatch ? Progress.Matched : Progress.Refused;
    if (progress > reached) rule.note((reached = progress));
    return isMatch;
  };
}
