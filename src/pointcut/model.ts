// What a pointcut can ask about a program. The weaver answers from live values, `explain` from source alone.
// Whatever is a function here may read declarations, so a matcher calls it only when its pattern needs it.

/** A class, an interface, a module, an object, an annotation or a built-in type. */
export interface Type {
  /** `com.example.User`. A built-in has no package: `string`, `number`, `boolean`, `void`, `Object`, `Promise`. */
  readonly name: string;
  /** A second full name: `nestjs.common.Logger` for a type that is imported from that package's entry. */
  readonly alias?: string;
  /** The direct superclass and declared interfaces. `Object` is implied. */
  supertypes(): readonly Type[];
  annotations(): readonly Type[];
  /** The instance method that this type itself declares under a name, abstract or not. */
  method(name: string): Declaration | undefined;
}

export interface TypeChoice {
  readonly type: Type;
  /** 2 for `User[][]`. */
  readonly dimensions: number;
}

/** A type as a signature writes it. */
export interface DeclaredType {
  /** For people: `User[]`, `Promise<User>`, `User | undefined`. */
  readonly text: string;
  /** Every type it stands for: `Promise<User | undefined>` gives `Promise` and `User`. */
  choices(): readonly TypeChoice[];
}

export interface Parameter {
  readonly name: string;
  readonly rest: boolean;
  /** For a rest parameter, the array's type. */
  readonly type: DeclaredType | undefined;
  annotations(): readonly Type[];
}

export type Visibility = 'public' | 'protected' | 'private';

/** What the source says of a method or function. */
export interface Declaration {
  readonly visibility: Visibility;
  readonly async: boolean;
  readonly parameters: readonly Parameter[];
  /** With nothing declared: `void` if the body returns no value, and otherwise `undefined`. */
  readonly returnType: DeclaredType | undefined;
  readonly throws: readonly DeclaredType[];
  annotations(): readonly Type[];
}

/** `function` is a module's, `object` is a method of an object that has no class. */
export type MethodKind = 'instance' | 'static' | 'function' | 'object';

export const JOIN_POINT_KINDS = ['method', 'closure', 'constructor', 'accessor'] as const;

export type JoinPointKind = (typeof JOIN_POINT_KINDS)[number];

export const DEFAULT_KINDS: readonly JoinPointKind[] = ['method'];

/** A method or function whose executions are join points. */
export interface Method {
  readonly name: string;
  readonly kind: MethodKind;
  readonly joinPoint: JoinPointKind;
  /** A constructor that is not written. Only a pattern for constructors selects it. */
  readonly isImplicit: boolean;
  readonly declaringType: Type;
  /** True where running code shows it; a compiler may have hidden it, and then only the declaration tells. */
  readonly async: boolean;
  /** The paths under `root` that `file()` tests: its file's own, and its original source's. */
  paths(): readonly string[];
  /** `need` says what the pointcut wants to know, for the warning when the build has lost its declarations. */
  declaration(need?: string): Declaration;
  /** The names of subclasses and exported instances through which it is also called as a bean. */
  beanNames(): readonly string[];
}

/** What a pointcut can ask about the values of a call. */
export interface Values {
  /** A value's exact class, or its built-in type; nothing for `null` and `undefined`. */
  typeOf(value: unknown): Type | undefined;
  /** Whether the value is an array whose elements all pass. */
  everyElement(value: unknown, test: (element: unknown) => boolean): boolean;
  /** The names under which an instance or object is exported. */
  exportedNamesOf(value: unknown): readonly string[];
}

/** A type known by name alone. */
export function namedType(name: string, supertypes: readonly Type[] = []): Type {
  return { name, supertypes: () => supertypes, annotations: () => [], method: () => undefined };
}

export function simpleNameOf(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}

/** The type of each value that a rest parameter of this array type takes. */
export function elementTypeOf(array: DeclaredType): DeclaredType {
  return {
    text: array.text.replace(/\[\]$/, ''),
    choices: () => array.choices().map(({ type, dimensions }) => ({ type, dimensions: Math.max(0, dimensions - 1) })),
  };
}
