export type Modifier = 'public' | 'protected' | 'private' | 'static' | 'async';

/** A decorator or a JSDoc tag, with the values that it was given. */
export interface Annotation {
  readonly name: string;
  readonly args: readonly unknown[];
}

/** Describes one woven method; every call of that method sees the same object. */
export interface Signature {
  readonly name: string;
  readonly declaringTypeName: string;
  /** `declaringTypeName.name`, as Heddle prints it. */
  readonly fullName: string;
  /** A small integer that no other method of this thread has: an index for per-method state. */
  readonly id: number;
  /** Whether each call returns a promise of its own, as an `async` function does. Reads no declarations. */
  readonly isAsync: boolean;
  readonly modifiers: readonly Modifier[];
  /** As declared, or `any`. For an `async` method, the type that it resolves to. */
  readonly returnType: string;
  readonly parameterTypes: readonly string[];
  readonly parameterNames: readonly string[];
  /** The simple names of the method's decorators and capitalised JSDoc tags. */
  readonly annotations: readonly string[];
  /** The method's annotation of this simple name, or else its class's. */
  annotation(name: string): Annotation | undefined;
  /** The absolute path of the original source. */
  readonly file: string;
  /** Counted from 1; 0 where there is no source, as in a core module. */
  readonly line: number;
  /** `void com.example.EmployeeService.saveEmployee(Employee)` */
  toString(): string;
}

/** One call of a woven method. It stays valid after the call. */
export interface JoinPoint {
  readonly kind: 'method-execution' | 'constructor-execution';
  readonly signature: Signature;
  /** The call's `this`. In the constructor of a subclass there is none until the constructor has run. */
  readonly target: unknown;
  readonly args: unknown[];
  /** The values that the pointcut bound to the entry's `argNames`. */
  readonly bound: Readonly<Record<string, unknown>>;
}

export interface ProceedingJoinPoint extends JoinPoint {
  /** Runs the inner advice and the method, with these arguments or else `args`. */
  proceed(args?: readonly unknown[]): unknown;
}

/** What an aspect module provides. Every function is optional, but one of the five kinds of advice is needed. */
export interface Advice {
  /** Runs before the app's first line, and is not awaited. */
  start?(): unknown;
  before?(joinPoint: JoinPoint): unknown;
  around?(joinPoint: ProceedingJoinPoint): unknown;
  afterReturning?(joinPoint: JoinPoint, result: unknown): unknown;
  afterThrowing?(joinPoint: JoinPoint, error: unknown): unknown;
  after?(joinPoint: JoinPoint): unknown;
  /** Runs once, when the entry is removed or at exit. */
  stop?(): unknown;
}

export type AdviceFactory<Options = Record<string, unknown>> = (options: Options) => Advice;
