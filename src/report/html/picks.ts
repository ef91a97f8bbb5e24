import type { Diagnosis } from '../../analysis/diagnosis.js';
import { Ranking } from '../../analysis/ranking.js';
import { parseError } from '../../recording/call-values.js';
import { isRequest } from './listing.js';
import type { Listing } from './listing.js';

const MAX_LISTED = 20_000;
const MAX_LISTED_OTHERS = 1000;
const MAX_KINDS = 1000;
/** So many of the slowest, of those whose work went on longest, and of the other root calls come first. */
const FEATURED_SLOWEST = 20;
const FEATURED_OVERRUNS = 5;
const FEATURED_OTHERS = 5;

function keepSlowest(kinds: Map<string, Listing>, kind: string, listing: Listing): void {
  const known = kinds.get(kind);
  if (known ? listing.time > known.time : kinds.size < MAX_KINDS) kinds.set(kind, listing);
}

/** Takes one of each list in turn. */
function interleave(...lists: readonly Listing[][]): Listing[] {
  const length = Math.max(...lists.map((list) => list.length));
  return Array.from({ length }, (_, index) => lists.flatMap((list) => list[index] ?? [])).flat();
}

/** Keeps the most telling of any number of trees, so that no slow or failing kind can crowd out the others. */
class Pool {
  count = 0;
  readonly #byError = new Map<string, Listing>();
  readonly #byRoute = new Map<string, Listing>();
  readonly #failed = new Ranking<Listing>(MAX_LISTED);
  readonly #unfinished = new Ranking<Listing>(MAX_LISTED);
  readonly #slowest = new Ranking<Listing>(MAX_LISTED);
  readonly #overruns = new Ranking<Listing>(FEATURED_OVERRUNS);

  add(listing: Listing): void {
    const { root, state, time, until, thrower } = listing;
    this.count++;
    (state === undefined ? this.#slowest : state === 'failed' ? this.#failed : this.#unfinished).offer(listing, time);
    if (until !== undefined) this.#overruns.offer(listing, until);
    keepSlowest(this.#byRoute, `${state} ${root.details?.status} ${root.method.name}`, listing);
    if (thrower)
      keepSlowest(this.#byError, `${state} ${parseError(thrower.outcome).name} ${thrower.method.name}`, listing);
  }

  featured(): Listing[] {
    const routes = [...this.#byRoute.values()].sort((a, b) => b.time - a.time);
    const slowest = this.#slowest.items.slice(0, FEATURED_SLOWEST);
    return [...new Set(interleave(slowest, [...this.#byError.values()], routes, this.#overruns.items))];
  }

  all(): Listing[] {
    const rest = interleave(this.#slowest.items, this.#failed.items, this.#unfinished.items);
    return [...new Set([...this.featured(), ...rest])];
  }
}

/** Chooses the requests that the page lists. */
export class Picks {
  readonly requests = new Pool();
  readonly others = new Pool();
  /** By the root's id, then by the thread's name. */
  readonly #wanted = new Map<number, Set<string>>();
  readonly #examples: Listing[] = [];

  constructor({ findings }: Diagnosis) {
    for (const { example } of findings) {
      if (example)
        this.#wanted.set(example.id, (this.#wanted.get(example.id) ?? new Set<string>()).add(example.thread));
    }
  }

  add(listing: Listing): void {
    if (this.#wanted.get(listing.root.id)?.has(listing.thread.name)) this.#examples.push(listing);
    (isRequest(listing) ? this.requests : this.others).add(listing);
  }

  /** The most telling first. The first `featured` of them deserve the fullest waterfalls. */
  choose(): { listings: Listing[]; featured: number } {
    const hasRequests = this.requests.count > 0;
    const main = hasRequests ? this.requests : this.others;
    const others = hasRequests ? this.others.all().slice(0, MAX_LISTED_OTHERS) : [];
    const featured = new Set([...this.#examples, ...main.featured(), ...others.slice(0, FEATURED_OTHERS)]);
    const listings = new Set([...featured, ...main.all().slice(0, MAX_LISTED), ...others]);
    return { listings: [...listings], featured: featured.size };
  }
}
