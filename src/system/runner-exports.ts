// What the modules that a test runner has loaded export. They are not in `require.cache`.

let find: (name: string) => unknown[] = () => [];

export function findRunnerExportsWith(finder: typeof find): void {
  find = finder;
}

/** The exports that may have this name, in the running test file. Do not keep them, or its context stays alive. */
export function runnerExportsNamed(name: string): unknown[] {
  return find(name);
}
