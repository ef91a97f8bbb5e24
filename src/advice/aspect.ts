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
  /** The method's annotation of this simple name, or else its class's. It throws if the values cannot be known. */
  annotation(name: string): Annotation | undefined;
  /** The same for a parameter, counted from 0. */
  parameterAnnotation(index: number, name: string): Annotation | undefined;
  /** The absolute path of the original source. */
  readonly file: string;
  /** Counted from 1; 0 where there is no source, as in a core module. */
  readonly line: number;
  // Spring's names for the same.
  getName(): string;
  getDeclaringTypeName(): string;
  getParameterNames(): readonly string[];
  /** `EmployeeService.saveEmployee(..)` */
  toShortString(): string;
  /** `void com.example.EmployeeService.saveEmployee(Employee)` */
  toString(): string;
}

/**
 * One call of a woven method. It stays valid after the call. The type arguments are the aspect's own claim about what
 * its pointcut selects, and nothing checks them against that.
 */
export interface JoinPoint<Target = unknown, Args extends unknown[] = unknown[], _Result = unknown> {
  readonly kind: 'method-execution' | 'constructor-execution';
  readonly signature: Signature;
  /** The call's `this`. In the constructor of a subclass there is none until the constructor has run. */
  readonly target: Target;
  readonly args: Args;
  /** The values that the pointcut bound to the entry's `argNames`. */
  readonly bound: Readonly<Record<string, unknown>>;
  // Spring's names for the same.
  getKind(): JoinPoint['kind'];
  getSignature(): Signature;
  getTarget(): Target;
  getThis(): Target;
  getArgs(): Args;
}

/** For an `async` method, `Result` is a promise. */
export interface ProceedingJoinPoint<
  Target = unknown,
  Args extends unknown[] = unknown[],
  Result = unknown,
> extends JoinPoint<Target, Args, Result> {
  /** Runs the inner advice and the method, with these arguments or else `args`. */
  proceed(args?: Readonly<Args>): Result;
}

/** What an aspect module provides. Every function is optional, but one of the five kinds of advice is needed. */
export interface Advice<Target = unknown, Args extends unknown[] = unknown[], Result = unknown> {
  /** Runs before the app's first line, and is not awaited. */
  start?(): unknown;
  before?(joinPoint: JoinPoint<Target, Args, Result>): unknown;
  around?(joinPoint: ProceedingJoinPoint<Target, Args, Result>): Result;
  afterReturning?(joinPoint: JoinPoint<Target, Args, Result>, result: Awaited<Result>): unknown;
  afterThrowing?(joinPoint: JoinPoint<Target, Args, Result>, error: unknown): unknown;
  after?(joinPoint: JoinPoint<Target, Args, Result>): unknown;
  /** Runs once, when the entry is removed or at exit. */
  stop?(): unknown;
}

export type AdviceFactory<
  Options = Record<string, unknown>,
  Target = unknown,
  Args extends unknown[] = unknown[],
  Result = unknown,
> = (options: Options) => Advice<Target, Args, Result>;
