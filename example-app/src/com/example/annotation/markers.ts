// Like Java's annotations, these only label a method.

/** The method's changes belong together: all of them, or none. */
export function Transactional(_method: unknown, _context: ClassMethodDecoratorContext): void {}

/** The method gives the same answer to the same arguments. */
export function Cacheable(_method: unknown, _context: ClassMethodDecoratorContext): void {}
