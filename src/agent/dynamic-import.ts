// The agent's bundle cannot call `import()`, since Node has not loaded it. This file is no part of the bundle.
export function load(address: string): Promise<unknown> {
  return import(address);
}
