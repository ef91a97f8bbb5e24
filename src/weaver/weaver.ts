import type { Signature } from '../advice/aspect.js';
import { framesOf } from '../advice/flows.js';
import { withoutAdvice } from '../advice/guard.js';
import { clausesOf } from '../pointcut/clauses.js';
import type { Method, Values } from '../pointcut/model.js';
import type { Edit } from '../source/edits.js';
import type { PlaceOf } from '../source/places.js';
import { createSourceFile, type SourceFile } from '../source/source-file.js';
import type { Survey } from '../source/survey/survey.js';
import { memoize } from '../system/memo.js';
import { createBeans } from './beans.js';
import { classFinderIn, type LoadedText } from './class-index.js';
import { createLiveTypes } from './live-types.js';
import type { LoadedTexts } from './loaded-texts.js';
import { createReceiver, type Receiver, reweaveModule, weaveLoaded } from './loading.js';
import type { Loom, Module } from './module.js';
import { createObstacles } from './obstacles.js';
import { createProgram } from './program.js';
import type { Rule } from './rule.js';
import type { Slot } from './slot.js';
import { hideEdits } from './source-text.js';

export interface WeaverOptions {
  readonly placeOf: PlaceOf;
  /** Of every file, so that its classes can be named when they turn up as values. */
  readonly texts: LoadedTexts;
  readonly isDebugging: boolean;
  /** What to do about a file that was loaded without the exposing edit. */
  unexposedAdvice(source: SourceFile): string;
}

export interface Weaver {
  readonly values: Values;
  /** Replaces all rules, on what is loaded and what is to come. `rulesIn` narrows them down for one file. */
  apply(rules: readonly Rule[], rulesIn?: (source: SourceFile) => readonly Rule[]): void;
  /** Takes a file that is about to run with these edits. */
  expose(fileId: number, source: SourceFile, survey: Survey, edits: readonly Edit[]): Receiver;
  /** Takes a module that has run unedited. `exports` is the slot that holds them. */
  adopt(source: SourceFile, survey: Survey, exports: Slot): void;
  /** Says now what could not be woven in files that are still loading. */
  report(): void;
  /** All that were found, selected or not. */
  methods(): { readonly method: Method; readonly source: SourceFile }[];
  /** The methods whose wrapper is in place, leaving out fields. */
  woven(): Signature[];
  /** After the last `apply`: a wrapper that someone still holds then keeps no other wrapper alive. */
  release(): void;
}

export function createWeaver({ placeOf, texts, isDebugging, unexposedAdvice }: WeaverOptions): Weaver {
  const modules = new Map<string, Module>();
  const findClass = classFinderIn(texts);
  const program = createProgram(placeOf);
  const skippedSource = memoize(({ file, text }: LoadedText) => placeOf(file) && createSourceFile(file, text, placeOf));
  const types = createLiveTypes(program, (name, text) => {
    const loaded = findClass(name, text);
    return loaded && (modules.get(loaded.file)?.source ?? skippedSource(loaded));
  });
  let rulesFor: Loom['rulesFor'] = () => [];
  const beans = createBeans(modules);
  const loom: Loom = {
    program,
    types,
    environment: { ...types, framesOf },
    obstacles: createObstacles(unexposedAdvice),
    patches: new WeakMap(),
    isDebugging,
    rulesFor: (source) => rulesFor(source),
  };

  function open(source: SourceFile, survey: Survey, isExposed: boolean): Module {
    const module = { loom, source, survey, isExposed, candidates: new Map() };
    modules.set(source.file, module);
    return module;
  }

  return {
    values: types,
    methods: () =>
      [...modules.values()].flatMap(({ source, candidates }) =>
        [...candidates.values()].map(({ method }) => ({ method, source })),
      ),
    report: loom.obstacles.report,
    woven: () =>
      [...modules.values()].flatMap(({ candidates }) =>
        [...candidates.values()].filter(({ patch }) => patch?.isOn).map((one) => one.signature()),
      ),
    release() {
      for (const { candidates } of modules.values()) for (const one of candidates.values()) one.patch = undefined;
      modules.clear();
      loom.patches = new WeakMap();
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
      for (const module of modules.values()) reweaveModule(module);
      loom.obstacles.report();
    },
    expose(fileId, source, survey, edits) {
      hideEdits(fileId, { text: source.text, edits });
      return createReceiver(open(source, survey, true), beans);
    },
    adopt: (source, survey, exports) => weaveLoaded(open(source, survey, false), beans, exports),
  };
}
