// Keeps a value on an object of the app's, in a `#private` field that the app cannot see. A `WeakMap` does the same, but
// with a new key for each request it is several times slower, and slows the garbage collector too.

export interface HiddenField<Value> {
  get(holder: object): Value | undefined;
  set(holder: object, value: Value | undefined): void;
}

/** A subclass of this adds its fields to the object that it is given. */
export const Holder = function (holder: object): object {
  return holder;
} as unknown as new (holder: object) => object;

const { isExtensible } = Object;

export function createHiddenField<Value>(): HiddenField<Value> {
  /** Newer engines add no field to a frozen object. */
  const ofFrozen = new WeakMap<object, Value | undefined>();
  class Field extends Holder {
    #value: Value | undefined;

    static get(holder: object): Value | undefined {
      return #value in holder ? holder.#value : ofFrozen.get(holder);
    }

    static set(holder: object, value: Value | undefined): void {
      if (#value in holder) holder.#value = value;
      else if (isExtensible(holder)) new Field(holder).#value = value;
      else ofFrozen.set(holder, value);
    }
  }
  return Field;
}
