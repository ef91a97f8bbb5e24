// `bean()` also goes by subclasses and exported instances, which show only after a method was first matched.
import { beanNameOf } from '../pointcut/call-designators.js';
import type { Type } from '../pointcut/model.js';
import { lineageOf } from '../pointcut/type-pattern.js';
import type { Site } from '../source/survey/survey.js';
import { isObject, isProxy, ownKeys, ownValue } from '../system/intrinsics.js';
import type { Candidate } from './candidate.js';
import { exportedValues } from './exports.js';
import { type Loom, type Module, reweaveTypes } from './module.js';
import type { OwnType } from './program.js';

export interface Beans {
  /** Names are noted only while a rule asks for them, and otherwise kept for when one does. */
  setWanted(isWanted: boolean): void;
  /** A file may call its own beans before it has finished loading. */
  noteSite(module: Module, site: Site, value: unknown): void;
  noteModule(module: Module, exports: unknown): void;
}

export function createBeans(modules: ReadonlyMap<string, Module>): Beans {
  const unnoted = new WeakMap<Module, () => void>();
  let isWanted = false;

  function note({ loom, source }: Module, exports: unknown, classNames: readonly string[]): void {
    const renamed = noteNames(
      loom,
      exports,
      classNames.map((name) => loom.program.typeIn(source, name)),
    );
    if (renamed.size > 0) for (const module of modules.values()) reweaveTypes(module, renamed);
  }

  return {
    setWanted(wanted) {
      isWanted = wanted;
      for (const module of wanted ? modules.values() : []) {
        unnoted.get(module)?.();
        unnoted.delete(module);
      }
    },
    noteSite(module, site, value) {
      if (!isWanted || site.path.length !== 1) return;
      if (site.kind === 'class') note(module, undefined, site.path);
      if (site.kind !== 'value') return;
      const end = module.survey.sites.at(-1);
      const exported =
        end?.kind === 'end' ? end.exported?.filter(([, variable]) => variable === site.path[0]) : undefined;
      const names =
        exported?.map(([name]) => name) ?? (site.root === 'exports' || site.root === 'module' ? site.path : []);
      note(module, Object.fromEntries(names.map((name) => [name, value])), []);
    },
    noteModule(module, exports) {
      const noteAll = (): void =>
        note(
          module,
          exports,
          module.survey.classes.map(({ name }) => name),
        );
      if (isWanted) noteAll();
      else unnoted.set(module, noteAll);
    },
  };
}

/** Gives the types that gained a name. */
function noteNames(loom: Loom, exports: unknown, classes: Iterable<Type>): Set<Type> {
  const renamed = new Set<Type>();
  const note = (type: Type, name: string): void => {
    for (const ancestor of lineageOf(type)) {
      const names = (ancestor as Partial<OwnType>).beanNames;
      if (!names || names.has(name)) continue;
      names.add(name);
      renamed.add(ancestor);
    }
  };
  for (const type of classes) note(type, beanNameOf(type.name));
  for (const [name, value] of exportedValues(exports)) {
    if (typeof value !== 'object' || !isObject(value) || isProxy(value) || Array.isArray(value)) continue;
    loom.types.noteExport(value, name);
    note(loom.types.typeOf(value)!, name);
    for (const key of ownKeys(value)) {
      const member = ownValue(value, key);
      const { method } = ((isObject(member) && loom.patches.get(member)?.link) || {}) as Partial<Candidate>;
      if (method?.kind === 'object') note(method.declaringType, name);
    }
  }
  return renamed;
}
