import type { RecordedCall, RecordedMethod } from '../../recording/call.js';
import { readThread } from '../../recording/reader.js';
import type { Recording, Thread } from '../../recording/recording.js';

/** A method's file and line may be recorded after its first calls, so a first pass over the thread gathers them. */
export class MethodPlaces {
  readonly #byName = new Map<string, RecordedMethod>();

  add({ method, details }: RecordedCall): void {
    if (details === undefined) this.#byName.set(method.name, method);
  }

  of(method: RecordedMethod): RecordedMethod {
    return method.file === '' ? (this.#byName.get(method.name) ?? method) : method;
  }
}

export function placesIn(recording: Recording, thread: Thread): MethodPlaces {
  const places = new MethodPlaces();
  readThread(recording, thread, { end: (call) => places.add(call) });
  return places;
}
