import type { Path } from '../table.js';

/** The path that each variable declared so far stands for. */
export interface Variables {
  get(name: string): Path | undefined;
  set(name: string, path: Path): void;
}

/** The variables of a function's body: it sees the outer ones, and changes none of them. */
export function variablesInside(outer: Variables): Variables {
  const own = new Map<string, Path>();
  return { get: (name) => own.get(name) ?? outer.get(name), set: (name, path) => void own.set(name, path) };
}
