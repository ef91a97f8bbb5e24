import type { Signature } from '../advice/aspect.js';
import { framesOf } from '../advice/flows.js';
import { withoutAdvice } from '../advice/guard.js';
import { clausesOf } from '../pointcut/clauses.js';
import type { Method, Type, Values } from '../pointcut/model.js';
import type { Edit } from '../source/edits.js';
import type { PlaceOf } from '../source/places.js';
import { createSourceFile, type SourceFile } from '../source/source-file.js';
import type { Survey } from '../source/survey/survey.js';
import { memoize } from '../system/memo.js';
import { causeOf, sayOnce } from '../system/messages.js';
import { noteBeans } from './beans.js';
import { createClassIndex, type LoadedText } from './class-index.js';
import { handOver, handOverMember, type Shown } from './hand-over.js';
import { createLiveTypes } from './live-types.js';
import { candidateOf, type Loom, type Module, reweave } from './module.js';
import { createObstacles } from './obstacles.js';
import { createProgram } from './program.js';
import type { Rule } from './rule.js';
import { read, type Slot } from './slot.js';
import { hideEdits } from './source-text.js';
import { reportUnexposed, walkExports } from './unexposed.js';
import { createWalk } from './walk.js';

export interface WeaverOptions {
  readonly placeOf: PlaceOf;
  readonly isDebugging: boolean;
  /** What to do about a file that was loaded without the exposing edit. */
  unexposedAdvice(source: SourceFile): string;
}

/** What an exposed file calls, with the number of the site that it has reached. */
export type Receiver = (site: number, first: unknown, second: unknown) => unknown;

export interface Weaver {
  readonly values: Values;
  /** Replaces all rules, on what is loaded and what is to come. Each is matched in the files that `appliesIn` accepts. */
  apply(rules: readonly Rule[], appliesIn: (source: SourceFile, rule: Rule) => boolean): void;
  /** Told of every file, so that its classes can be named when they turn up as values. */
  noteText(loaded: LoadedText): void;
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

export function createWeaver({ placeOf, isDebugging, unexposedAdvice }: WeaverOptions): Weaver {
  const modules = new Map<string, Module>();
  const index = createClassIndex();
  const program = createProgram(placeOf);
  const skippedSource = memoize(({ file, text }: LoadedText) => {
    const place = placeOf(file);
    return place && createSourceFile(file, text, place, placeOf);
  });
  const types = createLiveTypes(program, (name, text) => {
    const loaded = index.find(name, text);
    return loaded && (modules.get(loaded.file)?.source ?? skippedSource(loaded));
  });
  let rulesFor: Loom['rulesFor'] = () => [];
  /** Modules whose beans are yet to be noted, since no rule has asked. */
  const unnamed: (() => void)[] = [];
  let usesBeans = false;
  const loom: Loom = {
    program,
    types,
    environment: { ...types, framesOf },
    obstacles: createObstacles(unexposedAdvice),
    patches: new WeakMap(),
    isDebugging,
    rulesFor: (source) => rulesFor(source),
  };

  /** A fault of Heddle's must not reach the app, nor pass in silence. */
  function safely<Result>({ source }: Module, fallback: Result, work: () => Result): Result {
    try {
      return withoutAdvice(work);
    } catch (error) {
      sayOnce(`cannot weave all of ${source.place.path}: ${causeOf(error)}`, 'please report this as a fault of Heddle');
      return fallback;
    }
  }

  function open(source: SourceFile, survey: Survey, isExposed: boolean): Module {
    const module = { loom, source, survey, isExposed, candidates: new Map() };
    modules.set(source.file, module);
    return module;
  }

  function reweaveTypes(changed: ReadonlySet<Type>, among: Iterable<Module>): void {
    for (const module of changed.size > 0 ? among : []) {
      for (const one of module.candidates.values()) if (changed.has(one.method.declaringType)) reweave(module, one);
    }
  }

  function close(module: Module, exports: unknown): void {
    const classes = (): Type[] => module.survey.classes.map(({ name }) => program.typeIn(module.source, name));
    const nameBeans = (): void => reweaveTypes(noteBeans(loom, exports, classes()), modules.values());
    if (usesBeans) nameBeans();
    else unnamed.push(nameBeans);
    reportMissing(module);
    loom.obstacles.report();
  }

  function reportMissing(module: Module): void {
    if (!module.isExposed) return reportUnexposed(module);
    for (const definition of module.survey.definitions) {
      const candidate = definition.obstacle === 'nested-class' ? candidateOf(module, definition) : undefined;
      if (candidate?.isSelected && !candidate.patch) loom.obstacles.add(module.source, candidate, 'nested-class');
    }
  }

  function finish(module: Module, shown: Shown, exports: unknown, isScript: boolean): void {
    for (const look of shown.values()) look();
    if (isScript) createWalk(module, { isLate: true }).value(exports, []);
    // A constructor function may be given its superclass after its methods.
    const constructors = [...shown.keys()].flatMap(({ constructs }) => constructs ?? []);
    reweaveTypes(new Set(constructors.map((name) => program.typeIn(module.source, name))), [module]);
    shown.clear();
    close(module, exports);
  }

  return {
    values: types,
    noteText: index.add,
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
      unnamed.length = 0;
      loom.patches = new WeakMap();
    },
    apply(rules, appliesIn) {
      const applying = new WeakMap<SourceFile, readonly Rule[]>();
      rulesFor = (source) => {
        if (!applying.has(source))
          applying.set(
            source,
            rules.filter((rule) => appliesIn(source, rule)),
          );
        return applying.get(source)!;
      };
      usesBeans = rules.some(({ pointcut }) => clausesOf(pointcut).some(({ kind }) => kind === 'bean'));
      if (usesBeans) for (const nameBeans of unnamed.splice(0)) withoutAdvice(nameBeans);
      for (const module of modules.values()) {
        safely(module, undefined, () => {
          for (const candidate of module.candidates.values()) {
            const wasWrapped = candidate.isSelected || candidate.patch?.wrapper !== undefined;
            reweave(module, candidate);
            const { definition, patch, isSelected } = candidate;
            const isCopied =
              module.isExposed &&
              (patch ? definition?.copied : !definition?.obstacle && !definition?.name.startsWith('#'));
            if (isSelected && !wasWrapped && isCopied && (!patch || patch.isOn))
              loom.obstacles.add(module.source, candidate, 'copied');
          }
          reportMissing(module);
        });
      }
      loom.obstacles.report();
    },
    expose(fileId, source, survey, edits) {
      const module = open(source, survey, true);
      const shown: Shown = new Map();
      let hasEnded = false;
      hideEdits(fileId, { text: source.text, edits });
      return (number, first, second) => {
        const site = survey.sites[number]!;
        if (site.kind === 'field' || site.kind === 'private') return handOverMember(module, site, first, second);
        if (site.kind !== 'end') return safely(module, first, () => handOver(module, site, first, second, shown));
        if (hasEnded) return undefined;
        hasEnded = true;
        return safely(module, undefined, () => finish(module, shown, read({ get: first } as Slot), !site.exported));
      };
    },
    adopt(source, survey, exports) {
      const module = open(source, survey, false);
      safely(module, undefined, () => {
        walkExports(module, exports);
        close(module, read(exports));
      });
    },
  };
}
