// Edits the modules that a test runner loads, as the loader edits Node's, and prepares the contexts in which they run.
import path = require('node:path');
import util = require('node:util');
import vm = require('node:vm');
import { replaceToStringOf } from '../../patch/source-text.js';
import { noteCounterIn } from '../../source/compiler-names.js';
import { insertionsIn, RUNTIME } from '../../source/marks.js';
import { fileOfAddress } from '../../system/call-sites.js';
import { withoutAdvice } from '../../system/guard.js';
import { causeOf, sayOnce } from '../../system/messages.js';
import { isOwnFile } from '../../system/own-files.js';
import { appRealm, enterRealm, leaveRealm } from '../../system/realms.js';
import { createReach, type Reach } from '../reach.js';
import { isTapped, tapPatterns } from '../taps.js';
import type { RunnerEdit } from './edits.js';
import { correctFrames } from './frames.js';
import { type ModuleText, moduleTextOf, withEdit, withTapCall } from './module-text.js';
import { correctCoverage } from './v8-coverage.js';
import { hookVm, type Replacement, type VmModule } from './vm-hook.js';

/** The parts of the loader that are needed here. */
export interface Editor {
  reach(): Reach;
  /** Makes the edit, tells the weaver of it, and gives the edited text. */
  edit(file: string, text: string, reach: Reach, isImported: boolean): string;
  /** The module's context has ended, so a later rule must not report it as unedited. */
  forget(file: string): void;
}

export interface RunnerListener {
  /** A file of the app is about to be compiled. */
  beforeAppFile(): void;
  /** The context in which these files have run is done with. */
  afterContext(files: ReadonlySet<string>): void;
}

export interface RunnerModules {
  /** Lets go of the present context. This also happens when the next one begins. */
  endContext(): void;
}

/** A module's code as the runner gave it, and as it was edited for a reach. */
interface CachedEdit {
  readonly given: string;
  readonly reach: Reach;
  readonly code: string;
}

const { runInContext, runInThisContext } = vm;

export function watchRunner(editor: Editor, listener: RunnerListener): RunnerModules {
  /** A worker loads most files again for each test file. */
  const known = new Map<string, CachedEdit>();
  const edits = new Map<string, RunnerEdit[]>();
  const contexts = new WeakSet<vm.Context>();
  const inContext = new Set<string>();
  /** Each `weave` makes a new reach, and its removal one like the first. Those that are alike share their edits. */
  const reaches: Reach[] = [];
  let latest: { readonly given: Reach; readonly reach: Reach } | undefined;

  /** Any test may call `weave`, long after its modules have loaded, so each is edited for whatever may come. */
  function reachNow(): Reach {
    const given = editor.reach();
    if (latest?.given === given) return latest.reach;
    const plan = { ...given.plan, isLive: true };
    const reach = reaches.find((one) => util.isDeepStrictEqual(one.plan, plan)) ?? createReach(plan);
    if (!reaches.includes(reach)) reaches.push(reach);
    latest = { given, reach };
    return reach;
  }

  function endContext(): void {
    for (const file of inContext) editor.forget(file);
    listener.afterContext(inContext);
    inContext.clear();
    leaveRealm();
  }

  function enterContext(context: vm.Context): void {
    if (inContext.size > 0) endContext();
    contexts.add(context);
    const evaluate = (script: string): unknown => runInContext(script, context);
    enterRealm(evaluate);
    // As a variable of the global scope it is no key of `globalThis`.
    (evaluate(`let ${RUNTIME}; (fn) => void (${RUNTIME} = fn)`) as (fn: unknown) => void)(runInThisContext(RUNTIME));
    replaceToStringOf(evaluate('(() => {}).constructor.prototype') as object);
  }

  function codeOf(module: VmModule, { text, start }: ModuleText, file: string): string {
    const reach = reachNow();
    const address = fileOfAddress(module.address);
    const earlier = known.get(address);
    if (earlier?.given === module.code && earlier.reach === reach) return earlier.code;
    noteCounterIn(text);
    const edited = editor.edit(file, text, reach, module.form === 'module');
    const insertions = edited === text ? undefined : insertionsIn(edited);
    const code = insertions ? withEdit(module.code, start, edited, insertions) : module.code;
    known.set(address, { given: module.code, reach, code });
    if (!insertions) return code;
    const edit = { text, start, columnOffset: module.columnOffset, insertions, length: code.length };
    edits.set(address, [...(edits.get(address) ?? []).filter(({ length }) => length !== code.length), edit]);
    return code;
  }

  function intercept(module: VmModule): Replacement | undefined {
    const file = fileOfAddress(module.address).replace(/\?.*$/, '');
    const found = path.isAbsolute(file) && !file.endsWith('.json') && !isOwnFile(file) && moduleTextOf(module);
    if (!found) return undefined;
    const { path: name = file, dependency } = editor.reach().placeOf(file) ?? {};
    // A test file may stand outside `root`.
    const isApp = dependency === undefined;
    if (isApp || editor.reach().isListed(dependency)) listener.beforeAppFile();
    let code = codeOf(module, found, file);
    const tail = module.code.length - found.start - found.text.length;
    if (module.form !== 'module' && isTapped(file, tapPatterns())) code = withTapCall(code, tail, file);
    if (code === module.code && !isApp) return undefined;
    return {
      code,
      willRunIn(context) {
        if (context && !contexts.has(context)) enterContext(context);
        if (context) inContext.add(file);
        for (const holder of [Error, appRealm().Error]) correctFrames(holder, edits);
      },
      wasRefused(error) {
        edits.delete(fileOfAddress(module.address));
        sayOnce(`cannot edit ${name}: ${causeOf(error)}`, 'it runs unwoven; please report this as a fault of Heddle');
      },
    };
  }

  correctCoverage(edits);
  hookVm((module) => withoutAdvice(() => intercept(module)));
  return { endContext };
}
