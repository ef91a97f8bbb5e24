// What the weaver does with a module while it loads, and once it has.
import { withoutAdvice } from '../advice/guard.js';
import type { Site } from '../source/survey/survey.js';
import { causeOf, sayOnce } from '../system/messages.js';
import type { Beans } from './beans.js';
import { handOver, handOverMember, type Shown } from './hand-over.js';
import { candidateOf, type Module, reweave, reweaveTypes } from './module.js';
import { read, type Slot } from './slot.js';
import { reportUnexposed, walkExports } from './unexposed.js';
import { createWalk } from './walk.js';

/** What an exposed file calls, with the number of the site that it has reached. */
export type Receiver = (site: number, first: unknown, second: unknown) => unknown;

/** A fault of Heddle's must not reach the app, nor pass in silence. */
function safely({ source }: Module, work: () => unknown, fallback?: unknown): unknown {
  try {
    return withoutAdvice(work);
  } catch (error) {
    sayOnce(`cannot weave all of ${source.place.path}: ${causeOf(error)}`, 'please report this as a fault of Heddle');
    return fallback;
  }
}

export function createReceiver(module: Module, beans: Beans): Receiver {
  const shown: Shown = new Map();
  let hasEnded = false;
  const take = (site: Site, first: unknown, second: unknown): unknown => {
    const value = handOver(module, site, first, second, shown);
    beans.noteSite(module, site, first);
    return value;
  };
  const end = (exports: unknown, isScript: boolean): void => {
    for (const look of shown.values()) look();
    if (isScript) createWalk(module, { isLate: true }).value(exports, []);
    const names = typesLinkedLate(module, [...shown.keys()]);
    reweaveTypes(module, new Set(names.map((name) => module.loom.program.typeIn(module.source, name))));
    shown.clear();
    close(module, beans, exports);
  };
  return (number, first, second) => {
    const site = module.survey.sites[number]!;
    if (site.kind === 'field' || site.kind === 'private') return handOverMember(module, site, first, second);
    if (site.kind !== 'end') return safely(module, () => take(site, first, second), first);
    if (hasEnded) return undefined;
    hasEnded = true;
    return safely(module, () => end(read({ get: first } as Slot), !site.exported));
  };
}

/** Those that may have been given their superclass after their methods were matched. */
function typesLinkedLate({ source }: Module, sites: readonly Site[]): string[] {
  const linksClasses = /setPrototypeOf|inherits|__proto__/.test(source.text);
  return sites.flatMap((site) => site.constructs ?? (site.kind === 'class' && linksClasses ? site.path.slice(-1) : []));
}

/** For a module that has run unedited. `exports` is the slot that holds them. */
export function weaveLoaded(module: Module, beans: Beans, exports: Slot): void {
  safely(module, () => {
    walkExports(module, exports);
    close(module, beans, read(exports));
  });
}

/** Matches a module again after the rules have changed, and notes what they come too late for. */
export function reweaveModule(module: Module): void {
  safely(module, () => {
    for (const candidate of module.candidates.values()) {
      const wasWrapped = candidate.isSelected || candidate.patch?.wrapper !== undefined;
      reweave(module, candidate);
      const { definition, patch, isSelected } = candidate;
      if (!isSelected || wasWrapped || !module.isExposed || !definition) continue;
      const isField = !patch && !definition.obstacle && !definition.name.startsWith('#');
      if (isField || (patch?.isOn && definition.copied)) module.loom.obstacles.add(module.source, candidate, 'copied');
    }
    noteMissing(module);
  });
}

function close(module: Module, beans: Beans, exports: unknown): void {
  beans.noteModule(module, exports);
  noteMissing(module);
  module.loom.obstacles.report();
}

function noteMissing(module: Module): void {
  if (!module.isExposed) return reportUnexposed(module);
  for (const definition of module.survey.definitions) {
    const candidate = definition.obstacle === 'nested-class' ? candidateOf(module, definition) : undefined;
    if (candidate?.isSelected && !candidate.patch) module.loom.obstacles.add(module.source, candidate, 'nested-class');
  }
}
