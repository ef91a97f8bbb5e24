// A test runner may give each test file a `vm` context, with an `Object`, an `Error` and a `Promise` of its own.

/** The built-ins of one context. What is made with them passes the `instanceof` of the code that runs there. */
export interface Realm {
  readonly Promise: PromiseConstructor;
  readonly Error: ErrorConstructor;
  readonly JSON: JSON;
  /** The global object, as the app has it now: with its fake timers, if it has any. */
  readonly globals: typeof globalThis;
  /** Those that Heddle tells values by, in the same order for each realm. */
  readonly prototypes: readonly object[];
}

/** Its text is run in other contexts, so it uses nothing from outside. The app may have replaced the global `Promise`. */
function readRealm(): Realm {
  const promise = (async () => {})();
  const samples = [promise, {}, () => {}, async () => {}, function* () {}, async function* () {}, new RangeError()];
  const iterators = [[], '', new Map(), new Set()].map((one) => one[Symbol.iterator]());
  const prototypes = [...samples, ...iterators].map((one) => Object.getPrototypeOf(one) as object);
  return { Promise: promise.constructor as PromiseConstructor, Error, JSON, globals: globalThis, prototypes };
}

const OWN = readRealm();
const REALM_TEXT = `(${readRealm})()`;
const { apply, getPrototypeOf } = Reflect;
const { resolve, reject } = OWN.Promise;

/** By each built-in prototype of another realm. A realm lives as long as its prototypes, and no longer. */
let foreign: WeakMap<object, { readonly own: object; readonly realm: Realm }> | undefined;
let current: WeakRef<Realm> | undefined;

/** Makes a context the one in which the app runs from now on. `evaluate` runs a script there. */
export function enterRealm(evaluate: (script: string) => unknown): Realm {
  const realm = evaluate(REALM_TEXT) as Realm;
  foreign ??= new WeakMap();
  OWN.prototypes.forEach((own, index) => foreign!.set(realm.prototypes[index]!, { own, realm }));
  current = new WeakRef(realm);
  return realm;
}

export function leaveRealm(): void {
  current = undefined;
}

/** The built-ins with which to make an error or a value for the app. Ask anew each time, and do not keep them. */
export function appRealm(): Realm {
  return current?.deref() ?? OWN;
}

/** As `Object.getPrototypeOf`, but another realm's `Object.prototype` and the like are given as this realm's. */
export function prototypeOf(value: object): object | null {
  const prototype = getPrototypeOf(value);
  return foreign === undefined || prototype === null ? prototype : (foreign.get(prototype)?.own ?? prototype);
}

/** `Promise.resolve` in the app's realm. */
export function resolvedPromise(value: unknown): Promise<unknown> {
  return apply(resolve, appRealm().Promise, [value]) as Promise<unknown>;
}

/** `Promise.reject` in the app's realm. */
export function rejectedPromise(error: unknown): Promise<never> {
  return apply(reject, appRealm().Promise, [error]) as Promise<never>;
}
