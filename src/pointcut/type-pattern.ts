import { memoize } from '../system/memo.js';
import type { Type, TypeChoice } from './model.js';
import { compileDottedName } from './name-pattern.js';
import { hasWildcard, isAnyType, mapNames, type Requirement, type TypeName, type TypePattern } from './syntax.js';

const JAVA_NUMBERS = 'Number Long long Integer int Short short Byte byte Double double Float float BigDecimal';

/** The built-in type that each of Java's names, and of JavaScript's wrapper classes, stands for. */
const SYNONYMS = new Map([
  ...JAVA_NUMBERS.split(' ').map((name) => [name, 'number'] as const),
  ...['String', 'CharSequence', 'Character', 'char'].map((name) => [name, 'string'] as const),
  ...['Object', 'any', 'unknown', 'object'].map((name) => [name, 'Object'] as const),
  ...['BigInt', 'BigInteger'].map((name) => [name, 'bigint'] as const),
  ['Throwable', 'Error'],
  ['Exception', 'Error'],
  ['Boolean', 'boolean'],
  ['Symbol', 'symbol'],
  ['Void', 'void'],
]);

/** Wildcards see Java's spelling, so that a pasted `S*` or `*er` selects what it did there. */
const JAVA_SPELLINGS = new Map([
  ['string', 'java.lang.String'],
  ['number', 'java.lang.Long'],
]);

function builtInNamed(name: string): string | undefined {
  return SYNONYMS.get(name.replace(/^java\.(lang|math)\./, ''));
}

export function isBuiltInType(name: string): boolean {
  const isGlobalClass = /^[A-Z]/.test(name) && Object.hasOwn(globalThis, name);
  return isGlobalClass || name === 'void' || SYNONYMS.has(name) || [...SYNONYMS.values()].includes(name);
}

export function meansObject(pattern: TypePattern): boolean {
  return pattern.kind === 'name' && builtInNamed(pattern.name) === 'Object';
}

/** JavaScript can throw any value, and Java's names for every error take them all. `Error` means the class. */
export function forThrownValues(pattern: TypePattern): TypePattern {
  return mapNames(pattern, (type) =>
    builtInNamed(type.name) === 'Error' && type.dimensions === 0 ? { ...type, name: '*' } : type,
  );
}

const compileTypeName = memoize((pattern: string): ((type: Type) => boolean) => {
  const fits = compileDottedName(pattern);
  const builtIn = builtInNamed(pattern);
  const isWild = hasWildcard(pattern);
  return ({ name, alias }) =>
    name === builtIn || fits((isWild && JAVA_SPELLINGS.get(name)) || name) || (alias !== undefined && fits(alias));
});

/** A type and then each of its supertypes, once, nearest first. It reads no further than its caller does. */
export function* lineageOf(type: Type): Iterable<Type> {
  const seen = new Set([type]);
  for (const ancestor of seen) {
    yield ancestor;
    for (const supertype of ancestor.supertypes()) seen.add(supertype);
  }
}

export function isOrExtends(type: Type, pattern: TypeName): boolean {
  if (meansObject(pattern)) return type.name !== 'void';
  const fits = compileTypeName(pattern.name);
  for (const ancestor of lineageOf(type)) if (fits(ancestor)) return true;
  return false;
}

/** Evaluates a pattern's operators, leaving its names and annotations to the caller. */
export function evaluate(
  pattern: TypePattern,
  fitsName: (name: TypeName) => boolean,
  annotations: () => readonly Type[],
): boolean {
  const fits = (inner: TypePattern): boolean => evaluate(inner, fitsName, annotations);
  switch (pattern.kind) {
    case 'name':
      return isAnyType(pattern) || fitsName(pattern);
    case 'and':
      return pattern.operands.every(fits);
    case 'or':
      return pattern.operands.some(fits);
    case 'not':
      return !fits(pattern.operand);
    case 'annotated':
      return fits(pattern.type) && meetsAll(pattern.annotations, annotations);
  }
}

/** Whether a declared type fits: a name must fit one of its choices, and so a negated name none. */
export function fitsChoices(pattern: TypePattern, choices: readonly TypeChoice[]): boolean {
  return evaluate(
    pattern,
    (name) => choices.some((choice) => fitsChoice(name, choice)),
    () => choices.flatMap(({ type, dimensions }) => (dimensions === 0 ? type.annotations() : [])),
  );
}

export function fitsType(pattern: TypePattern, type: Type): boolean {
  return fitsChoices(pattern, [{ type, dimensions: 0 }]);
}

export function fitsChoice(pattern: TypeName, { type, dimensions }: TypeChoice): boolean {
  if (dimensions !== pattern.dimensions) return pattern.name === 'Array' && dimensions > pattern.dimensions;
  return pattern.subtypes ? isOrExtends(type, pattern) : compileTypeName(pattern.name)(type);
}

/** Whether the types (annotations, or declared errors) hold what is required and nothing that is forbidden. */
export function meetsAll(requirements: readonly Requirement[], types: () => readonly Type[]): boolean {
  return requirements.every(({ negated, type }) => types().some((candidate) => fitsType(type, candidate)) !== negated);
}
