// Sees each module that a test runner gives to `vm`. Whatever else goes through `vm` passes as it is.
import Module = require('node:module');
import vm = require('node:vm');
import { callSites, fileOfAddress } from '../../system/call-sites.js';
import { type AnyFunction, apply, construct, defineProperty } from '../../system/intrinsics.js';
import { isOwnFile } from '../../system/own-files.js';
import { isModuleLoader } from '../../system/process/runners.js';

export interface VmModule {
  /** As stack frames will name it: a path or a URL, perhaps with a query. */
  readonly address: string;
  readonly code: string;
  /** A `script` has the module's text inside a function. */
  readonly form: 'script' | 'body' | 'module';
  /** What the engine adds to the columns of the first line. */
  readonly columnOffset: number;
}

export interface Replacement {
  readonly code: string;
  /** Called before the code runs, with its context unless that is the thread's own. */
  willRunIn(context: vm.Context | undefined): void;
  /** Called if the engine takes the module only as it was. */
  wasRefused(error: unknown): void;
}

interface Options {
  readonly filename?: unknown;
  readonly identifier?: unknown;
  readonly columnOffset?: number;
  readonly context?: vm.Context;
  readonly parsingContext?: vm.Context;
}

interface VmFunction {
  readonly form: VmModule['form'];
  /** The place of the options among the arguments. */
  readonly optionsAt: number;
  /** Tells the replacement where its code is going to run. */
  announce(replacement: Replacement, args: readonly unknown[], result: unknown): void;
}

const VM_FUNCTIONS: Readonly<Record<string, VmFunction>> = {
  runInThisContext: { form: 'script', optionsAt: 1, announce: (one) => one.willRunIn(undefined) },
  runInContext: { form: 'script', optionsAt: 2, announce: (one, args) => one.willRunIn(args[1] as vm.Context) },
  compileFunction: {
    form: 'body',
    optionsAt: 2,
    announce: (one, args) => one.willRunIn((args[2] as Options).parsingContext),
  },
  SourceTextModule: {
    form: 'module',
    optionsAt: 1,
    announce: (one, args) => one.willRunIn((args[1] as Options).context),
  },
  Script: { form: 'script', optionsAt: 1, announce: (one, _, script) => announceAtRun(one, script as vm.Script) },
};

/** Enough to get past Heddle's own frames to whoever called `vm`. */
const FRAMES = 12;

/** Where `intercept` gives nothing, the module runs as it is. */
export function hookVm(intercept: (module: VmModule) => Replacement | undefined): void {
  function replacementOf({ form, optionsAt }: VmFunction, args: readonly unknown[]): Replacement | undefined {
    const [code] = args;
    const { filename, identifier = filename, columnOffset = 0 } = (args[optionsAt] ?? {}) as Options;
    const isModule = typeof code === 'string' && typeof identifier === 'string' && isCalledByRunner();
    return isModule ? intercept({ address: identifier, code, form, columnOffset }) : undefined;
  }

  /** None of these calls runs the module's own code yet, so one that fails can be made again. */
  function enter(vmFunction: VmFunction, args: unknown[], call: (args: unknown[]) => unknown): unknown {
    const replacement = replacementOf(vmFunction, args);
    if (!replacement) return call(args);
    let result: unknown;
    try {
      result = call([replacement.code, ...args.slice(1)]);
    } catch (error) {
      // The runner is to report a syntax error with the text that it knows.
      result = call(args);
      replacement.wasRefused(error);
    }
    vmFunction.announce(replacement, args, result);
    return result;
  }

  for (const [name, vmFunction] of Object.entries(VM_FUNCTIONS)) {
    const original = Reflect.get(vm, name) as AnyFunction | undefined;
    if (original === undefined) continue;
    const hooked: AnyFunction = new Proxy(original, {
      apply: (_, target, given) => enter(vmFunction, given, (args) => apply(original, target, args)),
      construct: (_, given, subclass) =>
        enter(vmFunction, given, (args) =>
          construct(original, args, subclass === hooked ? original : subclass),
        ) as object,
    });
    Reflect.set(vm, name, hooked);
  }
  Module.syncBuiltinESMExports();
}

function isCalledByRunner(): boolean {
  const files = callSites(FRAMES).map((frame) => fileOfAddress(frame.getFileName() ?? ''));
  return isModuleLoader(files.find((file) => !isOwnFile(file)) ?? '');
}

/** A script is compiled for no context in particular. */
function announceAtRun(replacement: Replacement, script: vm.Script): void {
  const { runInContext } = script;
  defineProperty(script, 'runInContext', {
    value(...args: Parameters<typeof runInContext>): unknown {
      replacement.willRunIn(args[0]);
      return apply(runInContext, script, args);
    },
  });
}
