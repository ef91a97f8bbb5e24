// `bean()` also goes by subclasses and exported instances, which show only after a method was first matched.
import { beanNameOf } from '../pointcut/call-designators.js';
import type { Type } from '../pointcut/model.js';
import { lineageOf } from '../pointcut/type-pattern.js';
import { isObject, isProxy, ownKeys, ownValue } from '../system/intrinsics.js';
import type { Candidate } from './candidate.js';
import { exportedValues } from './exports.js';
import type { Loom } from './module.js';
import type { OwnType } from './program.js';

/** Notes the names that a module's exports and classes give, and returns the types that gained one. */
export function noteBeans(loom: Loom, exports: unknown, classes: Iterable<Type>): Set<Type> {
  const renamed = new Set<Type>();
  const note = (type: Type, name: string): void => {
    for (const ancestor of lineageOf(type)) {
      const names = (ancestor as Partial<OwnType>).beanNames;
      if (!names || names.has(name)) continue;
      names.add(name);
      renamed.add(ancestor);
    }
  };
  for (const type of classes) note(type, beanNameOf(type.name));
  for (const [name, value] of exportedValues(exports)) {
    if (typeof value !== 'object' || !isObject(value) || isProxy(value) || Array.isArray(value)) continue;
    loom.types.noteExport(value, name);
    note(loom.types.typeOf(value)!, name);
    for (const key of ownKeys(value)) {
      const member = ownValue(value, key);
      const { method } = ((isObject(member) && loom.patches.get(member)?.link) || {}) as Partial<Candidate>;
      if (method?.kind === 'object') note(method.declaringType, name);
    }
  }
  return renamed;
}
