// Requests that wait for a connection, and the function that holds the connections meanwhile.
import { formatDuration } from '../../system/units.js';
import { linesCalling } from '../code/function-code.js';
import { isOfPool, takesConnection } from '../runs/names.js';
import { functionsAbove, largest, type Place, placeOf, type Step, sumOf } from '../runs/run.js';
import type { Survey } from '../runs/survey.js';
import { type RunContext, isSignificant, type Candidate } from './candidate.js';
import { linesStarting, named, nameOfStep, onlyOne } from './wording.js';

const LIMITS = { floor: 30, obvious: 250 };
/** Where connections come back sooner, the pool is only being opened, or the whole app is at its limit. */
const MIN_HOLD_MS = 10;
/** A query of this length that fills so many connections is slow, and the pool is not small. */
const SLOW_QUERY = { time: 100, connections: 7 };
const MAX_HOLDERS = 1000;
const TRANSACTION = /^(begin|start transaction)\b/i;
const TAKES_CONNECTION = /(^|\.)(connect|getConnection|acquire\w*|transaction|begin|reserve)$/;

/** A wait in a pool that the app has written. The function that asks for the connection is taken for its holder. */
function findOwnPoolWait({ run, sources, claimed }: RunContext): Candidate[] {
  const takers = run.steps.filter((step) => !step.details && takesConnection(step.method.name) && !claimed.has(step));
  const taker = largest(takers, ({ own }) => own);
  const size = { time: taker?.own ?? 0, ...LIMITS };
  if (!taker || !isSignificant(size, run)) return [];
  claimed.add(taker);
  const above = functionsAbove(taker).map(({ method }) => method);
  const place = above.find(({ name }) => !isOfPool(name)) ?? taker.method;
  return [
    {
      kind: 'pool-wait',
      place,
      subject: taker.method.name,
      count: taker.calls,
      ...size,
      claim: `${named(place)} queues in ${named(taker.method)} while other requests have all the connections`,
      advice: 'Make the pool larger, or give each connection back sooner.',
      marks: onlyOne(linesStarting(taker, place, sources.codeOf(place))),
    },
  ];
}

export function findPoolWait(context: RunContext): Candidate[] {
  const { run, claimed } = context;
  const steps = run.steps.filter((step) => step.queued > 0 && !claimed.has(step));
  const size = { time: sumOf(steps, ({ queued }) => queued), ...LIMITS };
  if (!isSignificant(size, run)) return findOwnPoolWait(context);
  // The rest is known when all the holders are.
  return [{ kind: 'pool-wait', place: undefined, subject: '', count: 1, ...size, claim: '', advice: '', marks: [] }];
}

/** A function's use of a connection. */
interface Hold {
  readonly place: Place | undefined;
  readonly route: string | null;
  readonly subject: string;
  /** What it does while it has the connection. */
  readonly doing: string;
  readonly isQuerying: boolean;
  /** Whether it is a loop of queries, and so a finding already. */
  readonly isReported: boolean;
  readonly marks: readonly number[];
  /** How long it has the connection each time. */
  readonly time: number;
  /** How long it had one while others waited. */
  readonly weight: number;
  /** How often it gave one back while others waited, and how often one of them then got it. 0 if that is not known. */
  readonly releases: number;
  readonly handovers: number;
}

/** The sums of one function's holds, and the weightiest of them. */
interface Holder {
  hold: Hold;
  weight: number;
  time: number;
  count: number;
  releases: number;
  handovers: number;
}

function holdOf(query: Step, connectedAt: number, { run, survey, sources, claimed }: RunContext): Hold {
  const place = placeOf(query);
  const code = sources.codeOf(place);
  const takes = linesCalling(code, TAKES_CONNECTION);
  const common = { place, route: run.name, subject: query.method.name, isReported: claimed.has(query) };
  if (query.calls > 1 || (takes.length === 0 && !TRANSACTION.test(query.method.name))) {
    const marks = onlyOne(linesStarting(query, place, code));
    const time = query.own / query.calls;
    const { held: weight, releases, handovers } = query;
    return {
      ...common,
      doing: `runs ${nameOfStep(query)}`,
      isQuerying: true,
      marks,
      time,
      weight,
      releases,
      handovers,
    };
  }
  // The function has taken the connection, and most likely keeps it until its own end.
  const owner = functionsAbove(query)[0] ?? run.steps[0]!;
  const during = run.steps.filter((step) => step === owner || (step.start >= query.start && step.start < owner.reach));
  const longest = largest(during, ({ own }) => own)!;
  const isQuerying = longest.details?.kind === 'query';
  return {
    ...common,
    subject: isQuerying ? longest.method.name : common.subject,
    doing: longest === owner ? 'does not use it' : `${isQuerying ? 'runs' : 'waits for'} ${nameOfStep(longest)}`,
    isQuerying,
    marks: [...takes.slice(0, 1), ...(longest.parent === owner ? onlyOne(linesStarting(longest, place, code)) : [])],
    time: owner.reach - connectedAt - survey.busy.within(connectedAt, owner.reach),
    weight: survey.queues.within(connectedAt, owner.reach),
    releases: 0,
    handovers: 0,
  };
}

/** Finds who had the connections while others waited. */
export class PoolHolders {
  readonly #holders = new Map<string, Holder>();

  readonly #counted = new WeakSet<Survey>();
  /** The time in which somebody waited, in the threads that are counted. */
  #queueTime = 0;

  /** Only the steps of loops may have been claimed. */
  add(context: RunContext): void {
    const { survey } = context;
    const { start, steps } = context.run;
    if (survey.queues.within(start, steps[0]?.reach ?? start) === 0) return;
    if (!this.#counted.has(survey)) this.#queueTime += survey.queues.within(-Infinity, Infinity);
    this.#counted.add(survey);
    for (const step of steps) {
      if (step.connectedAt === undefined) continue;
      const hold = holdOf(step, step.connectedAt, context);
      const key = `${hold.place?.name} ${step.method.name}`;
      const holder = this.#holders.get(key) ?? { hold, weight: 0, time: 0, count: 0, releases: 0, handovers: 0 };
      if (this.#holders.size < MAX_HOLDERS) this.#holders.set(key, holder);
      if (hold.weight > holder.hold.weight) holder.hold = hold;
      holder.weight += hold.weight;
      holder.time += hold.time;
      holder.releases += hold.releases;
      holder.handovers += hold.handovers;
      holder.count++;
    }
  }

  /** Puts the main holder in a candidate. Gives nothing if the waits are no cause of their own. */
  blame(candidate: Candidate, route: string | null): Candidate | undefined {
    const holder = largest(this.#holders.values(), ({ weight }) => weight);
    if (!holder || holder.hold.isReported || holder.time / holder.count < MIN_HOLD_MS) return undefined;
    // Those who do not get a connection that comes free are waiting for a new one to open.
    if (holder.weight === 0 || holder.handovers < holder.releases / 2) return undefined;
    const { place, subject, doing, isQuerying, marks } = holder.hold;
    const fillsPool = holder.weight / this.#queueTime >= SLOW_QUERY.connections;
    if (isQuerying && fillsPool && holder.time / holder.count >= SLOW_QUERY.time) return undefined;
    const where = holder.hold.route === route || holder.hold.route === null ? '' : ` in ${holder.hold.route}`;
    const time = formatDuration(holder.time / holder.count);
    return {
      ...candidate,
      place,
      subject,
      marks,
      claim: `${named(place, 'A request')}${where} keeps a connection for ${time} while it ${doing}, so others queue for the pool`,
      advice: isQuerying
        ? 'Make the pool larger, or that query faster.'
        : 'Give the connection back before that wait, or take it afterwards; a larger pool only postpones the queue.',
    };
  }
}
