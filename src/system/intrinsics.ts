// Built-ins captured before the app runs, so that its fake timers, stubs and polyfills, and advice on
// core modules, cannot reach Heddle.
import fs = require('node:fs');
import util = require('node:util');
import { prototypeOf } from './realms.js';

export type AnyFunction = (this: unknown, ...args: unknown[]) => unknown;

export const { apply, construct, defineProperty, getOwnPropertyDescriptor, getPrototypeOf, ownKeys } = Reflect;
export const { closeSync, existsSync, mkdirSync, openSync, readdirSync, readFileSync, writeSync } = fs;
export const { renameSync, unlinkSync } = fs;
export const realpathSync = fs.realpathSync.native;
export const { isPromise, isProxy } = util.types;
export const { clearInterval, clearTimeout, setInterval, setTimeout } = globalThis;
export const NativePromise = Promise;

const { hasOwn } = Object;
const promisePrototype = Promise.prototype;
const promiseThen = promisePrototype.then;
const functionToString = Function.prototype.toString;

const nativeStat = fs.statSync;

/**
 * Node keeps the latest result of any `stat` in one array. While that tells of a pipe or a socket, `require` stops
 * following links, and does not find the dependencies of a linked package.
 */
function leavingNoTrace<Stat extends (...args: never[]) => unknown>(stat: Stat): Stat {
  return function (...args: never[]): unknown {
    const stats = stat(...args) as fs.Stats | undefined;
    if (stats?.isFIFO() || stats?.isSocket()) nativeStat(__filename, { throwIfNoEntry: false });
    return stats;
  } as Stat;
}

export const statSync = leavingNoTrace(nativeStat);
export const lstatSync = leavingNoTrace(fs.lstatSync);
export const fstatSync = leavingNoTrace(fs.fstatSync);

/** With `apply`, makes an array of `arguments` without running an iterator, which the app may have replaced. */
export function list(...args: unknown[]): unknown[] {
  return args;
}

export function isObject(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

/** Query builders and promise subclasses may start work when `then` is called, so only this kind is watched. */
export function isNativePromise(value: unknown): value is Promise<unknown> {
  return typeof value === 'object' && isPromise(value) && prototypeOf(value) === promisePrototype;
}

export function whenSettled(
  promise: Promise<unknown>,
  resolved: (value: unknown) => unknown,
  rejected?: (error: unknown) => unknown,
): Promise<unknown> {
  return promiseThen.call(promise, resolved, rejected);
}

/** The text that the engine compiled for a function. */
export function sourceTextOf(fn: object): string {
  return apply(functionToString, fn, []);
}

/** An own data property, read without running a getter or a proxy trap. */
export function ownValue(holder: object, key: PropertyKey): unknown {
  return isProxy(holder) ? undefined : getOwnPropertyDescriptor(holder, key)?.value;
}

/** The same for a property that may be inherited. */
export function inheritedData(value: unknown, key: PropertyKey): unknown {
  let holder = value;
  while (isObject(holder) && !isProxy(holder) && !hasOwn(holder, key)) holder = getPrototypeOf(holder);
  return isObject(holder) ? ownValue(holder, key) : undefined;
}

/** A file's text, or nothing if it cannot be read. */
export function readText(file: string): string | undefined {
  try {
    // Making the error of a missing file takes far longer than looking first.
    return existsSync(file) ? readFileSync(file, 'utf8') : undefined;
  } catch {
    return undefined;
  }
}
