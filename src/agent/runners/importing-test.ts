// What `heddle` finds when a test imports it. A runner may load this file into the test's own context.
import vm = require('node:vm');
import { modulesOf, vitestStateIn } from './vitest-state.js';

export interface ImportingTest {
  /** The modules that the runner has loaded so far, without the test file. */
  readonly loaded: readonly string[];
  /** Runs an expression in the test's context. */
  evaluate(script: string): unknown;
  /** Why no module can be woven here, if that is so. */
  readonly obstacle?: string | undefined;
}

// oxlint-disable-next-line no-eval
const evaluate = (script: string): unknown => (0, eval)(script);

/** Nothing outside a test. A child process of a test inherits the runner's variables, so those are no sign. */
export function importingTest(): ImportingTest | undefined {
  const vitest = vitestStateIn(globalThis);
  if (vitest) return { loaded: [...modulesOf(vitest).keys()].filter((file) => file !== vitest.filepath), evaluate };
  if (process.env.JEST_WORKER_ID === undefined || vm.runInThisContext('Object') === Object) return undefined;
  const loaded = Object.keys(require.cache).filter((file) => file !== require.main?.filename);
  // Jest compiles all of a test's ES modules before it runs the first.
  return {
    loaded,
    evaluate,
    obstacle: 'SourceTextModule' in vm ? 'Jest runs with --experimental-vm-modules' : undefined,
  };
}
