// What the names of functions and routes suggest, where the recording cannot tell.
import { splitName } from '../../system/units.js';
import { wordsOf } from '../../values/secret-names.js';

const TIMER = /^(sleep|delay|pause|wait|timeout|tick|latency|lag|later|simulate)$/;
const DATABASE =
  /^(db|database|repo|repository|repositories|dao|store|sql|query|orm|prisma|table|postgres|mysql|mongo|redis)$/;
/** What the methods of a repository are called. */
const READS = /^(find|select|lookup|aggregate)$/;
const REMOTE = /^(client|fetch|upstream|gateway|remote|rpc|grpc|external|provider)$/;
const POOL = /^(pool|connection|conn|semaphore|acquire)$/;
const TAKES = /^(acquire|get|take|borrow|lease|checkout|connect)$/;
const OPEN_ENDED = /^(sse|stream|poll|longpoll|subscribe|watch|live)$/;

/** `add` for `shop.Cart.add`, and `save` for the closure `save$then`. */
export function simpleName(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1).split('$')[0]!;
}

/** Such as `sleep`, whose wait is its caller's. */
export function isTimer(name: string): boolean {
  return wordsOf(simpleName(name)).some((word) => TIMER.test(word));
}

/** What a function that waits seems to stand for, in an app whose driver or client Heddle does not know. */
export function serviceOf(name: string): 'query' | 'http' | undefined {
  if (simpleName(name) === '') return undefined;
  const words = wordsOf(splitName(name)[1]);
  if (words.some((word) => DATABASE.test(word))) return 'query';
  if (words.some((word) => REMOTE.test(word))) return 'http';
  return READS.test(wordsOf(simpleName(name))[0] ?? '') ? 'query' : undefined;
}

export function isOfPool(name: string): boolean {
  return wordsOf(splitName(name)[1]).includes('pool');
}

/** Such as `Pool.acquire` or `getConnection`, in an app that has written its own pool. */
export function takesConnection(name: string): boolean {
  const namesPool = wordsOf(splitName(name)[1]).some((word) => POOL.test(word));
  return namesPool && TAKES.test(wordsOf(simpleName(name))[0] ?? '');
}

/** Whether a root call is a test of Jest, Vitest, Mocha or Node. */
export function isTest(name: string | null): boolean {
  return name !== null && /\$(test|it)(\$\d+)?$/.test(name);
}

/** Whether a route may be a stream of events. It may as well list some. */
export function mayStream(route: string | null): boolean {
  return isOpenEnded(route) || /\bevents$/.test(route ?? '');
}

/** Whether a route seems to wait on purpose. */
export function isOpenEnded(route: string | null): boolean {
  return route !== null && wordsOf(route).some((word) => OPEN_ENDED.test(word));
}
