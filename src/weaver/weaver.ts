import type { Signature } from '../advice/aspect.js';
import { framesOf } from '../advice/flows.js';
import { type Instrumented, Ready } from '../instrument/sites.js';
import { read, type Slot } from '../patch/slot.js';
import { clausesOf } from '../pointcut/clauses.js';
import type { Values } from '../pointcut/model.js';
import type { FunctionTable } from '../source/functions/table.js';
import type { PlaceOf } from '../source/places.js';
import { createSourceFile, type SourceFile } from '../source/source-file.js';
import { withoutAdvice } from '../system/guard.js';
import { lazy, memoize } from '../system/memo.js';
import { createBeans } from './beans.js';
import type * as Bundles from './bundles.js';
import { classFinderIn, type LoadedText } from './class-index.js';
import { releaseDecoratorCalls } from './decorator-calls.js';
import { type FrameFinder, frameIn } from './frames.js';
import { createLiveTypes } from './live-types.js';
import type { LoadedTexts } from './loaded-texts.js';
import type { EditedFile } from './loading.js';
import { createModuleExports, type Exported } from './module-exports.js';
import { createObstacles } from './obstacles.js';
import { createProgram, type SourceMethod } from './program.js';
import { Receiver } from './receiver.js';
import type { Rule } from './rule.js';
import { patchExports, reportUnedited } from './unedited.js';
import {
  candidatesOf,
  linkOf,
  matchRows,
  report,
  reweave,
  safely,
  type Weaving,
  type WovenFile,
} from './woven-file.js';

export interface WeaverOptions {
  readonly placeOf: PlaceOf;
  /** Of every file, so that its classes can be named when they turn up as values. */
  readonly texts: LoadedTexts;
  readonly isDebugging: boolean;
  /** What to do about a file that was loaded without an edit. */
  uneditedAdvice(source: SourceFile): string;
}

export interface Weaver {
  readonly values: Values;
  /** Replaces all rules, on what is loaded and what is to come. `rulesIn` narrows them down for one file. */
  apply(rules: readonly Rule[], rulesIn?: (source: SourceFile) => readonly Rule[]): void;
  /** Takes a file that runs edited. */
  receive(source: SourceFile, instrumented: Instrumented): Receiver;
  /** Takes a module that has run unedited. `exports` is the slot that holds them. */
  patch(source: SourceFile, table: FunctionTable, exports: Slot, advice?: string): void;
  /** Does the same for a file that was edited for other rules than those to come. Tells whether it is such a file. */
  patchEdited(path: string, exports: Slot): boolean;
  /** Tells the rules that have `onObstacle` that a file within their reach cannot be edited. */
  noteFailure(source: SourceFile, cause: string): void;
  /** What may be exported under a name. */
  exportsNamed(name: string): Exported[];
  readonly frameAt: FrameFinder;
  /** Says now what could not be woven in files that are still loading. */
  report(): void;
  /** All that have been matched, selected or not. */
  methods(): SourceMethod[];
  /**
   * The methods that have a shell in a known slot, less those whose older copies have been reported. `selectedBy`
   * narrows that to some required rules.
   */
  woven(selectedBy?: readonly Rule[]): Signature[];
  /** Lets go of all that these files have made, since the test file that they were loaded for has ended. */
  forget(paths: ReadonlySet<string>): void;
  /** After the last `apply`: a shell that someone still holds then keeps no other shell alive. */
  release(): void;
}

export function createWeaver({ placeOf, texts, isDebugging, uneditedAdvice }: WeaverOptions): Weaver {
  const files = new Set<WovenFile>();
  /** By its path, the last text of each file that has loaded. */
  const newest = new Map<string, WovenFile>();
  const receivers: Receiver[] = [];
  const findClass = classFinderIn(texts);
  const program = createProgram(placeOf);
  const skippedSource = memoize(({ file, text }: LoadedText) => placeOf(file) && createSourceFile(file, text, placeOf));
  const bundles = lazy((): Bundles.Bundles =>
    (require('./bundles.js') as typeof Bundles).createBundles(weaving, placeOf, (path) => newest.get(path)),
  );
  const types = createLiveTypes(
    program,
    (name, text) => {
      const loaded = findClass(name, text);
      return loaded && (newest.get(loaded.file)?.source ?? skippedSource(loaded));
    },
    (name, text) => bundles().classOf(name, text),
  );
  let rulesFor: Weaving['rulesFor'] = () => [];
  const beans = createBeans(files);
  const moduleExports = createModuleExports();
  const weaving: Weaving = {
    program,
    types,
    environment: { ...types, framesOf },
    obstacles: createObstacles(uneditedAdvice),
    patches: new WeakMap(),
    methodShells: new WeakSet(),
    isDebugging,
    rulesFor: (source) => rulesFor(source),
  };
  const candidates = (): ReturnType<typeof candidatesOf> => [...files].flatMap(candidatesOf);

  function add(file: WovenFile): void {
    const older = newest.get(file.source.file);
    if (older && older.source.text !== file.source.text) safely(older, () => releaseValues(older));
    files.add(file);
    newest.set(file.source.file, file);
  }

  /** A file that has changed and is loaded again must not keep what its older text has made. */
  function releaseValues(file: WovenFile): void {
    for (const candidate of candidatesOf(file)) candidate.releasePatch();
    for (const { name } of file.table.classes) types.release(program.typeIn(file.source, name));
    beans.release(file);
    moduleExports.release(file.source);
    releaseDecoratorCalls(file.source);
  }

  return {
    values: types,
    frameAt(path, line, column) {
      const file = newest.get(path);
      return bundles().frameAt(path, line, column) ?? (file && frameIn(file, line, column));
    },
    methods: () => candidates().map(({ method }) => method),
    woven: (selectedBy) =>
      candidates()
        .filter(
          ({ obstacleHandlers }) => !selectedBy || obstacleHandlers?.rules.some((rule) => selectedBy.includes(rule)),
        )
        .flatMap((one) => (one.patch?.isOn && !weaving.obstacles.has(one, 'copied') ? one.signature : [])),
    exportsNamed: moduleExports.named,
    noteFailure(source, cause) {
      for (const rule of rulesFor(source))
        rule.onObstacle?.(`cannot edit ${source.place.path}: ${cause}`, 'mend that, or add the file to "exclude"');
    },
    patchEdited(path, exports) {
      const file: (WovenFile & Partial<EditedFile>) | undefined = newest.get(path);
      if (!file?.ready || file.isLive) return file?.ready !== undefined;
      moduleExports.note(file.source, { exports });
      safely(file, () => patchExports(file, exports));
      return true;
    },
    report() {
      for (const receiver of receivers.splice(0))
        if (!receiver.file.isMatched) safely(receiver.file, () => receiver.match());
      weaving.obstacles.report();
    },
    forget(paths) {
      for (const path of paths) {
        const file: (WovenFile & Partial<EditedFile>) | undefined = newest.get(path);
        if (!file) continue;
        safely(file, () => releaseValues(file));
        for (const candidate of candidatesOf(file)) candidate.olderPatches = undefined;
        for (const row of file.inlines?.keys() ?? []) file.inlines!.set(row, undefined);
        file.loading = undefined;
      }
    },
    release() {
      for (const candidate of candidates()) candidate.patch = undefined;
      files.clear();
      newest.clear();
      weaving.patches = new WeakMap();
    },
    apply(rules, rulesIn = () => rules) {
      const applying = new WeakMap<SourceFile, readonly Rule[]>();
      rulesFor = (source) => {
        const own = applying.get(source) ?? rulesIn(source);
        applying.set(source, own);
        return own;
      };
      const usesBeans = rules.some(({ pointcut }) => clausesOf(pointcut).some(({ kind }) => kind === 'bean'));
      withoutAdvice(() => beans.setWanted(usesBeans));
      for (const file of files) safely(file, () => reweaveFile(file));
      weaving.obstacles.report();
    },
    receive(source, instrumented) {
      const receiver = new Receiver(weaving, source, instrumented, beans, moduleExports);
      receivers.push(receiver);
      add(receiver.file);
      safely(receiver.file, () => findObstaclesEarly(receiver.file));
      return receiver;
    },
    patch(source, table, exports, advice) {
      // Nothing is gained from an ES module that shows no exports, if they have been found before.
      if (read(exports) === undefined && newest.get(source.file)?.source.text === source.text) return;
      const file: WovenFile = { weaving, source, table, advice, ready: undefined, links: [], named: new Map() };
      add(file);
      safely(file, () => {
        patchExports(file, exports);
        beans.noteModule(file, read(exports));
        moduleExports.note(source, { exports, hasLoaded: true });
        reportUnedited(file);
        weaving.obstacles.report();
      });
    },
  };
}

/** Rows are matched at the file's end, and by then it may have called a function that a required entry cannot guard. */
function findObstaclesEarly(file: WovenFile): void {
  if (!file.weaving.rulesFor(file.source).some(({ onObstacle }) => onObstacle)) return;
  for (const [index, { obstacle, form }] of file.table.rows.entries())
    if (obstacle !== undefined && form !== 'handler') linkOf(file, index);
}

/** Matches a file again after the rules have changed, and notes what they come too late for. */
function reweaveFile(file: WovenFile): void {
  for (const candidate of candidatesOf(file)) {
    const hadShell = candidate.needsShell || candidate.patch?.shell !== undefined;
    reweave(file, candidate);
    const { needsShell, hasCopies, patch, row } = candidate;
    const isCopied = hasCopies || (patch?.isOn && row.isCopied);
    if (file.ready && needsShell && candidate.takesShell && !hadShell && isCopied) report(file, candidate, 'copied');
    if (needsShell && candidate.ready & Ready.Patched && row.kind === 'function')
      report(file, candidate, 'exports-only');
    if (needsShell && candidate.obstacleHandlers) file.weaving.obstacles.recall(file.source, candidate);
  }
  if (file.ready) matchRows(file);
  else reportUnedited(file);
}
