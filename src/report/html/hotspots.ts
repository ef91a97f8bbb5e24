import { isApp } from '../../analysis/runs/work.js';
import type { Frame, Sample } from '../../recording/sample.js';
import type { Hotspot, Tree } from '../page/data.js';

const MAX_HOTSPOTS = 6;
/** A hotspot with less of a request's samples is noise. */
const MIN_SHARE = 0.02;

/** A stack without a function of the app counts to its innermost library as a whole. */
function ownerOf(frames: readonly Frame[]): Frame {
  const library = frames.find((frame) => frame.package !== undefined)?.package;
  const name = library === undefined ? (frames[0]!.kind === 'node' ? 'Node' : frames[0]!.name) : `package ${library}`;
  return { kind: 'engine', name, file: '', line: 0 };
}

/** Adds up the samples of one request by the nearest function of the app, and what that has called. */
export class Hotspots {
  readonly #times = new Map<string, { -readonly [Key in keyof Hotspot]: Hotspot[Key] }>();
  #sampled = 0;

  add({ frames, duration }: Sample, numberOf: (frame: Frame) => number): void {
    const nearest = frames.findIndex(isApp);
    const method = numberOf(nearest < 0 ? ownerOf(frames) : frames[Math.max(0, nearest - 1)]!);
    const caller = nearest > 0 ? numberOf(frames[nearest]!) : undefined;
    const key = `${method} ${caller}`;
    if (!this.#times.has(key)) this.#times.set(key, { method, caller, time: 0 });
    this.#times.get(key)!.time += duration;
    this.#sampled += duration;
  }

  summary(): Pick<Tree, 'sampled' | 'hotspots'> {
    const telling = [...this.#times.values()].filter(({ time }) => time >= MIN_SHARE * this.#sampled);
    return { sampled: this.#sampled, hotspots: telling.sort((a, b) => b.time - a.time).slice(0, MAX_HOTSPOTS) };
  }
}
