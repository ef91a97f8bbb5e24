// The build replaces this file's output: see write-pack.ts. After a bare `tsc`, each module loads from its own file.

export type PackedModule = (
  exports: unknown,
  require: unknown,
  module: unknown,
  filename: string,
  dirname: string,
) => void;

/** The modules that every start needs, by their paths in the build. */
export const modules: Record<string, PackedModule> = {};

/** For the other packed modules, the file that holds each. */
export const elsewhere: Readonly<Record<string, string>> = {};
