// Hands the weaver modules that have run without an edit.
import type { Slot } from '../patch/slot.js';
import { EMPTY_TABLE, type FunctionTable } from '../source/functions/table.js';
import { packageNameOf } from '../source/places.js';
import { createSourceFile } from '../source/source-file.js';
import { withoutAdvice } from '../system/guard.js';
import { readText } from '../system/intrinsics.js';
import { isOwnFile } from '../system/own-files.js';
import type { LoadedTexts } from '../weaver/loaded-texts.js';
import type { Weaver } from '../weaver/weaver.js';
import { tableOf } from './prepare.js';
import type { Reach } from './reach.js';

export interface Adoption {
  /** The files that had loaded before the agent could see them. */
  readonly earlier: ReadonlySet<string>;
  /** Notes a file that runs edited, and so needs none of this. */
  skip(file: string): void;
  /** For a file that has just run, since it could not be edited. */
  adopt(file: string, text: string, module: object): void;
  /** The modules of an earlier preload, those that Heddle needed first, and those that a reload brings into scope. */
  adoptRequired(): void;
  /** An ES module that has run unedited shows nothing, so all that is selected in it is reported. */
  reportImported(): void;
}

export function createAdoption(weaver: Weaver, texts: LoadedTexts, reach: () => Reach): Adoption {
  const taken = new Set<string>();
  const earlier = new Set<string>();

  function adopt(file: string, text: string, module: object, advice?: string): void {
    if (withoutAdvice(() => adoptFile(weaver, reach(), file, text, { holder: module, key: 'exports' }, advice)))
      taken.add(file);
  }

  function textOf(file: string): string {
    if (!texts.all.has(file)) {
      earlier.add(file);
      texts.add(file, readText(file) ?? '');
    }
    return texts.all.get(file)!;
  }

  return {
    earlier,
    skip: (file) => void taken.add(file),
    adopt: (file, text, module) =>
      adopt(file, text, module, 'mend what keeps Heddle from editing the file, or select the callers instead'),
    adoptRequired() {
      for (const [file, module] of Object.entries(require.cache)) {
        if (!module?.loaded || taken.has(file) || isOwnFile(file) || /\.(json|node)$/.test(file)) continue;
        const bare = reach().sourceOf(file, '');
        const isInScope = bare && reach().exclusionOf(bare)?.rule !== 'dependencies';
        if (isInScope && textOf(file) !== '') adopt(file, textOf(file), module);
      }
    },
    reportImported() {
      for (const [file, text] of texts.all)
        if (!taken.has(file) && !earlier.has(file) && !require.cache[file]) adopt(file, text, {});
    },
  };
}

/** Tells whether a pointcut may reach the file. */
export function adoptFile(
  weaver: Weaver,
  reach: Reach,
  file: string,
  text: string,
  exports: Slot,
  advice?: string,
): boolean {
  const source = reach.reached(file, text);
  if (!source) return false;
  let table: FunctionTable;
  try {
    table = tableOf(source);
  } catch {
    // Its functions are then named by where they are found.
    table = EMPTY_TABLE;
  }
  weaver.patch(source, table, exports, advice);
  return true;
}

/** `readFile` of `node:fs` is `node.fs.readFile`, and its class `Stats` is `node.fs.Stats`. */
export function adoptCore(weaver: Weaver, name: string, exports: unknown): void {
  const fullName = packageNameOf(name);
  const place = { path: name, packageName: fullName, moduleName: '', dependency: name };
  weaver.patch(
    createSourceFile(name, '', () => place),
    EMPTY_TABLE,
    { get: () => exports, set: () => {} },
  );
}
