// Puts Node's hooks together: each file that loads is prepared, and its values go to the weaver.
import { replaceToString } from '../patch/source-text.js';
import { keepTree } from '../source/loading-trees.js';
import { RUNTIME } from '../source/marks.js';
import { withoutAdvice } from '../system/guard.js';
import { readText } from '../system/intrinsics.js';
import { lazy } from '../system/memo.js';
import { sayOnce } from '../system/messages.js';
import { isOwnFile } from '../system/own-files.js';
import { isJestLoader } from '../system/process/runners.js';
import type { LoadedTexts } from '../weaver/loaded-texts.js';
import type { Receiver } from '../weaver/receiver.js';
import type { Weaver } from '../weaver/weaver.js';
import { adoptCore, createAdoption } from './adoption.js';
import { type Compilation, hookCompile } from './commonjs-hook.js';
import { createDependencyHook } from './dependencies.js';
import { mayInvolveEsm, startsWithEsm } from './esm-sight.js';
import { watchForEsm } from './esm-watch.js';
import { createEsmHooks } from './esm.js';
import { notePrepared } from './loaded.js';
import { watchMapSupport } from './map-support.js';
import { isLoadingOwn, noteOwn, trackOwnLoads } from './own-loads.js';
import { createFileIds, prepare } from './prepare.js';
import type { Preparation, Prepared } from './prepared.js';
import type { Plan, Reach } from './reach.js';
import { realFile } from './real-file.js';
import type * as RunnerModules from './runners/modules.js';
import { declareRuntime } from './runtime.js';
import { isTapped, offerToTaps, tapPatterns, whenTapsChange, withTap } from './taps.js';

export interface Loader {
  /** Uses this reach from now on, and patches the exports of the modules in it that have loaded unedited. */
  setReach(reach: Reach): void;
  /** Uses this reach for the files that are still to load. */
  expect(reach: Reach): void;
  /** The text of each file that has loaded since the agent started. */
  texts(): ReadonlyMap<string, string>;
  /** Counts these files, which other processes have run, among those that have loaded. */
  noteLoaded(files: Iterable<string>): void;
  /** Calls the listener when Jest loads, whichever command this is. */
  whenJestLoads(listener: () => void): void;
  /** Edits the modules that a test runner loads too. */
  followRunner(listener: RunnerModules.RunnerListener): RunnerModules.RunnerModules;
}

export function installLoader(
  weaver: Weaver,
  texts: LoadedTexts,
  firstReach: Reach,
  entry: string | undefined,
): Loader {
  let reach = firstReach;
  let taps: readonly RegExp[] = [];
  let onJest: (() => void) | undefined;
  const idOf = createFileIds(0);
  const adoption = createAdoption(weaver, texts, () => reach);
  const receivers: (Receiver | undefined)[] = [];
  const mapSupport = watchMapSupport();
  /** By their numbers, the edited files that have not called `$heddle` yet. Node may load a file and never run it. */
  const waiting = new Map<number, Prepared>();
  /** The number that the hook for ES modules gave each file that it edited. */
  const hookedIds = new Map<string, number>();

  function receive(prepared: Prepared): void {
    notePrepared(prepared, texts, reach);
    if (prepared.originals) adoption.skip(prepared.file);
    prepared.originals?.forEach(receive);
    if (prepared.instrumented || prepared.failure !== undefined) receiveReached(prepared);
  }

  function receiveReached(prepared: Prepared): void {
    const { file, instrumented, failure } = prepared;
    if (!instrumented) {
      const source = reach.sourceOf(file, prepared.text);
      if (source) weaver.noteFailure(source, failure!);
      return sayOnce(
        `cannot edit ${reach.placeOf(file)?.path ?? file}: ${failure}`,
        'it runs as written, and only what it exports as CommonJS can be woven; add it to "exclude" to leave it alone',
      );
    }
    adoption.skip(file);
    if (receivers[instrumented.id] === undefined) waiting.set(instrumented.id, prepared);
    if (process.env.NODE_V8_COVERAGE) warnOfCoverage();
  }

  function activate(id: number): Receiver | undefined {
    if (!waiting.has(id)) esm.drain();
    const prepared = waiting.get(id);
    const source = prepared && reach.sourceOf(prepared.file, prepared.text, prepared.bundle);
    if (!source) return undefined;
    mapSupport.note(prepared);
    waiting.delete(id);
    while (receivers.length < id) receivers.push(undefined);
    return (receivers[id] = weaver.receive(source, prepared.instrumented!));
  }

  function edit(file: string, text: string, isImported: boolean, by: Reach = reach): Preparation {
    // Preparing uses `node:fs` and some packages, which can have advice only if `dependencies` lists them.
    const preparation =
      reach.plan.scope.dependencies.length > 0
        ? withoutAdvice(() => prepare(realFile(file), text, by, idOf, isImported))
        : prepare(realFile(file), text, by, idOf, isImported);
    receive(preparation.prepared);
    return preparation;
  }

  function transform(file: string, text: string): string {
    if (isLoadingOwn() || isOwnFile(file)) return text;
    esm.expectImportsOf(file, text);
    const { prepared, code } = edit(file, text, true);
    if (prepared.instrumented) hookedIds.set(file, prepared.instrumented.id);
    return withTap(prepared.file, code, taps);
  }

  function intercept(module: NodeJS.Module, text: string, file: string, format: unknown): Compilation | undefined {
    if (isLoadingOwn() || isOwnFile(file)) return noteOwnLoad(module, text, file, format);
    if (!esm.isComplete() && mayInvolveEsm(text, format)) watchForEsm(esm, reach, { module, text, file, format });
    if (hookedIds.has(file) && isEditedByHook(file, text)) return undefined;
    if (isJestLoader(file)) onJest?.();
    const { prepared, code, parsed } = edit(file, text, false);
    const correct = mapSupport.afterLoadOf(file, module);
    const offer = isTapped(file, taps) && (() => offerToTaps(file, module.exports));
    const isReached = prepared.instrumented !== undefined || prepared.failure !== undefined;
    if (!isReached && !correct && !offer) return undefined;
    activateNow(prepared);
    const dropTree = prepared.instrumented && parsed && keepTree(text, parsed);
    const steps = [isReached && afterRun(prepared, module), dropTree, correct, offer];
    return { code, done: () => steps.forEach((step) => step && step()) };
  }

  /** Gives the weaver a file that runs next, since that may throw or exit before its first call of `$heddle`. */
  function activateNow({ instrumented }: Prepared): void {
    if (instrumented && waiting.has(instrumented.id)) withoutAdvice(() => activate(instrumented.id));
  }

  function editForRunner(file: string, text: string, by: Reach, isImported: boolean): string {
    const { prepared, code } = edit(file, text, isImported, by);
    activateNow(prepared);
    // Its frames are corrected together with the runner's wrapper.
    mapSupport.forget(file);
    return code;
  }

  function noteOwnLoad(module: NodeJS.Module, text: string, file: string, format: unknown): undefined {
    noteOwn(module, file);
    const mayBeEsm = !isOwnFile(file) || file.endsWith('.mjs');
    if (mayBeEsm && !esm.isComplete() && mayInvolveEsm(text, format))
      watchForEsm(esm, reach, { module, text, file, format });
  }

  /** Node passes some files through both hooks, and another tool may change them in between. */
  function isEditedByHook(file: string, text: string): boolean {
    return text.includes(`${RUNTIME}?.(${hookedIds.get(file)},`);
  }

  /** What is left to do when a file that a pointcut may reach has run. */
  function afterRun({ file, text, instrumented }: Prepared, module: NodeJS.Module): Compilation['done'] {
    if (!instrumented) return () => adoption.adopt(file, text, module);
    const { sites } = instrumented;
    const last = sites.at(-1);
    if (last?.kind !== 'end' || last.exported) return undefined;
    // A `return` at the top level passes the last site by.
    return () => receivers[instrumented.id]?.site(sites.length - 1, () => module.exports, undefined, undefined);
  }

  function expect(next: Reach): void {
    reach = next;
    esm.send(plan());
  }

  const plan = (): Plan => ({ taps, ...reach.plan });
  const esm = createEsmHooks(transform, plan, receive);
  whenTapsChange(() => {
    taps = tapPatterns();
    esm.send(plan());
  });
  const hookDependencies = createDependencyHook({
    core: (name, exports) => adoptCore(weaver, name, exports),
    package: adoption.adoptRequired,
  });
  trackOwnLoads((file) => {
    const dependency = reach.plan.scope.dependencies.length > 0 ? reach.placeOf(file)?.dependency : undefined;
    return dependency !== undefined && reach.isListed(dependency);
  });
  declareRuntime(receivers, (id) => withoutAdvice(() => activate(id)));
  // Before the app can take a copy of it.
  replaceToString();
  hookCompile(intercept);
  if (startsWithEsm(entry)) esm.expectImport();

  return {
    expect,
    noteLoaded(files) {
      for (const file of files) if (!texts.all.has(file)) texts.add(file, readText(file) ?? '');
    },
    whenJestLoads: (listener) => void (onJest = lazy(listener)),
    followRunner(listener) {
      const { watchRunner } = require('./runners/modules.js') as typeof RunnerModules;
      return watchRunner({ reach: () => reach, edit: editForRunner, forget: adoption.skip }, listener);
    },
    setReach(next) {
      expect(next);
      hookDependencies(next.plan.scope.dependencies);
      adoption.adoptRequired();
      esm.drain();
      adoption.reportImported();
    },
    texts() {
      esm.drain();
      const { earlier } = adoption;
      return earlier.size === 0 ? texts.all : new Map([...texts.all].filter(([file]) => !earlier.has(file)));
    },
  };
}

/** The engine counts by offsets in the edited text, and a tool reads them as offsets in the file. */
function warnOfCoverage(): void {
  sayOnce(
    'coverage figures are wrong for the files that Heddle weaves, since they run edited',
    'measure coverage without the agent, or with nyc, which counts before Heddle edits',
  );
}
