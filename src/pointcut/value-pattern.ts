import type { DeclaredType, Type, Values } from './model.js';
import type { TypeName, TypePattern } from './syntax.js';
import { evaluate, fitsChoice, isOrExtends, meansObject } from './type-pattern.js';

export type ValueTest = (value: unknown) => boolean;

/** Remembers a verdict per class, since a per-call test sees the same few again and again. */
export function perType(values: Values, decide: (type: Type) => boolean): ValueTest {
  const verdicts = new WeakMap<Type, boolean>();
  return (value) => {
    const type = values.typeOf(value);
    if (!type) return false;
    let verdict = verdicts.get(type);
    if (verdict === undefined) verdicts.set(type, (verdict = decide(type)));
    return verdict;
  };
}

export function compileValueName(pattern: TypeName, values: Values): ValueTest {
  if (pattern.dimensions === 0) {
    if (pattern.name === '*' || meansObject(pattern)) return () => true;
    return perType(values, (type) => isOrExtends(type, pattern));
  }
  const fitsElement = compileValueName({ ...pattern, dimensions: pattern.dimensions - 1 }, values);
  return (value) => values.everyElement(value, fitsElement);
}

/** Compiles a type pattern into a test of a value's class, its superclasses and their declared interfaces. */
export function compileValuePattern(pattern: TypePattern, values: Values): ValueTest {
  if (pattern.kind === 'name') return compileValueName(pattern, values);
  const tests = new Map<TypeName, ValueTest>();
  return (value) =>
    evaluate(
      pattern,
      (name) => {
        if (!tests.has(name)) tests.set(name, compileValueName(name, values));
        return tests.get(name)!(value);
      },
      () => values.typeOf(value)?.annotations() ?? [],
    );
}

/** Whether a value is the named type by its declaration alone, where the value itself shows no class. */
export function isByDeclaration(
  pattern: TypeName,
  value: unknown,
  declared: () => DeclaredType | undefined,
  values: Values,
): boolean {
  const shown = values.typeOf(value)?.name;
  if (shown !== undefined && shown !== 'Object' && shown !== 'Array') return false;
  const choices = (declared()?.choices() ?? []).filter(({ type, dimensions }) => {
    if (shown === undefined) return true;
    if (shown === 'Array') return dimensions > 0;
    return dimensions === 0 && !/^(string|number|boolean|bigint|symbol|Function|Promise)$/.test(type.name);
  });
  return choices.some((choice) => fitsChoice({ ...pattern, subtypes: true }, choice));
}
