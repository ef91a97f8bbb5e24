import type { RecordedCall } from '../recording/call.js';
import { hasFailed } from './error-origin.js';
import { MethodTimes } from './method-times.js';

const MAX_ROUTES = 1000;
/** Stands for all the routes for which the table had no room. */
export const OTHER_ROUTES = '(other routes)';

/** Times are milliseconds, and those of the requests that ended. */
export interface RouteRow {
  readonly name: string;
  /** With those that never ended. */
  readonly count: number;
  readonly errors: number;
  readonly p50: number;
  readonly p95: number;
  readonly max: number;
  readonly total: number;
  readonly unfinished: number;
}

/** Adds up requests, or other root calls, by their names. */
export class RouteTable {
  readonly #routes = new Map<string, { readonly times: MethodTimes; unfinished: number }>();

  /** Makes sure of a row for a route, and gives that row's name. */
  reserve(route: string): string {
    const name = this.#routes.size < MAX_ROUTES || this.#routes.has(route) ? route : OTHER_ROUTES;
    if (!this.#routes.has(name)) this.#routes.set(name, { times: new MethodTimes(name), unfinished: 0 });
    return name;
  }

  /** Takes a root at its end, and gives the name of its row. */
  add(root: RecordedCall): string {
    const name = this.reserve(root.method.name);
    const route = this.#routes.get(name)!;
    if (root.state === 'unfinished') route.unfinished++;
    else route.times.add(root.end - root.start, root.self, hasFailed(root), root.running);
    return name;
  }

  /** The largest total first. */
  rows(): RouteRow[] {
    const rows = [...this.#routes.values()].map(({ times, unfinished }) => {
      const { name, calls, errors, p50, p95, max, total } = times.row();
      return { name, count: calls + unfinished, errors, p50, p95, max, total, unfinished };
    });
    return rows.sort((a, b) => b.total - a.total || (a.name < b.name ? -1 : 1));
  }
}
