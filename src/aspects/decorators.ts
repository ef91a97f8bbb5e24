// Spring's annotations, as decorators of both the legacy and the standard kind. They only leave notes.

export type AdviceKind = 'around' | 'before' | 'after' | 'afterReturning' | 'afterThrowing';

/** From the outside in, as Spring orders the advice of one aspect. */
export const ADVICE_KINDS: readonly AdviceKind[] = ['around', 'before', 'after', 'afterReturning', 'afterThrowing'];

export interface AdviceOptions {
  readonly pointcut?: string;
  /** Spring's other name for `pointcut`. */
  readonly value?: string;
  readonly argNames?: string | readonly string[];
  /** A type pattern for the result. */
  readonly returning?: string;
  /** A type pattern for the error. */
  readonly throwing?: string;
}

export interface Note extends AdviceOptions {
  readonly kind: AdviceKind | 'pointcut' | 'aspect' | 'order';
  readonly order?: number;
}

export type Decorator = (target: object, context?: unknown, descriptor?: PropertyDescriptor) => void;

/** Shared by all copies of Heddle, since an aspect may import another than the agent's. */
const NOTES = Symbol.for('heddle.notes');

export function notesOn(value: unknown): readonly Note[] {
  return typeof value === 'function' ? ((value as { [NOTES]?: Note[] })[NOTES] ?? []) : [];
}

function noting(note: Note): Decorator {
  return (target, _context, descriptor) => {
    const decorated: unknown = descriptor ? descriptor.value : target;
    if (typeof decorated !== 'function') throw new TypeError(`Heddle's decorators go on a class or its methods`);
    Object.defineProperty(decorated, NOTES, { value: [note, ...notesOn(decorated)], configurable: true });
  };
}

function withPointcut(kind: Note['kind']): (pointcut: string | AdviceOptions) => Decorator {
  return (given) => noting(typeof given === 'string' ? { kind, pointcut: given } : { ...given, kind });
}

/** Marks a class that carries its own pointcuts. Write `@Aspect` or `@Aspect()`. */
export function Aspect(): Decorator;
export function Aspect(target: object, context?: unknown): void;
export function Aspect(target?: object): Decorator | void {
  return target ? noting({ kind: 'aspect' })(target) : noting({ kind: 'aspect' });
}

/** The aspect with the lower order is outermost. An entry's own `order` overrides it. */
export function Order(order: number): Decorator {
  return noting({ kind: 'order', order });
}

/** Names a pointcut after the method, for the class's advice to use as `name()`. */
export const Pointcut = withPointcut('pointcut');
export const Around = withPointcut('around');
export const Before = withPointcut('before');
export const After = withPointcut('after');
export const AfterReturning = withPointcut('afterReturning');
export const AfterThrowing = withPointcut('afterThrowing');
