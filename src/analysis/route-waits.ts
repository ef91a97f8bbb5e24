import type { Route } from './finding.js';
import type { RouteRow } from './routes.js';
import { largest, type Run, sumOf } from './runs/run.js';

const MIN_WAIT_MS = 20;
const MAX_FUNCTIONS = 20;

/** Adds to the table of routes what their runs have waited for. */
export class RouteWaits {
  readonly #routes = new Map<string, { queries: number; runs: number; readonly waits: Map<string, number> }>();

  /** `name` is that of the run's row. */
  add(name: string, { steps, queries }: Run): void {
    const route = this.#routes.get(name) ?? { queries: 0, runs: 0, waits: new Map<string, number>() };
    this.#routes.set(name, route);
    route.runs++;
    route.queries += queries;
    const { waits } = route;
    for (const { details, own, method } of steps) {
      if (details || own === 0 || !(waits.size < MAX_FUNCTIONS || waits.has(method.name))) continue;
      waits.set(method.name, (waits.get(method.name) ?? 0) + own);
    }
  }

  routeOf(row: RouteRow): Route {
    const { queries = 0, runs = 1, waits = new Map<string, number>() } = this.#routes.get(row.name) ?? {};
    const waited = sumOf([...waits.values()], (time) => time);
    const isMostly = row.p50 >= MIN_WAIT_MS && waited >= row.total / 2;
    const waitsIn = isMostly ? (largest(waits, ([, time]) => time)?.[0] ?? null) : null;
    return { ...row, queries: Math.round((100 * queries) / runs) / 100, waitsIn };
  }
}
