import { namedType, type Type } from '../../pointcut/model.js';
import { getPrototypeOf, isProxy, ownValue } from '../../system/intrinsics.js';
import { memoize } from '../../system/memo.js';

const SYNONYMS = new Map([
  ['String', 'string'],
  ['Number', 'number'],
  ['Boolean', 'boolean'],
  ['BigInt', 'bigint'],
  ['Symbol', 'symbol'],
  ['any', 'Object'],
  ['unknown', 'Object'],
  ['object', 'Object'],
  ['undefined', 'void'],
]);

/** The type of a name that no file defines. A global class has its real superclasses. */
export const globalType: (name: string) => Type = memoize((name) => {
  const synonym = SYNONYMS.get(name);
  return synonym ? globalType(synonym) : namedType(name, superclassesOf(ownValue(globalThis, name)));
});

function superclassesOf(value: unknown): Type[] {
  const parent = typeof value === 'function' && !isProxy(value) ? getPrototypeOf(value) : null;
  const name = parent && ownValue(parent, 'name');
  if (typeof name !== 'string' || name === '') return [];
  return [ownValue(globalThis, name) === parent ? globalType(name) : namedType(name, superclassesOf(parent))];
}
