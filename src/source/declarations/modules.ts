// One module per source, however it is reached: as a built file, as its source, or as its `.d.ts`.
import path = require('node:path');
import { lazy, memoize } from '../../system/memo.js';
import { attempt } from '../attempt.js';
import { readSource } from '../files.js';
import { isTypeScript, type Origin, originOf } from '../maps/origin.js';
import { languageOf } from '../parse.js';
import type { Module, Outline, Scope } from './outline/entity.js';
import { outlineOf } from './outline/outline.js';
import { createPackages, type Packages } from './packages.js';
import { createResolver } from './specifiers.js';

export interface Modules {
  /** The module of a file that Node runs. */
  of(file: string, text: () => string, origin: Origin): Module;
  imported(specifier: string, by: Scope): Module | undefined;
}

export function createModules(): Modules {
  const packages = createPackages();
  const resolve = createResolver(packages);
  const bySource = new Map<string, Module>();

  const of: Modules['of'] = (file, text, origin) => {
    const key = origin.hasSource && !origin.isStale() ? origin.sourceFile : `built:${file}`;
    if (!bySource.has(key)) bySource.set(key, createModule(file, text, origin, packages.typingsOf));
    return bySource.get(key)!;
  };

  const at = memoize((found: string): Module => {
    const file = (languageOf(found) === 'dts' && packages.scriptOf(found)) || found;
    const text = (): string => readSource(file) ?? '';
    return of(file, text, originOf(file, isTypeScript(file) ? () => '' : text));
  });

  return {
    of,
    imported(specifier, { file, module }) {
      // Sources that only a map holds have their neighbours beside the built file.
      const found = resolve(specifier, path.dirname(file)) ?? resolve(specifier, path.dirname(module.runFile));
      return found === undefined ? undefined : at(found);
    },
  };
}

function createModule(runFile: string, text: () => string, origin: Origin, typingsOf: Packages['typingsOf']): Module {
  const { sourceFile, hasSource } = origin;
  const read = (file: string, content: string | undefined): Outline | undefined =>
    content === undefined ? undefined : attempt(() => outlineOf(module, file, content));
  const source = lazy(() => (hasSource ? read(sourceFile, origin.sourceText()) : undefined));
  const module: Module = {
    sourceFile,
    runFile,
    code: lazy(() => source() ?? (isTypeScript(runFile) ? undefined : read(runFile, text()))),
    typings: lazy(() => {
      const file = isTypeScript(sourceFile) && source() ? undefined : typingsOf(runFile);
      return file === undefined ? undefined : read(file, readSource(file));
    }),
  };
  return module;
}
