// The agent at work in one thread: the weaver, the loader and the aspects of the current configuration.
import type { RunningApp } from '../aspects/built-ins.js';
import { createAspect, type LiveAspect } from '../aspects/live-aspect.js';
import { type AspectModule, aspectModulesOf } from '../aspects/user/aspect-module.js';
import { appFoldersOf } from '../config/app-folders.js';
import type { Configuration } from '../config/configuration.js';
import { type Entry, selectorOf } from '../config/entry.js';
import { installLoader, type Loader } from '../loader/loader.js';
import { createReach, type Reach } from '../loader/reach.js';
import type { Selector } from '../pointcut/selector.js';
import { asAspectWork } from '../system/threads.js';
import { createLoadedTexts } from '../weaver/loaded-texts.js';
import { createRule, type Rule } from '../weaver/rule.js';
import type { Weaver } from '../weaver/weaver.js';
import { createLazyWeaver } from './lazy-weaver.js';

export interface Changes {
  readonly started: number;
  readonly stopped: number;
}

export interface Session {
  /** Puts a configuration into effect. If that throws a `Fault`, the one before stays. */
  apply(configuration: Configuration): Changes;
  /** Edits the files that load from now on for a configuration, but loads none of its aspects. */
  standBy(configuration: Configuration): void;
  /** Adds rules inside the configured ones, on what the files have been edited for. Gives the function that removes them. */
  addRules(added: readonly Rule[]): () => void;
  /** Calls the listener each time that a file which a pointcut may reach is about to be woven. */
  beforeWeaving(listener: () => void): void;
  /** Stops every aspect, and gives the promises of those that take time. Their advice stays in place. */
  stop(): Promise<unknown>[];
  aspects(): readonly LiveAspect[];
  reach(): Reach;
  readonly app: RunningApp;
  readonly loader: Loader;
  readonly weaver: Pick<Weaver, 'methods' | 'woven' | 'forget'>;
  /** Says what could not be woven and has not been said yet. */
  report(): void;
}

interface Running {
  /** The same for entries that mean the same. */
  key(): string;
  readonly aspect: LiveAspect;
}

/** Names are fixed by the first configuration. */
export function createSession(first: Configuration, entryScript: string | undefined): Session {
  const { root, sourceRoots, basePackage } = first.scope;
  let reach = createReach({ scope: first.scope, selectors: [], isLive: false, aspectFiles: [] });
  let running: Running[] = [];
  let rules: readonly Rule[] = [];
  const addedRules = new Set<readonly Rule[]>();
  const texts = createLoadedTexts();
  const listeners: (() => void)[] = [];
  const beforeFile = (): void => listeners.forEach((listener) => listener());
  const weaver = createLazyWeaver(beforeFile, {
    texts,
    placeOf: (file) => reach.placeOf(file),
    isDebugging: !/^(0|false|)$/.test(process.env.HEDDLE_DEBUG ?? ''),
    uneditedAdvice: () => 'load the agent before any other preload, and restart after widening the scope',
  });
  const loader = installLoader(weaver, texts, reach, entryScript);
  const app: RunningApp = { folders: appFoldersOf(first, entryScript), frameAt: weaver.frameAt };

  // Made inside `apply`, it would tie each aspect to those that it has replaced.
  const values = (): typeof weaver.values => weaver.values;

  function weave(newRules: readonly Rule[], newReach: Reach): void {
    [rules, reach] = [newRules, newReach];
    applyRules();
    loader.setReach(newReach);
  }

  function applyRules(): void {
    const all = [...rules, ...[...addedRules].flat()];
    weaver.apply(all, reach.narrower(all));
  }

  function reachOf({ scope, watch }: Configuration, files: string[], selectors: Selector[] | undefined): Reach {
    return createReach({
      scope: { ...scope, root, sourceRoots, basePackage },
      selectors,
      isLive: watch || !selectors,
      aspectFiles: [...new Set([...reach.plan.aspectFiles, ...files])],
    });
  }

  function apply(configuration: Configuration): Changes {
    const { definitions, entries } = configuration;
    const modules = aspectModulesOf(configuration);
    const files = filesOf(modules);
    const before = { rules, reach };
    const leaving = [...running];
    const started: LiveAspect[] = [];
    const stopped: LiveAspect[] = [];
    try {
      // An aspect module may load the app's modules, which must be woven although the advice is not there yet.
      const known = selectorsOf(entries);
      const early = reachOf(configuration, files, writtenSelectorsOf(configuration));
      weave([...rules, ...known.map((selector) => createRule(selector, undefined))], early);

      const named = JSON.stringify([...definitions].map(([name, { written }]) => [name, written.text]));
      const next = entries.map((entry, index) => {
        const key = keyOf(entry, named);
        const kept = leaving.find((one) => one.key() === key());
        if (kept) leaving.splice(leaving.indexOf(kept), 1);
        const aspect = kept?.aspect ?? createAspect(entry, { module: modules[index], definitions, values, app });
        if (!kept) started.push(aspect);
        return { key, aspect, order: entry.order ?? aspect.defaultOrder };
      });
      const nextRules = next.toSorted((a, b) => a.order - b.order).flatMap(({ aspect }) => aspect.rules);
      weave(
        nextRules,
        reachOf(
          configuration,
          files,
          nextRules.map(({ pointcut, kinds, needsValues }) => ({ pointcut, kinds, needsValues })),
        ),
      );
      // An entry that has changed may need what its old self holds, such as a file or a port.
      stopped.push(...leaving.map(({ aspect }) => aspect));
      for (const aspect of stopped) aspect.remove();
      for (const aspect of started) aspect.start();
      running = next;
    } catch (error) {
      weave(before.rules, before.reach);
      for (const aspect of started) aspect.remove();
      for (const aspect of stopped) aspect.start();
      // The next save may come with the module mended.
      for (const one of files) if (!before.reach.plan.aspectFiles.includes(one)) delete require.cache[one];
      throw error;
    }
    return { started: started.length, stopped: leaving.length };
  }

  return {
    apply: (configuration) => asAspectWork(() => apply(configuration)),
    standBy(configuration) {
      reach = reachOf(configuration, filesOf(aspectModulesOf(configuration)), writtenSelectorsOf(configuration));
      loader.expect(reach);
    },
    addRules(added) {
      addedRules.add(added);
      applyRules();
      return () => void (addedRules.delete(added) && applyRules());
    },
    beforeWeaving: (listener) => void listeners.push(listener),
    stop: () => running.flatMap(({ aspect }) => aspect.stop() ?? []),
    aspects: () => running.map(({ aspect }) => aspect),
    reach: () => reach,
    app,
    loader,
    weaver,
    report: weaver.report,
  };
}

function filesOf(modules: readonly (AspectModule | undefined)[]): string[] {
  return modules.flatMap((module) => module?.file ?? []);
}

function selectorsOf(entries: readonly Entry[]): Selector[] {
  return entries.flatMap((entry) => (entry.selection ? selectorOf(entry, entry.selection.pointcut) : []));
}

/** Nothing if an aspect carries its own, since those are known only once it has loaded. */
function writtenSelectorsOf({ entries }: Configuration): Selector[] | undefined {
  const written = selectorsOf(entries);
  return written.length === entries.length ? written : undefined;
}

/** An aspect that carries its own pointcuts may use any of the named ones. */
function keyOf(entry: Entry, namedPointcuts: string): () => string {
  return () => entry.fingerprint() + (entry.selection ? '' : namedPointcuts);
}
