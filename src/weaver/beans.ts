// `bean()` also goes by subclasses and exported instances, which show only after a method was first matched.
import type { Site } from '../instrument/sites.js';
import { exportedValues } from '../patch/exports.js';
import { beanNameOf } from '../pointcut/call-designators.js';
import type { Type } from '../pointcut/model.js';
import { lineageOf } from '../pointcut/type-pattern.js';
import { isObject, isProxy, ownKeys, ownValue } from '../system/intrinsics.js';
import type { OwnType } from './program.js';
import { reweaveTypes, type Weaving, type WovenFile } from './woven-file.js';

export interface Beans {
  /** Names are noted only while a rule asks for them, and otherwise kept for when one does. */
  setWanted(isWanted: boolean): void;
  // A file may call its own beans before it has finished loading.
  noteClass(file: WovenFile, name: string): void;
  noteValue(file: WovenFile, site: Site & { kind: 'value' }, end: Site & { kind: 'end' }, value: unknown): void;
  noteModule(file: WovenFile, exports: unknown): void;
  /** Lets go of a module's exports. */
  release(file: WovenFile): void;
}

export function createBeans(files: ReadonlySet<WovenFile>): Beans {
  const unnoted = new WeakMap<WovenFile, () => void>();
  let isWanted = false;

  function note({ weaving, source }: WovenFile, exports: unknown, classNames: readonly string[]): void {
    const classes = classNames.map((name) => weaving.program.typeIn(source, name));
    const renamed = noteNames(weaving, exports, classes);
    if (renamed.size > 0) for (const file of files) reweaveTypes(file, renamed);
  }

  return {
    setWanted(wanted) {
      isWanted = wanted;
      for (const file of wanted ? files : []) {
        unnoted.get(file)?.();
        unnoted.delete(file);
      }
    },
    release: (file) => void unnoted.delete(file),
    noteClass: (file, name) => void (isWanted && note(file, undefined, [name])),
    noteValue(file, { path, isExported }, end, value) {
      if (!isWanted || path.length !== 1) return;
      const exported = end.exported?.filter(([, variable]) => variable === path[0]).map(([name]) => name);
      note(file, Object.fromEntries((exported ?? (isExported ? path : [])).map((name) => [name, value])), []);
    },
    noteModule(file, exports) {
      const noteAll = (): void =>
        note(
          file,
          exports,
          file.table.classes.map(({ name }) => name),
        );
      if (isWanted) noteAll();
      else unnoted.set(file, noteAll);
    },
  };
}

/** Gives the types that gained a name. */
function noteNames(weaving: Weaving, exports: unknown, classes: Iterable<Type>): Set<Type> {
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
    weaving.types.noteExport(value, name);
    note(weaving.types.typeOf(value)!, name);
    for (const key of ownKeys(value)) {
      const member = ownValue(value, key);
      const method = isObject(member) ? weaving.patches.get(member)?.candidate.method : undefined;
      if (method?.kind === 'object') note(method.declaringType, name);
    }
  }
  return renamed;
}
