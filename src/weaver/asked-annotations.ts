// The names that advice has given to `signature.annotation`, which the agent checks as it does those in pointcuts.
const names = new Set<string>();
let listener: (() => void) | undefined;

export function noteAsked(name: string): void {
  if (names.has(name)) return;
  names.add(name);
  listener?.();
}

export function askedAnnotations(): ReadonlySet<string> {
  return names;
}

/** Calls back for each new name. */
export function whenAnnotationIsAsked(callback: () => void): void {
  listener = callback;
}
