// Puts the aspects of an attach on the app, a step at a time, and takes them off at once.
import { PROBES_PROTOCOL, probesSlot, type SharedProbes, type Watcher } from '../../agent/shared-probes.js';
import { loadedModules } from '../../loader/loaded-modules.js';
import { offerToTaps } from '../../loader/taps.js';
import { read, type Slot } from '../../patch/slot.js';
import { mayNeedShell } from '../../pointcut/selector.js';
import { say } from '../../system/messages.js';
import { redirectStderr } from '../../system/stderr.js';
import type { FrameFinder } from '../../weaver/frames.js';
import { type Ended, type Plan, showsValues, type Woven } from '../protocol.js';
import { createAspects } from './aspects.js';
import { createOutput, type Connection } from './output.js';
import type * as Patching from './patching.js';

export interface Weaving {
  readonly steps: Generator<void, Woven | undefined>;
  /** How many have come since the aspects started. */
  requests(): number;
  /** It may come between any two steps. */
  end(): Omit<Ended, 'kind' | 'hasExited'>;
}

/** One way to get watchers onto the app's functions. */
export interface Strategy {
  readonly frameAt: FrameFinder;
  weave(modules: ReadonlyMap<string, Slot>): Generator<void, Pick<Woven, 'methods' | 'files'>>;
  /** Gives the names of the methods whose wrapper stays. */
  unweave(): string[];
  /** After the aspects have stopped, which may still ask for names. */
  release(): void;
}

export function createWeaving(plan: Plan, connection: Connection): Weaving {
  const output = createOutput(plan.settings, connection);
  redirectStderr({ write: output.write, isColoured: plan.settings.isColoured });
  const probes = probesFor(plan);
  const hasProbes = probes !== undefined;
  const frameAt: FrameFinder = (...position) => strategy.frameAt(...position);
  const aspects = createAspects(plan, { output, connection, frameAt, hasProbes });
  const strategy = probes
    ? throughProbes(probes, aspects.watchers)
    : (require('./patching.js') as typeof Patching).byPatching(plan, aspects.watchers);

  function* weave(): Generator<void, Woven> {
    const modules = loadedModules();
    yield;
    const { methods, files } = yield* strategy.weave(modules);
    aspects.start();
    for (const [file, exports] of modules) offerToTaps(file, read(exports));
    const unmatched = aspects.unmatched();
    const { root } = probes?.scope ?? plan.scope;
    return {
      kind: 'woven',
      root,
      hasProbes,
      methods,
      unmatched,
      files: unmatched.length > 0 ? files : [],
    };
  }

  const steps: Weaving['steps'] = weave();
  return {
    steps,
    requests: aspects.requests,
    end() {
      const left = strategy.unweave();
      steps.return(undefined);
      aspects.stop();
      strategy.release();
      // A call in flight ends with the advice that it began with, and must not print to the app's stderr.
      redirectStderr({ write: discard, isColoured: false });
      return { calls: aspects.calls(), omitted: output.omitted(), left };
    },
  };
}

/** Those of the app's own agent, if it has any and they can serve all entries. A probe does not see arguments. */
function probesFor({ entries, hasOwnScope }: Plan): SharedProbes | undefined {
  const { probes } = probesSlot();
  const needsShells = entries.some((entry) => mayNeedShell({ ...entry, needsValues: showsValues(entry) }));
  if (!probes || needsShells || hasOwnScope) return undefined;
  if (probes.protocol === PROBES_PROTOCOL) return probes;
  say(
    "the app's agent is of another release, so only exported methods are reached",
    "use the app's own heddle command",
  );
  return undefined;
}

function throughProbes(probes: SharedProbes, watchers: readonly Watcher[]): Strategy {
  let remove: (() => void) | undefined;
  return {
    frameAt: probes.frameAt,
    *weave(modules) {
      // The agent matches most functions only at their first call, so this tells only whether there are any.
      let methods = 0;
      const counted = (watcher: Watcher): Watcher => ({
        ...watcher,
        note() {
          methods++;
          watcher.note?.();
        },
      });
      remove = probes.watch(watchers.map(counted));
      yield;
      return {
        methods,
        files: [...modules.keys()].filter(
          (file) => file.startsWith(probes.scope.root) && !file.includes('node_modules', probes.scope.root.length),
        ),
      };
    },
    unweave() {
      remove?.();
      return [];
    },
    release() {},
  };
}

function discard(): void {}
