// The designators that ask about a call's values: this, target, args, their `@` forms, and bean.
import { all, type Match } from './match.js';
import { type DeclaredType, elementTypeOf, type Method, simpleNameOf, type Values } from './model.js';
import { compileName } from './name-pattern.js';
import { ELLIPSIS, type Ellipsis, isAnyType, type TypeName, type ValuePattern } from './syntax.js';
import { fitsType, isOrExtends, meansObject } from './type-pattern.js';
import { compileValueName, isByDeclaration, perType, type ValueTest } from './value-pattern.js';

function hasTarget(method: Method): boolean {
  return method.kind === 'instance' || method.kind === 'object';
}

function carries(annotation: TypeName, values: Values): ValueTest {
  return perType(values, (type) => type.annotations().some((candidate) => fitsType(annotation, candidate)));
}

export function matchTarget(pattern: ValuePattern, method: Method, values: Values): Match {
  if (!hasTarget(method)) return false;
  if (pattern.kind === 'binding') {
    return (call) => {
      call.bound[pattern.name] = call.target;
      return true;
    };
  }
  if (isAnyType(pattern) || (pattern.dimensions === 0 && isOrExtends(method.declaringType, pattern))) return true;
  // A subclass that fits may be defined anywhere, and later.
  const fits = compileValueName(pattern, values);
  return (call) => fits(call.target);
}

export function matchTargetAnnotation(annotation: TypeName, method: Method, values: Values): Match {
  if (method.kind !== 'instance') return false;
  const fits = carries(annotation, values);
  return (call) => fits(call.target);
}

export function matchArguments(
  kind: 'args' | '@args',
  patterns: readonly (ValuePattern | Ellipsis)[],
  method: Method,
  values: Values,
): Match {
  const gap = patterns.indexOf(ELLIPSIS);
  const count = gap < 0 ? patterns.length : patterns.length - 1;
  if (gap >= 0 && count === 0) return true;
  const each = all(patterns.entries(), ([place, pattern]) => {
    if (pattern === ELLIPSIS || isAnyType(pattern)) return true;
    const indexIn = (args: readonly unknown[]): number =>
      gap >= 0 && place > gap ? args.length - (patterns.length - place) : place;
    if (pattern.kind === 'binding') {
      return ({ args, bound }) => {
        bound[pattern.name] = args[indexIn(args)];
        return true;
      };
    }
    if (kind === '@args') {
      const fits = carries(pattern, values);
      return ({ args }) => fits(args[indexIn(args)]);
    }
    if (meansObject(pattern) && pattern.dimensions === 0) return true;
    const fits = compileValueName(pattern, values);
    return ({ args }) => {
      const index = indexIn(args);
      return fits(args[index]) || isByDeclaration(pattern, args[index], () => declaredTypeAt(method, index), values);
    };
  });
  const fitsCount: Match = ({ args }) => (gap < 0 ? args.length === count : args.length >= count);
  return all([fitsCount, each], (match) => match);
}

function declaredTypeAt(method: Method, index: number): DeclaredType | undefined {
  const { parameters } = method.declaration();
  const last = parameters.at(-1);
  if (!last?.rest || index < parameters.length - 1) return parameters[index]?.type;
  return last.type && elementTypeOf(last.type);
}

/** `UserService` is the bean `userService`. */
export function beanNameOf(typeName: string): string {
  const name = simpleNameOf(typeName);
  return name.charAt(0).toLowerCase() + name.slice(1);
}

export function matchBean(pattern: string, method: Method, values: Values): Match {
  if (!hasTarget(method)) return false;
  const fits = compileName(pattern);
  const { name } = method.declaringType;
  if (fits(method.kind === 'instance' ? beanNameOf(name) : simpleNameOf(name))) return true;
  if (!method.beanNames().some(fits)) return false;
  if (method.kind === 'object') return true;
  const isOfFittingClass = perType(values, (type) => fits(beanNameOf(type.name)));
  return ({ target }) => isOfFittingClass(target) || values.exportedNamesOf(target).some(fits);
}
