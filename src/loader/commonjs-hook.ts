import Module = require('node:module');

type Compile = (this: NodeJS.Module, text: string, file: string, ...rest: unknown[]) => unknown;

export interface Compilation {
  readonly code: string;
  /** Called when the module has run to its end. */
  readonly done?: () => void;
}

/** `_compile` sees the entry script, all CommonJS and what `tsx` emits, and an ES module that is required. */
export function hookCompile(
  intercept: (module: NodeJS.Module, text: string, file: string, format: unknown) => Compilation,
): void {
  const prototype = Module.prototype as unknown as { _compile: Compile };
  const previous = prototype._compile;
  prototype._compile = function _compile(text, file, ...rest) {
    if (typeof text !== 'string' || typeof file !== 'string') return previous.call(this, text, file, ...rest);
    const { code, done } = intercept(this, text, file, rest[0]);
    const result = previous.call(this, code, file, ...rest);
    done?.();
    return result;
  };
}
