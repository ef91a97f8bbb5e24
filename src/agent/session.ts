// The agent at work in one thread: the weaver, the loader and the aspects of the current configuration.
import { mayReadAnnotations } from '../aspects/annotation-readers.js';
import type { RunningApp } from '../aspects/built-ins.js';
import { createAspect, type EntryRule, type LiveAspect } from '../aspects/live-aspect.js';
import { type AspectModule, aspectModulesOf } from '../aspects/user/aspect-module.js';
import type { Injector } from '../aspects/user/injection.js';
import { appFoldersOf } from '../config/app-folders.js';
import type { Configuration } from '../config/configuration.js';
import { type Entry, selectorOf } from '../config/entry.js';
import { Fault } from '../config/fault.js';
import { installLoader, type Loader } from '../loader/loader.js';
import { createReach, type Reach } from '../loader/reach.js';
import { conditionsOf } from '../pointcut/clauses.js';
import type { Selector } from '../pointcut/selector.js';
import { asAspectWork } from '../system/threads.js';
import { createLoadedTexts, type LoadedTexts } from '../weaver/loaded-texts.js';
import { createRule, type Rule } from '../weaver/rule.js';
import type { Weaver } from '../weaver/weaver.js';
import { failClosed } from './fail-closed.js';
import type * as InjectedNames from './injected-names.js';
import { createLazyWeaver } from './lazy-weaver.js';
import type * as Required from './required.js';
import type * as StandInRules from './stand-in-rules.js';
import { mayCallWeave, weaveHook } from './weave-hook.js';
import type * as Weave from './weave.js';

export interface Changes {
  readonly started: number;
  readonly stopped: number;
}

/** An entry that `weave` has added. */
export interface WovenEntry {
  readonly entry: Entry;
  readonly module: AspectModule | undefined;
}

export interface Session {
  /** Puts a configuration into effect. If that throws a `Fault`, the one before stays. */
  apply(configuration: Configuration): Changes;
  /** Weaves the files that load from now on for a configuration whose aspects are still being imported. */
  prepare(configuration: Configuration): void;
  /** The configuration that is in effect. */
  configuration(): Configuration;
  /** Changes the entries that come after those of every configuration. It throws as `apply` does. */
  changeWoven(change: (woven: readonly WovenEntry[]) => readonly WovenEntry[]): void;
  /** None until an entry has `inject`. */
  injector(): Injector | undefined;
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
  readonly weaver: Weaver;
  readonly texts: LoadedTexts;
  /** Says what could not be woven and has not been said yet. */
  report(): void;
}

const FOR_RELOAD = 'load the agent before any other preload, and restart after widening the scope';
const FOR_WEAVE = 'call weave() before the file loads, or start the app with the agent and "watch": true';

interface Running {
  /** The same for entries that mean the same. */
  key(): string;
  readonly aspect: LiveAspect;
}

/** Names are fixed by the first configuration. `isLate` if the app is running already. */
export function createSession(first: Configuration, entryScript: string | undefined, isLate: boolean = false): Session {
  const { root, sourceRoots, basePackage } = first.scope;
  let reach = createReach({ scope: first.scope, selectors: [], isLive: false, aspectFiles: [] });
  let running: Running[] = [];
  let rules: readonly Rule[] = [];
  let applied: Configuration | undefined;
  let wovenEntries: readonly WovenEntry[] = [];
  /** Whether `weave` may add entries at any time. */
  let isLive = !isLate && mayCallWeave(entryScript);
  let injector: Injector | undefined;
  /** While a configuration is being applied, the faults of its required entries. */
  let refusals: Fault[] | undefined;
  const addedRules = new Set<readonly Rule[]>();
  const texts = createLoadedTexts();
  const listeners: (() => void)[] = [];
  const beforeFile = (): void => listeners.forEach((listener) => listener());
  const weaver = createLazyWeaver(beforeFile, {
    texts,
    placeOf: (file) => reach.placeOf(file),
    isDebugging: !/^(0|false|)$/.test(process.env.HEDDLE_DEBUG ?? ''),
    uneditedAdvice: () => (isLive ? FOR_WEAVE : FOR_RELOAD),
  });
  // A file that has run may yet call `import()`, which the loader expects where there is no entry script.
  const loader = installLoader(weaver, texts, reach, isLate ? undefined : entryScript);
  const app: RunningApp = { folders: appFoldersOf(first, entryScript), frameAt: weaver.frameAt };

  // These stand outside `apply`. A closure made there would keep the replaced aspects alive for as long as the new one.
  const values = (): typeof weaver.values => weaver.values;
  const currentInjector = (): Injector => injector!;

  function weave(newRules: readonly Rule[], newReach: Reach): void {
    [rules, reach] = [newRules, newReach];
    applyRules();
    loader.setReach(newReach);
  }

  function applyRules(): void {
    const all = [...rules, ...[...addedRules].flat(), ...(injector?.rules() ?? [])];
    weaver.apply(all, reach.narrower(all));
  }

  /** Without `loaded`, it goes by the pointcuts that the entries have. One that an aspect carries may then select anything. */
  function reachOf({ scope, watch, entries }: Configuration, files: string[], loaded?: Selector[]): Reach {
    const selectors = loaded ?? selectorsOf(entries);
    const hasConditions = selectors.some(({ pointcut }) => conditionsOf(pointcut).length > 0);
    return createReach({
      readsAnnotations: hasConditions || mayReadAnnotations(entries, files),
      scope: { ...scope, root, sourceRoots, basePackage },
      selectors: [...selectors, ...(injector?.selectors() ?? [])],
      isLive: isLive || watch || (!loaded && selectors.length < entries.length),
      aspectFiles: [...new Set([...reach.plan.aspectFiles, ...files])],
    });
  }

  /** An aspect module may load the app's modules, which must be woven although the advice is not there yet. */
  function prepare(configuration: Configuration, files: string[]): void {
    configuration.entries.forEach(expectInjections);
    const optional = configuration.entries.filter(({ required, enabled }) => !required || !enabled);
    const known = selectorsOf(optional).map((selector) => createRule(selector, undefined));
    if (optional.length < configuration.entries.length) {
      const { standInRules } = require('./stand-in-rules.js') as typeof StandInRules;
      known.push(
        ...standInRules(
          configuration,
          running.map(({ aspect }) => aspect.entry),
          refuse,
        ),
      );
    }
    weave([...rules, ...known], reachOf(configuration, files));
  }

  function expectInjections(entry: Entry): void {
    if (Object.keys(entry.inject).length === 0) return;
    injector ??= (require('./injected-names.js') as typeof InjectedNames).injectorOf(session, weaver.exportsNamed);
    injector.expect(entry);
  }

  function refuse(fault: Fault): void {
    if (refusals) refusals.push(fault);
    else failClosed(fault);
  }

  function apply(given: Configuration, woven: readonly WovenEntry[]): Changes {
    const configuration = { ...given, entries: [...given.entries, ...woven.map(({ entry }) => entry)] };
    const { definitions, entries } = configuration;
    const modules = [...aspectModulesOf(given), ...woven.map(({ module }) => module)];
    const files = filesOf(modules);
    const before = { rules, reach, refusals };
    const leaving = [...running];
    const started: LiveAspect[] = [];
    const stopped: LiveAspect[] = [];
    const surroundings = { definitions, values, app, injector: currentInjector, refuse };
    const checkRequired = entries.some(({ required }) => required) && requirements().watchRequired(session, !applied);
    refusals = [];
    try {
      prepare(configuration, files);

      const named = JSON.stringify([...definitions].map(([name, { written }]) => [name, written.text]));
      const next = entries.map((entry, index) => {
        const key = keyOf(entry, named);
        const kept = leaving.find((one) => one.key() === key());
        if (kept) leaving.splice(leaving.indexOf(kept), 1);
        const aspect = kept?.aspect ?? createAspect(entry, { ...surroundings, module: modules[index] });
        if (!kept) started.push(aspect);
        return { key, aspect, order: entry.order ?? aspect.defaultOrder };
      });
      const nextRules = next.toSorted((a, b) => a.order - b.order).flatMap(({ aspect }) => aspect.rules);
      weave(nextRules, reachOf(configuration, files, nextRules.map(plainSelectorOf)));
      if (refusals[0]) throw refusals[0];
      if (checkRequired) checkRequired(nextRules, started);
      // An entry that has changed may need what its old self holds, such as a file or a port.
      stopped.push(...leaving.map(({ aspect }) => aspect));
      for (const aspect of stopped) aspect.remove();
      for (const aspect of started) aspect.start();
      if (refusals[0]) throw refusals[0];
      [running, applied, wovenEntries] = [next, given, woven];
    } catch (error) {
      const fault = refusals[0] ?? error;
      weave(before.rules, before.reach);
      for (const aspect of started) aspect.remove();
      for (const aspect of stopped) aspect.start();
      // The next save may come with the module mended.
      for (const one of files) if (!before.reach.plan.aspectFiles.includes(one)) delete require.cache[one];
      throw fault;
    } finally {
      refusals = before.refusals;
    }
    return { started: started.length, stopped: leaving.length };
  }

  /** With a required entry the app must not run unwoven, whatever HEDDLE_ON_ERROR says. */
  function orFailClosed<Result>({ entries }: Configuration, work: () => Result): Result {
    try {
      return asAspectWork(work);
    } catch (error) {
      const isRequired = !applied && entries.some(({ required, enabled }) => required && enabled);
      if (isRequired && error instanceof Fault) failClosed(error);
      throw error;
    }
  }

  const session: Session = {
    apply: (configuration) => orFailClosed(configuration, () => apply(configuration, wovenEntries)),
    prepare: (configuration) =>
      orFailClosed(configuration, () => prepare(configuration, filesOf(aspectModulesOf(configuration)))),
    configuration: () => applied ?? { ...first, entries: [] },
    changeWoven(change) {
      if (refusals)
        throw new Fault('weave() was called while an aspect was loading or starting', 'call it from the app');
      isLive = true;
      asAspectWork(() => apply(session.configuration(), change(wovenEntries)));
    },
    injector: () => injector,
    standBy(configuration) {
      configuration.entries.forEach(expectInjections);
      reach = reachOf(configuration, filesOf(aspectModulesOf(configuration)));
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
    texts,
    report: weaver.report,
  };
  weaveHook().weave = (entry, caller) => (require('./weave.js') as typeof Weave).weave(session, entry, caller);
  return session;
}

function requirements(): typeof Required {
  return require('./required.js') as typeof Required;
}

function filesOf(modules: readonly (AspectModule | undefined)[]): string[] {
  return modules.flatMap((module) => (module && !module.isInline ? module.file : []));
}

/** The plain data of a rule, which can be sent to a loader thread. */
function plainSelectorOf({ pointcut, kinds, needsValues, isRequired }: EntryRule): Selector & { isRequired: boolean } {
  return { pointcut, kinds, needsValues, isRequired };
}

function selectorsOf(entries: readonly Entry[]): Selector[] {
  return entries.flatMap((entry) =>
    entry.selection ? { ...selectorOf(entry, entry.selection.pointcut), isRequired: entry.required } : [],
  );
}

/** An aspect that carries its own pointcuts may use any of the named ones. */
function keyOf(entry: Entry, namedPointcuts: string): () => string {
  return () => entry.fingerprint() + (entry.selection ? '' : namedPointcuts);
}
