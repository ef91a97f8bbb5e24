import type { Diagnosis } from '../../analysis/diagnosis.js';
import { foldTrees } from '../../analysis/trees.js';
import type { Recording, Thread } from '../../recording/recording.js';
import { memoize } from '../../system/memo.js';
import type { Tree } from '../page/data.js';
import { Hotspots } from './hotspots.js';
import type { Listing } from './listing.js';
import type { IndexedMethod } from './method-index.js';
import { readOverview } from './overview.js';
import type { Overview } from './overview.js';
import { RequestTree } from './request-tree.js';
import type { CallsOfTree, Naming, TreeLimits } from './request-tree.js';
import { createPlaceFormat } from './text.js';
import type { PlaceOf } from './text.js';

/** The rows and calls of all waterfalls, which take about 5 MB of the page. */
const MAX_ITEMS = 300_000;
/** The first so many waterfalls get the full room. The others share what is left. */
const MAX_FULL_TREES = 50;
const FULL_ROOM: TreeLimits = { calls: 500, characters: 30_000 };
const SMALLER_CALL_LIMITS = [100, 20, 5];
const SHARED_CHARACTERS = 1_500_000;

/** All that is read from a recording, from which reports of any size can be made. */
export interface Digest {
  readonly recording: Recording;
  readonly diagnosis: Diagnosis;
  readonly overview: Overview;
  readonly placeOf: PlaceOf;
  /** The most telling first. */
  readonly listings: readonly Listing[];
  readonly trees: Map<Listing, Tree>;
  /** What the trees' `method` is an index into. */
  readonly methods: IndexedMethod[];
}

function itemsOf({ rows, calls }: Listing, limit: number): number {
  return rows + Math.min(calls, limit + rows);
}

/** As many waterfalls as fit, with fewer single calls rather than none. */
function shareRoom(listings: readonly Listing[], featured: number): Map<Listing, TreeLimits> {
  const full = Math.min(featured, MAX_FULL_TREES);
  const limitAt = (index: number, limit: number): number => (index < full ? FULL_ROOM.calls : limit);
  const fits = (limit: number): boolean =>
    listings.reduce((sum, listing, index) => sum + itemsOf(listing, limitAt(index, limit)), 0) <= MAX_ITEMS;
  const limit = [FULL_ROOM.calls, ...SMALLER_CALL_LIMITS].find(fits) ?? SMALLER_CALL_LIMITS.at(-1)!;
  let items = 0;
  const chosen = listings.filter((listing, index) => {
    items += itemsOf(listing, limitAt(index, limit));
    return items <= MAX_ITEMS;
  });
  const shared = { calls: limit, characters: Math.min(FULL_ROOM.characters, SHARED_CHARACTERS / chosen.length) };
  return new Map(chosen.map((listing, index) => [listing, index < full ? FULL_ROOM : shared]));
}

function readWaterfalls(
  { recording, overview, placeOf, trees }: Digest,
  thread: Thread,
  rooms: ReadonlyMap<Listing, TreeLimits>,
  numberOf: (method: IndexedMethod) => number,
): void {
  const listings = new Map(
    [...rooms.keys()].filter((each) => each.thread === thread).map((each) => [each.root.id, each]),
  );
  const naming: Naming = {
    placeOf,
    numberOf: (branch, call) => numberOf(overview.methods.ofBranch(branch, call, thread)),
  };
  const calls = new Map<Listing, CallsOfTree>();
  const hotspotsOf = memoize((_listing: Listing) => new Hotspots());
  foldTrees(recording, thread, {
    sizeOf: (id) => listings.get(id)?.calls ?? 0,
    unfinished: overview.unfinished.get(thread),
    watch({ id }) {
      const listing = listings.get(id)!;
      const tree = new RequestTree(listing, rooms.get(listing)!);
      return {
        begin: (call, branch) => tree.begin(call, branch),
        end: (call, branch) => tree.end(call, branch),
        finish: (folded) => void calls.set(listing, tree.finish(folded, naming)),
      };
    },
    sample(sample) {
      const listing = listings.get(sample.rootId);
      if (listing) hotspotsOf(listing).add(sample, (frame) => numberOf(overview.methods.ofFrame(frame)));
    },
  });
  for (const [listing, tree] of calls) trees.set(listing, { ...tree, ...hotspotsOf(listing).summary() });
}

/** Reads a recording for its totals and its list of requests, and then again for the waterfalls that fit. */
export function readDigest(recording: Recording, diagnosis: Diagnosis): Digest {
  const overview = readOverview(recording, diagnosis);
  const { listings, featured } = overview.picks.choose();
  const placeOf = createPlaceFormat(recording.threads);
  const digest: Digest = { recording, diagnosis, overview, placeOf, listings, trees: new Map(), methods: [] };
  const numberOf = memoize((method: IndexedMethod) => digest.methods.push(method) - 1);
  const rooms = shareRoom(listings, featured);
  for (const thread of new Set([...rooms.keys()].map((listing) => listing.thread))) {
    readWaterfalls(digest, thread, rooms, numberOf);
  }
  return digest;
}
