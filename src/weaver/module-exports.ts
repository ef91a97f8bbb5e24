// What the modules that the weaver has seen export, for `inject`.
import util = require('node:util');
import { exportedValues } from '../patch/exports.js';
import { read, type Slot } from '../patch/slot.js';
import { simpleNameOf } from '../pointcut/model.js';
import type { Place } from '../source/places.js';
import type { SourceFile } from '../source/source-file.js';

/** An export, which may be assigned later or again. */
export interface Exported {
  readonly source: SourceFile;
  get(): unknown;
}

/** The ways in which a module's exports can be read. */
export interface KnownExports {
  /** CommonJS's `module.exports`, or the namespace of an ES module that has run unedited. */
  exports?: Slot;
  /** Of an edited ES module: by each name, the function that reads its variable. */
  variables?: Readonly<Record<string, () => unknown>>;
  /** The value of `export default expression`. */
  byDefault?: unknown;
  hasLoaded?: boolean;
}

export interface ModuleExports {
  note(source: SourceFile, known: KnownExports): void;
  release(source: SourceFile): void;
  /** The exports of this name, and the default exports whose module or variable has it. */
  named(name: string): Exported[];
}

const DEFAULT_VARIABLE =
  /(?:\bexport\s+default\s|(?:\bmodule\.exports|\bexports\.default|_default)\s*=)\s*([\w$]+)\s*(?:;|$)|([\w$]+) as default\b/gm;

export function createModuleExports(): ModuleExports {
  const modules = new Map<SourceFile, KnownExports>();
  return {
    note: (source, known) => void modules.set(source, Object.assign(modules.get(source) ?? {}, known)),
    release: (source) => void modules.delete(source),
    named: (name) =>
      [...modules].flatMap(([source, known]) => {
        const isDefault =
          [source.place.moduleName, importedNameOf(source.place)].includes(name) ||
          isDefaultVariable(name, source.text);
        if (!isDefault && !source.text.includes(name)) return [];
        return { source, get: () => exportOf(known, name) ?? (isDefault ? defaultOf(known) : undefined) };
      }),
  };
}

/** `db` for `db.js`, and also for `db/index.js`. */
export function importedNameOf({ packageName, moduleName }: Place): string {
  return moduleName === 'index' && packageName !== '' ? simpleNameOf(packageName) : moduleName;
}

function isDefaultVariable(name: string, text: string): boolean {
  return text.includes(name) && [...text.matchAll(DEFAULT_VARIABLE)].some((match) => match.includes(name));
}

function exportOf({ exports, variables = {} }: KnownExports, name: string): unknown {
  if (Object.hasOwn(variables, name)) return read({ get: variables[name] } as Slot);
  return exports && exportedValues(read(exports)).find(([key]) => key === name)?.[1];
}

function defaultOf(known: KnownExports): unknown {
  const whole = known.exports && known.hasLoaded ? read(known.exports) : undefined;
  const isScript = !util.types.isModuleNamespaceObject(whole) && !exportOf(known, '__esModule');
  return exportOf(known, 'default') ?? known.byDefault ?? (isScript ? whole : undefined);
}
