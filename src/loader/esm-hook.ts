import Module = require('node:module');
import { defineProperty } from '../system/intrinsics.js';
import { hooksBreakCommonJs, keepingCommonJs } from './imported-commonjs.js';
import { type Transform, transformResult } from './load-result.js';

/** Edits must come after every compiler, so whenever someone registers a hook, `reregister` puts ours outside it. */
export function stayOutermost(name: 'register' | 'registerHooks', reregister: () => void): void {
  const previous = Module[name] as (...args: unknown[]) => unknown;
  const { [name]: register } = {
    [name](this: unknown, ...args: unknown[]): unknown {
      const result = previous.apply(this, args);
      reregister();
      return result;
    },
  };
  defineProperty(register!, 'length', { value: previous.length });
  defineProperty(Module, name, { value: register });
  Module.syncBuiltinESMExports();
}

/** For Node 22.15 and later. */
export function hookEsm(transform: Transform): void {
  const { registerHooks } = Module;
  const breaksCommonJs = hooksBreakCommonJs(process.versions.node);
  const hooks: Module.RegisterHooksOptions = {
    load(address, context, nextLoad) {
      const isRequired = [...(context.conditions ?? [])].includes('require');
      const result =
        breaksCommonJs && !isRequired
          ? keepingCommonJs(address, context, () => nextLoad(address, context))
          : nextLoad(address, context);
      // What is required goes on to `_compile`.
      return isRequired && !result.format?.startsWith('module') ? result : transformResult(address, result, transform);
    },
  };
  let registered = registerHooks(hooks);
  stayOutermost('registerHooks', () => {
    registered.deregister();
    registered = registerHooks(hooks);
  });
}
