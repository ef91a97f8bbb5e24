// Puts Node's hooks together: each file that loads is prepared, and its values go to the weaver.
import { withoutAdvice } from '../advice/guard.js';
import { readText } from '../system/intrinsics.js';
import { sayOnce } from '../system/messages.js';
import type { Receiver } from '../weaver/loading.js';
import type { Weaver } from '../weaver/weaver.js';
import { adoptCore, adoptFile } from './adoption.js';
import { type Compilation, hookCompile } from './commonjs-hook.js';
import { createDependencyHook } from './dependencies.js';
import { hasDynamicImport, isEsm, mayInvolveEsm, startsWithEsm } from './esm-sight.js';
import { createEsmHooks } from './esm.js';
import { isOwnFile } from './own-files.js';
import { isLoadingOwn, noteOwn, trackOwnLoads } from './own-loads.js';
import { createFileIds, type Preparation, prepare, type Prepared } from './prepare.js';
import type { Reach } from './reach.js';
import { realFile } from './real-file.js';
import { declareHandOver } from './receivers.js';

export interface Loader {
  /** Goes by this reach from now on, and weaves what it can of modules that were loaded unedited. */
  setReach(reach: Reach): void;
  /** The text of each file that the app has loaded. */
  texts(): ReadonlyMap<string, string>;
}

export function installLoader(weaver: Weaver, firstReach: Reach, entry: string | undefined): Loader {
  let reach = firstReach;
  const idOf = createFileIds(1);
  const texts = new Map<string, string>();
  /** Files that the weaver has been given. */
  const taken = new Set<string>();
  const receivers = new Map<number, Receiver>();
  /** Node may load a file twice and run it once, so the weaver hears of it only when it calls. */
  const waiting = new Map<number, Prepared>();
  /** The number that the hook for ES modules gave each file that it edited. */
  const hookedIds = new Map<string, number>();

  function receive(prepared: Prepared): void {
    texts.set(prepared.file, prepared.text);
    weaver.noteText(prepared);
    if (prepared.exposure || prepared.failure !== undefined) receiveReached(prepared);
  }

  function receiveReached(prepared: Prepared): void {
    const { file, exposure, failure } = prepared;
    if (!exposure) {
      return sayOnce(
        `cannot edit ${reach.placeOf(file)?.path ?? file}: ${failure}`,
        'it runs as written, and only what it exports as CommonJS can be woven; add it to "exclude" to leave it alone',
      );
    }
    taken.add(file);
    receivers.delete(exposure.id);
    waiting.set(exposure.id, prepared);
  }

  function activate(id: number): Receiver | undefined {
    if (!waiting.has(id)) esm.drain();
    const { file, text, exposure } = waiting.get(id) ?? {};
    const source = exposure && reach.sourceOf(file!, text!);
    if (!source) return undefined;
    waiting.delete(id);
    receivers.set(id, weaver.expose(id, source, exposure.survey, exposure.edits));
    return receivers.get(id);
  }

  function edit(file: string, text: string): Preparation {
    // Nothing but a listed dependency can be both woven and used by Heddle.
    const preparation =
      reach.plan.scope.dependencies.length > 0
        ? withoutAdvice(() => prepare(realFile(file), text, reach, idOf))
        : prepare(realFile(file), text, reach, idOf);
    receive(preparation.prepared);
    return preparation;
  }

  function transform(file: string, text: string): string {
    if (isLoadingOwn() || isOwnFile(file)) return text;
    if (!esm.isComplete() && hasDynamicImport(text)) esm.expectImport();
    const { prepared, code } = edit(file, text);
    if (prepared.exposure) hookedIds.set(file, prepared.exposure.id);
    return code;
  }

  function intercept(module: NodeJS.Module, text: string, file: string, format: unknown): Compilation | undefined {
    if (isLoadingOwn() || isOwnFile(file)) return passOwn(module, text, file, format);
    if (!esm.isComplete() && mayInvolveEsm(text, format)) watchForEsm(module, text, file, format);
    if (hookedIds.has(file) && isEditedByHook(file, text)) return undefined;
    const { prepared, code } = edit(file, text);
    return prepared.exposure || prepared.failure !== undefined ? { code, done: ending(prepared, module) } : undefined;
  }

  function passOwn(module: NodeJS.Module, text: string, file: string, format: unknown): undefined {
    noteOwn(module, file);
    const mayBeEsm = !isOwnFile(file) || file.endsWith('.mjs');
    if (mayBeEsm && !esm.isComplete() && mayInvolveEsm(text, format)) watchForEsm(module, text, file, format);
  }

  /** Node passes some files through both hooks, and another tool may change them in between. */
  function isEditedByHook(file: string, text: string): boolean {
    return text.includes(`$heddle(${hookedIds.get(file)},`);
  }

  /** What is left to do when a file that a pointcut may reach has run. */
  function ending({ file, text, exposure }: Prepared, module: NodeJS.Module): Compilation['done'] {
    if (!exposure) return () => adopt(file, text, module);
    const { sites } = exposure.survey;
    const last = sites.at(-1);
    if (last?.kind !== 'end' || last.exported) return undefined;
    // A `return` at the top level passes the last site by.
    return () => receivers.get(exposure.id)?.(sites.length - 1, () => module.exports, undefined);
  }

  function watchForEsm(module: NodeJS.Module, text: string, file: string, format: unknown): void {
    const isModule = isEsm(text, format);
    if (isLoadingOwn()) return void (isModule && esm.expectRequire(true));
    if (hasDynamicImport(text) || (isModule && module.id === '.')) esm.expectImport();
    if (!isModule || module.id === '.' || esm.expectRequire(false) || !/\bfrom\s*["']\./.test(text)) return;
    const source = reach.sourceOf(file, text);
    if (!source || reach.exclusionOf(source)?.rule === 'dependencies') return;
    sayOnce(
      `cannot weave the ES modules that ${source.place.path} imports: it is loaded by require(), which Node 20 hides`,
      'start the agent with --require instead of --import, or use Node 22.15 or later',
    );
  }

  function adopt(file: string, text: string, module: object): void {
    if (withoutAdvice(() => adoptFile(weaver, reach, file, text, { holder: module, key: 'exports' }))) taken.add(file);
  }

  /** Those of an earlier preload, those that Heddle needed first, and those that a reload has brought into scope. */
  function adoptLoaded(): void {
    for (const [file, module] of Object.entries(require.cache)) {
      if (!module?.loaded || taken.has(file) || isOwnFile(file) || /\.(json|node)$/.test(file)) continue;
      const bare = reach.sourceOf(file, '');
      if (!bare || reach.exclusionOf(bare)?.rule === 'dependencies') continue;
      const text = texts.get(file) ?? readText(file) ?? '';
      weaver.noteText({ file, text });
      if (text !== '') adopt(file, text, module);
    }
  }

  /** An ES module that has run unedited shows nothing, so all that is selected in it is reported. */
  function reportImported(): void {
    esm.drain();
    for (const [file, text] of texts) if (!taken.has(file) && !require.cache[file]) adopt(file, text, {});
  }

  const esm = createEsmHooks(transform, () => reach.plan, receive);
  const hookDependencies = createDependencyHook({
    core: (name, exports) => adoptCore(weaver, name, exports),
    package: adoptLoaded,
  });
  trackOwnLoads((file) => {
    const dependency = reach.plan.scope.dependencies.length > 0 ? reach.placeOf(file)?.dependency : undefined;
    return dependency !== undefined && reach.isListed(dependency);
  });
  declareHandOver((id) => receivers.get(id) ?? withoutAdvice(() => activate(id)));
  hookCompile(intercept);
  if (startsWithEsm(entry)) esm.expectImport();

  return {
    setReach(next) {
      reach = next;
      esm.send(next.plan);
      hookDependencies(next.plan.scope.dependencies);
      adoptLoaded();
      reportImported();
    },
    texts() {
      esm.drain();
      return texts;
    },
  };
}
