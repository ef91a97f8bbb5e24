import Module = require('node:module');

type Compile = (this: NodeJS.Module, text: string, file: string, ...rest: unknown[]) => unknown;

export interface Compilation {
  readonly code: string;
  /** Called when the module has run to its end. */
  readonly done?: () => void;
}

/**
 * `_compile` sees the entry script, all CommonJS and what `tsx` emits, and an ES module that is required.
 * Where `intercept` gives nothing, the file runs as written.
 */
export function hookCompile(
  intercept: (module: NodeJS.Module, text: string, file: string, format: unknown) => Compilation | undefined,
): void {
  const prototype = Module.prototype as unknown as { _compile: Compile };
  const previous = prototype._compile;
  prototype._compile = function _compile(text, file, ...rest) {
    const isText = typeof text === 'string' && typeof file === 'string';
    const changed = isText ? intercept(this, text, file, rest[0]) : undefined;
    const result = previous.call(this, changed ? changed.code : text, file, ...rest);
    changed?.done?.();
    return result;
  };
}
