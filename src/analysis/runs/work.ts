// The time for which a run kept the thread busy, by stack.
import type { Frame, Sample } from '../../recording/sample.js';
import { functionsAbove, groupBy, type Step, sumOf, type Work } from './run.js';

const MAX_STACKS = 2000;
const MAX_SCALE = 4;
const DRIVER =
  /^(pg|pg-\w+|postgres(-\w+)?|@electric-sql\/pglite|mysql2?|better-sqlite3|mongodb|bson|ioredis|redis(-parser)?|@redis\/client)$/;

export class WorkTable {
  #stacks: Map<string, Work> | undefined;

  add({ frames, duration, observed }: Sample): void {
    const stacks = (this.#stacks ??= new Map());
    const key = frames.map(({ name, line }) => `${name}:${line}`).join();
    const known = stacks.get(key);
    if (known) {
      known.time += duration;
      known.observed += observed;
    } else if (stacks.size < MAX_STACKS) stacks.set(key, { frames, time: duration, observed });
  }

  all(): Work[] {
    return [...(this.#stacks?.values() ?? [])];
  }
}

/** Whether a module is being loaded. The entry script runs above the loader too, but no code of the app's led there. */
function isLoading(frames: readonly Frame[]): boolean {
  const loader = frames.findIndex(({ file }) => file.startsWith('node:internal/modules/'));
  return loader >= 0 && (!frames.slice(0, loader).some(isApp) || frames.slice(loader).some(isApp));
}

export function isApp({ kind, file }: Frame): boolean {
  return kind === 'app' && !isWebAssembly(file);
}

function isWebAssembly(file: string): boolean {
  return file.startsWith('wasm:');
}

/** The frames that the innermost function of the app has called, innermost first. */
export function calledFrames(frames: readonly Frame[]): readonly Frame[] {
  const app = frames.findIndex(isApp);
  return app < 0 ? frames : frames.slice(0, app);
}

/** Reading a large result, and all that PGlite does, is the query's time. */
function isDriverWork({ frames }: Work): boolean {
  const called = calledFrames(frames);
  const library = called.find(({ kind }) => kind === 'library');
  return library ? DRIVER.test(library.package ?? '') : called.some(({ file }) => isWebAssembly(file));
}

/** Samples leave out a function's garbage collection, and a loaded machine loses some. Its running time has it all. */
function scaleToRunning(sampled: readonly Work[], steps: readonly Step[]): void {
  const functions = groupBy(
    steps.filter(({ details }) => !details),
    ({ method }) => method.name,
  );
  const recordedIn = ({ frames }: Work): string | undefined => frames.find(({ name }) => functions.has(name))?.name;
  for (const [name, works] of groupBy(sampled, recordedIn)) {
    const running = sumOf(functions.get(name!) ?? [], (step) => step.running);
    const scale = Math.min(running / sumOf(works, ({ time }) => time), MAX_SCALE);
    if (scale > 1) for (const work of works) work.time *= scale;
  }
}

/** Gives the queries the work of their drivers, and returns the rest, without the loading of modules. */
export function settleWork(all: Work[], steps: readonly Step[], hasSamples: boolean): Work[] {
  if (!hasSamples) return steps.filter(({ details, running }) => !details && running >= 1).map(measuredWork);
  if (all.length > 0) scaleToRunning(all, steps);
  const sampled = all.filter(({ frames }) => !isLoading(frames));
  const queries = sampled.length > 0 ? steps.filter(({ details }) => details?.kind === 'query') : [];
  if (queries.length === 0) return sampled;
  const unexplained = ({ total, own, queued }: Step): number => Math.max(total - own - queued, 0);
  const share = Math.min(sumOf(sampled.filter(isDriverWork), ({ time }) => time) / sumOf(queries, unexplained), 1);
  for (const query of share > 0 ? queries : []) {
    query.own += share * unexplained(query);
    query.time = Math.max(query.time, query.own + query.queued);
  }
  return sampled.filter((work) => !isDriverWork(work));
}

/** Without samples, a function's running time stands in for them. */
function measuredWork(step: Step): Work {
  const frames = [step, ...functionsAbove(step)].map(({ method }): Frame => ({ kind: 'app', ...method }));
  return { frames, time: step.running, observed: step.running };
}
