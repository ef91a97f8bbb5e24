// The modules that have loaded before the agent or the first call of `weave`, unedited or edited for other entries.
// As in an attach, what they export can be patched, and the rest is reported.
import { adoptFile } from '../loader/adoption.js';
import { loadedModules } from '../loader/loaded-modules.js';
import { createReach } from '../loader/reach.js';
import { readRunningTexts } from '../loader/running-texts.js';
import type { Slot } from '../patch/slot.js';
import { withoutAdvice } from '../system/guard.js';
import { NativePromise, readText, whenSettled } from '../system/intrinsics.js';
import { memoize } from '../system/memo.js';
import { isOwnFile } from '../system/own-files.js';
import type { Session } from './session.js';

const reachedIn = memoize<Session, Set<string>>(() => new Set());

/** Gives the function to call in each `weave`. Every file that loads after the first is edited, so it soon does nothing. */
export function earlierModulesIn(session: Session): () => void {
  let isDone = false;
  const patch = (): void => void (isDone || withoutAdvice(() => patchEarlierModules(session)));
  return () => {
    if (isDone) return;
    patch();
    // The ES modules that have loaded together with the caller may not have run yet.
    void whenSettled(NativePromise.resolve(), () => {
      patch();
      isDone = true;
    });
  };
}

/** The loader adopts CommonJS that has run unedited by itself, once the reach is widened. This does the rest. */
export function patchEarlierModules(session: Session): void {
  const { reach: current, loader, texts, weaver } = session;
  const reached = reachedIn(session);
  const reach = createReach({ ...current().plan, isLive: true });
  const isInScope = (file: string): boolean => {
    const source = isOwnFile(file) ? undefined : reach.sourceOf(file, '');
    return source !== undefined && !reach.exclusionOf(source);
  };
  const modules = new Map(
    [...loadingModules(), ...loadedModules()].filter(([file]) => !reached.has(file) && isInScope(file)),
  );
  const known = loader.texts();
  for (const [file, text] of runningTexts([...modules.keys()].filter((one) => !known.has(one)))) texts.add(file, text);
  for (const [file, exports] of modules) {
    reached.add(file);
    if (weaver.patchEdited(file, exports) || require.cache[file]?.loaded) continue;
    adoptFile(weaver, reach, file, texts.all.get(file) ?? '', exports);
  }
}

/** Such as the one that calls `weave`. What they have not exported yet is reported, if it is selected. */
function loadingModules(): [string, Slot][] {
  return Object.entries(require.cache).flatMap(([file, module]): [string, Slot][] =>
    module && !module.loaded ? [[file, { holder: module, key: 'exports' }]] : [],
  );
}

function runningTexts(files: readonly string[]): Map<string, string> {
  try {
    const steps = readRunningTexts(files);
    for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
  } catch {
    // The inspector is forbidden.
    return new Map(files.map((file) => [file, readText(file) ?? '']));
  }
}
