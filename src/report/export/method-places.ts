import type { RecordedMethod } from '../../recording/call.js';

/** A method's file and line may be recorded after its first calls, so a first pass over the thread gathers them. */
export class MethodPlaces {
  readonly #byName = new Map<string, RecordedMethod>();

  add(method: RecordedMethod): void {
    this.#byName.set(method.name, method);
  }

  of(method: RecordedMethod): RecordedMethod {
    return method.file === '' ? (this.#byName.get(method.name) ?? method) : method;
  }
}
