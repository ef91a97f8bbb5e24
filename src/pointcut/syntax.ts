// The syntax tree of a pointcut. It is plain data; `at` is an offset in the pointcut's text.

/** Stands for any number of parameters or arguments. */
export const ELLIPSIS = '..';
export type Ellipsis = typeof ELLIPSIS;

export type Pointcut =
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Pointcut[] }
  | { readonly kind: 'not'; readonly operand: Pointcut }
  | { readonly kind: 'execution'; readonly method: MethodPattern }
  | { readonly kind: 'within'; readonly type: TypePattern }
  | { readonly kind: 'this' | 'target'; readonly value: ValuePattern }
  | { readonly kind: 'args' | '@args'; readonly values: readonly (ValuePattern | Ellipsis)[] }
  | { readonly kind: '@annotation' | '@within' | '@this' | '@target'; readonly annotation: TypeName }
  | { readonly kind: 'cflow' | 'cflowbelow'; readonly inner: Pointcut }
  | { readonly kind: 'bean'; readonly name: string }
  | { readonly kind: 'file' | 'regex'; readonly pattern: string; readonly at: number }
  | Condition
  | Reference;

export interface Condition {
  readonly kind: 'if';
  readonly expression: string;
  readonly at: number;
  /** Set by resolving: each bound name that the expression reads, and the entry's name for that value. */
  readonly names?: readonly (readonly [own: string, bound: string])[];
}

export interface Reference {
  readonly kind: 'reference';
  readonly name: string;
  readonly arguments: readonly ValuePattern[];
  readonly at: number;
}

export interface TypeName {
  readonly kind: 'name';
  /** Dotted, and may hold `*` and `..`. A declaring type's may end in `..`. */
  readonly name: string;
  readonly subtypes: boolean;
  readonly dimensions: number;
  readonly at: number;
}

export type TypePattern =
  | TypeName
  | { readonly kind: 'and' | 'or'; readonly operands: readonly TypePattern[] }
  | { readonly kind: 'not'; readonly operand: TypePattern }
  | { readonly kind: 'annotated'; readonly annotations: readonly Requirement[]; readonly type: TypePattern };

/** The parser gives only type names; resolving turns those in `argNames` into bindings. */
export type ValuePattern = TypeName | { readonly kind: 'binding'; readonly name: string; readonly at: number };

/** One of a method's annotations or declared errors must fit the type, or with `negated` none may. */
export interface Requirement {
  readonly negated: boolean;
  readonly type: TypePattern;
}

export interface ParameterPattern {
  /** On the parameter itself, as in `@Valid (User)`. */
  readonly annotations: readonly Requirement[];
  readonly type: TypePattern;
  readonly rest: boolean;
}

export interface ModifierPattern {
  readonly negated: boolean;
  readonly name: string;
}

export interface MethodPattern {
  /** As in `execution(Cart.new(..))`. Its return type is then `*`. */
  readonly isConstructor?: true;
  readonly annotations: readonly Requirement[];
  readonly modifiers: readonly ModifierPattern[];
  readonly returnType: TypePattern;
  readonly declaringType: TypePattern | undefined;
  readonly name: string;
  readonly parameters: readonly (ParameterPattern | Ellipsis)[];
  readonly throws: readonly Requirement[];
}

export function isAnyType(pattern: TypePattern | ValuePattern): boolean {
  return pattern.kind === 'name' && pattern.name === '*' && pattern.dimensions === 0;
}

/** The pattern with each type's name replaced. Its annotations stay. */
export function mapNames(pattern: TypePattern, replace: (name: TypeName) => TypeName): TypePattern {
  switch (pattern.kind) {
    case 'name':
      return replace(pattern);
    case 'not':
      return { ...pattern, operand: mapNames(pattern.operand, replace) };
    case 'annotated':
      return { ...pattern, type: mapNames(pattern.type, replace) };
    case 'and':
    case 'or':
      return { ...pattern, operands: pattern.operands.map((operand) => mapNames(operand, replace)) };
  }
}

export function namesIn(pattern: TypePattern): TypeName[] {
  if (pattern.kind === 'name') return [pattern];
  if ('operands' in pattern) return pattern.operands.flatMap(namesIn);
  return namesIn(pattern.kind === 'not' ? pattern.operand : pattern.type);
}

export function hasWildcard(name: string): boolean {
  return name.includes('*') || name.includes('..');
}

/** A mistake in a pointcut, with the offset where it shows and what to write instead. */
export class PointcutError extends Error {
  readonly at: number;
  readonly hint: string | undefined;
  /** The named pointcut whose text `at` counts in, when that is not the text being resolved. */
  definition: string | undefined;

  constructor(message: string, at: number, hint?: string) {
    super(message);
    this.at = at;
    this.hint = hint;
  }
}
