import { all, any, type Call, holds, type Match } from './match.js';
import { type Declaration, elementTypeOf, type Method, type Parameter, type Type, type Values } from './model.js';
import { compileName } from './name-pattern.js';
import { matchesSequence } from './sequence.js';
import { ELLIPSIS, isAnyType, type MethodPattern, type ModifierPattern, type ParameterPattern } from './syntax.js';
import { fitsChoices, fitsType, lineageOf, meansObject, meetsAll } from './type-pattern.js';
import { compileValuePattern } from './value-pattern.js';

/** The parts of `execution()` in the order they are asked, cheapest first; `explain` names the one that failed. */
export const EXECUTION_PARTS = ['name', 'signature', 'modifiers', 'annotations', 'throws'] as const;

export type ExecutionPart = (typeof EXECUTION_PARTS)[number];

export function matchExecution(pattern: MethodPattern, method: Method, values: Values): Match {
  return all(EXECUTION_PARTS, (part) => matchExecutionPart(part, pattern, method, values));
}

export function matchExecutionPart(part: ExecutionPart, pattern: MethodPattern, method: Method, values: Values): Match {
  switch (part) {
    case 'name':
      return pattern.isConstructor ? method.joinPoint === 'constructor' : compileName(pattern.name)(method.name);
    case 'signature':
      return any(signaturesOf(method, pattern), (declaration) => matchSignature(pattern, declaration, values));
    case 'modifiers':
      return pattern.modifiers.every((modifier) => hasModifier(method, modifier) !== modifier.negated);
    case 'annotations':
      return meetsAll(pattern.annotations, () => method.declaration().annotations());
    case 'throws':
      return meetsAll(pattern.throws, () => thrownTypes(method.declaration('throws clauses')));
  }
}

function thrownTypes({ throws }: Declaration): Type[] {
  return throws.flatMap((declared) => declared.choices().map((choice) => choice.type));
}

function hasModifier(method: Method, { name }: ModifierPattern): boolean {
  switch (name) {
    case 'static':
      return method.kind === 'static';
    case 'async':
      return method.async || method.declaration().async;
    case 'public':
    case 'protected':
    case 'private':
      return name === (method.name.startsWith('#') ? 'private' : method.declaration('visibility').visibility);
    default:
      return false;
  }
}

/**
 * A method's own declaration, and one for each supertype that declares or inherits the method,
 * as far as their types fit the pattern's declaring type.
 */
function* signaturesOf(method: Method, pattern: MethodPattern): Iterable<() => Declaration> {
  const { declaringType } = pattern;
  const isInheritable = method.kind === 'instance' && !method.name.startsWith('#');
  for (const type of isInheritable ? lineageOf(method.declaringType) : [method.declaringType]) {
    if (declaringType && !fitsType(declaringType, type)) continue;
    if (type === method.declaringType) {
      yield () => method.declaration(namesTypes(pattern) ? 'return and parameter types' : undefined);
      continue;
    }
    const inherited = findMethod(type, method.name);
    if (inherited && inherited.visibility !== 'private' && method.declaration().visibility !== 'private') {
      yield () => inherited;
    }
  }
}

/** A mere count of parameters is answered by a build that has lost its types. */
function namesTypes({ returnType, parameters }: MethodPattern): boolean {
  return !isAnyType(returnType) || parameters.some((one) => one !== ELLIPSIS && !isAnyType(one.type));
}

function findMethod(type: Type, name: string): Declaration | undefined {
  for (const ancestor of lineageOf(type)) {
    const declaration = ancestor.method(name);
    if (declaration) return declaration;
  }
  return undefined;
}

function matchSignature(pattern: MethodPattern, declaration: () => Declaration, values: Values): Match {
  if (!isAnyType(pattern.returnType) && !fitsChoices(pattern.returnType, declaration().returnType?.choices() ?? [])) {
    return false;
  }
  const patterns = pattern.parameters;
  if (patterns.length > 0 && patterns.every((parameter) => parameter === ELLIPSIS)) return true;
  const { parameters } = declaration();
  const table = patterns.map((one) =>
    one === ELLIPSIS ? [] : parameters.map((parameter, index) => matchParameter(one, parameter, index, values)),
  );
  const fitsWhere = (decide: (match: Match) => boolean): boolean =>
    matchesSequence(patterns, parameters.length, (_, index, row) => decide(table[row]![index]!));
  if (fitsWhere((match) => match === true)) return true;
  if (!fitsWhere((match) => match !== false)) return false;
  return (call) => fitsWhere((match) => holds(match, call));
}

function matchParameter(pattern: ParameterPattern, parameter: Parameter, index: number, values: Values): Match {
  if (!meetsAll(pattern.annotations, () => parameter.annotations())) return false;
  if (isAnyType(pattern.type)) return parameter.rest || !pattern.rest;
  if (pattern.rest !== parameter.rest) return false;
  if (parameter.type)
    return fitsChoices(pattern.type, (parameter.rest ? elementTypeOf(parameter.type) : parameter.type).choices());
  if (meansObject(pattern.type) && pattern.type.kind === 'name' && pattern.type.dimensions === 0) return true;
  const fits = compileValuePattern(pattern.type, values);
  return parameter.rest ? ({ args }: Call) => args.slice(index).every(fits) : ({ args }: Call) => fits(args[index]);
}
