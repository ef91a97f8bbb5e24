// What the modules that the weaver has seen export, for `inject`.
import type { Site } from '../instrument/sites.js';
import { exportedValues } from '../patch/exports.js';
import { read, type Slot } from '../patch/slot.js';
import type { SourceFile } from '../source/source-file.js';
import { isObject } from '../system/intrinsics.js';

/** An export, which may be assigned later or again. */
export interface Exported {
  readonly source: SourceFile;
  get(): unknown;
}

export interface ModuleExports {
  /** For a file that is still loading. */
  noteValue(source: SourceFile, site: Site & { kind: 'value' }, end: Site & { kind: 'end' }, value: unknown): void;
  noteModule(source: SourceFile, exports: Slot, byDefault?: Slot): void;
  release(source: SourceFile): void;
  /** The exports of this name, and the default exports whose module or variable has it. */
  named(name: string): Exported[];
}

interface Noted {
  readonly source: SourceFile;
  /** What it has shown while it loaded. */
  readonly early: Map<string, unknown>;
  exports?: Slot;
  byDefault?: Slot | undefined;
}

const DEFAULT_VARIABLE =
  /(?:\bexport\s+default\s|(?:\bmodule\.exports|\bexports\.default|_default)\s*=)\s*([\w$]+)\s*(?:;|$)|([\w$]+) as default\b/gm;

export function createModuleExports(): ModuleExports {
  const modules = new Map<string, Noted>();

  function notedOf(source: SourceFile): Noted {
    if (modules.get(source.file)?.source !== source) modules.set(source.file, { source, early: new Map() });
    return modules.get(source.file)!;
  }

  return {
    noteValue(source, { path, isExported }, end, value) {
      if (path.length !== 1 || !isObject(value)) return;
      const names = end.exported?.flatMap(([name, variable]) => (variable === path[0] ? name : [])) ?? [];
      for (const name of isExported || path[0] === 'default' ? path : names) notedOf(source).early.set(name, value);
    },
    noteModule: (source, exports, byDefault) => void Object.assign(notedOf(source), { exports, byDefault }),
    release: (source) => void (modules.get(source.file)?.source === source && modules.delete(source.file)),
    named: (name) =>
      [...modules.values()].flatMap((noted) => {
        const { source } = noted;
        const isDefault = source.place.moduleName === name || isDefaultVariable(name, source.text);
        if (!isDefault && !source.text.includes(name)) return [];
        return { source, get: () => exportOf(noted, name, isDefault) };
      }),
  };
}

function isDefaultVariable(name: string, text: string): boolean {
  return text.includes(name) && [...text.matchAll(DEFAULT_VARIABLE)].some((match) => match.includes(name));
}

function exportOf({ source, early, exports, byDefault }: Noted, name: string, isDefault: boolean): unknown {
  const script = require.cache[source.file];
  const all: unknown = exports ? read(exports) : script?.exports;
  const values = new Map([...early, ...exportedValues(all)]);
  if (values.has(name) || !isDefault) return values.get(name);
  const isWhole = script !== undefined && !values.has('__esModule') && !/^\s*export\s/m.test(source.text);
  return values.get('default') ?? (byDefault && read(byDefault)) ?? (isWhole && script.loaded ? all : undefined);
}
