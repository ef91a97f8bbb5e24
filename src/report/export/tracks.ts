import type { RecordedCall } from '../../recording/call.js';

const NANOSECONDS_PER_MS = 1e6;

export interface Track {
  /** Counted from 0 within its thread. */
  readonly number: number;
  /** The ids of the calls that are running on it, innermost last. */
  readonly stack: number[];
  /** The time of its latest event, in nanoseconds. */
  time: number;
}

/** Puts the calls of one thread on tracks, so that on each track they nest like the frames of one stack. */
export class Tracks {
  readonly #free: Track[] = [];
  #count = 0;

  /** `parentTrack` is given only for a call that ends before its parent does. */
  enter(call: RecordedCall, parentTrack: Track | undefined): Track {
    const track = parentTrack?.stack.at(-1) === call.parentId ? parentTrack : this.#take(call.start);
    track.stack.push(call.id);
    return track;
  }

  leave(track: Track): void {
    track.stack.pop();
    if (track.stack.length === 0) this.#free.push(track);
  }

  /** Viewers nest by time alone, so no two events of a track may share a nanosecond. */
  stamp(track: Track, milliseconds: number): number {
    return (track.time = Math.max(Math.round(milliseconds * NANOSECONDS_PER_MS), track.time + 1));
  }

  /** `slowerThan` writes a tree late, so a track that is free now may have been in use at its time. */
  #take(start: number): Track {
    const time = start * NANOSECONDS_PER_MS;
    const index = this.#free.findLastIndex((track) => track.time <= time + 1);
    return index < 0 ? { number: this.#count++, stack: [], time: -1 } : this.#free.splice(index, 1)[0]!;
  }
}
