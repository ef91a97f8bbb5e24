/** Code in the agent's bundle cannot use `import()`, so it loads this file from the build, by its path. */
export function importModule(address: string): Promise<unknown> {
  return import(address);
}
