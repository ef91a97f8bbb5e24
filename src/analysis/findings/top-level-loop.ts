// An N+1 at the top level of a script. No recorded function holds that loop, so each of its rounds is a run.
import path = require('node:path');
import { formatCount } from '../../system/units.js';
import { linesCalling, loopsAround } from '../code/function-code.js';
import type { Sources } from '../code/sources.js';
import { simpleName } from '../runs/names.js';
import { isWait, largest, type Run, type Step, sumOf } from '../runs/run.js';
import type { Candidate } from './candidate.js';
import { adviceFor, floorOf, MIN_CALLS } from './n-plus-one.js';
import { nameOfStep } from './wording.js';

const MAX_ROUNDS = 1000;

/** The runs of one name that have one costliest wait. */
interface Rounds {
  readonly first: Run;
  readonly wait: Step;
  count: number;
  time: number;
  end: number;
}

export class TopLevelLoops {
  readonly #rounds = new Map<string, Rounds>();

  add(run: Run): void {
    const waits = run.steps.filter(isWait);
    const wait = largest(waits, ({ time }) => time);
    if (!wait) return;
    const key = `${run.name} ${wait.method.name}`;
    const rounds = this.#rounds.get(key) ?? { first: run, wait, count: 0, time: 0, end: 0 };
    if (this.#rounds.size < MAX_ROUNDS) this.#rounds.set(key, rounds);
    rounds.count++;
    rounds.time += sumOf(waits, ({ time }) => time);
    rounds.end = run.start + run.duration;
  }

  /** Each loop of the script, with a run that stands for all its rounds. */
  find(script: string, sources: Sources): [Run, Candidate][] {
    return [...this.#rounds.values()].flatMap(({ first, wait, count, time, end }): [Run, Candidate][] => {
      const floor = floorOf(count);
      if (count < MIN_CALLS || time < floor) return [];
      const code = sources.topLevelOf(script);
      const callers = (first.root?.details?.callers ?? []).filter(({ file }) => file === script);
      const lines = [...callers.map(({ line }) => line), ...linesCalling(code, simpleName(first.name ?? ''))];
      const line = lines.find((one) => loopsAround(code, one).length > 0);
      if (line === undefined) return [];
      const head = loopsAround(code, line).at(-1)!.first;
      const place = { name: `${path.basename(script)}:${head}`, file: script, line: head };
      const claim = `The script waits for ${nameOfStep(wait)} ${formatCount(count)} times`;
      const words = { subject: wait.method.name, claim, advice: adviceFor(wait), marks: [head, line] };
      const whole = { ...first, root: undefined, name: place.name, duration: end - first.start };
      return [[whole, { kind: 'n+1', place, count, time, floor, obvious: 0, ...words }]];
    });
  }
}
