import nodeModule = require('node:module');
import path = require('node:path');
import type * as Tsconfig from 'get-tsconfig';
import { lazy, memoize } from '../../system/memo.js';
import { attempt } from '../attempt.js';
import { isFile, realPathOf } from '../files.js';
import { entriesOf, type Packages } from './packages.js';

const tsconfig = lazy(() => require('get-tsconfig') as typeof Tsconfig);

const PACKAGE = /^((?:@[\w.-]+\/)?\w[\w.-]*)(\/.*)?$/;
const ENDINGS = ['.ts', '.tsx', '.d.ts', '.js', '.jsx', '.mts', '.cts', '.mjs', '.cjs'];

/** `@nestjs/common` for `@nestjs/common/internal`; nothing for a path. */
export function packageIn(specifier: string): string | undefined {
  return PACKAGE.exec(specifier)?.[1];
}

/** Gives the function that finds the real file that an import from a folder means, as TypeScript would. */
export function createResolver(packages: Packages): (specifier: string, dir: string) => string | undefined {
  const pathsIn: (dir: string) => ((specifier: string) => string[]) | undefined = memoize((dir) => {
    if (path.basename(dir) === 'node_modules') return undefined;
    const file = ['tsconfig.json', 'jsconfig.json'].map((name) => path.join(dir, name)).find(isFile);
    if (!file) return dir === path.dirname(dir) ? undefined : pathsIn(path.dirname(dir));
    const { createPathsMatcher, parseTsconfig } = tsconfig();
    return attempt(() => createPathsMatcher({ path: file, config: parseTsconfig(file) }) ?? undefined);
  });

  function* candidates(specifier: string, dir: string): Iterable<string> {
    if (/^\.\.?(\/|$)/.test(specifier) || path.isAbsolute(specifier)) {
      const target = path.resolve(dir, specifier);
      yield /(^|\/)\.{0,2}$/.test(specifier) ? path.join(target, 'index') : target;
      const folder = packages.around(target);
      if (folder?.dir === target) yield* entriesOf(folder, '.');
      return;
    }
    if (nodeModule.isBuiltin(specifier)) return;
    if (!dir.includes(`${path.sep}node_modules${path.sep}`)) yield* pathsIn(dir)?.(specifier) ?? [];
    const own = packages.around(dir);
    if (own && specifier.startsWith('#')) yield* entriesOf(own, specifier);
    const name = packageIn(specifier);
    if (name === undefined) return;
    const self = own?.manifest['name'] === name && own.manifest['exports'] ? [own] : [];
    const entries = [...self, ...packages.installed(name, dir)].flatMap((one) =>
      entriesOf(one, `.${specifier.slice(name.length)}`),
    );
    yield* entries.filter((entry) => /\.[cm]?tsx?$/.test(fileAt(entry) ?? ''));
    yield* entries;
  }

  const inFolder = memoize((dir: string) =>
    memoize((specifier: string) => {
      for (const candidate of candidates(specifier, dir)) {
        const file = fileAt(candidate);
        if (file !== undefined) return realPathOf(file);
      }
      return undefined;
    }),
  );
  return (specifier, dir) => inFolder(dir)(specifier);
}

function fileAt(target: string): string | undefined {
  // A `.d.ts` keeps the `./a.ts` that its source imported, though only the build of that file is beside it.
  const script = /\.([cm]?)[jt]sx?$/.exec(target);
  const typed = script ? [`.${script[1]}ts`, '.tsx', `.d.${script[1]}ts`] : [];
  return [
    ...typed.map((ending) => target.slice(0, script!.index) + ending),
    ...(/\.[cm]?[jt]sx?$/.test(target) ? [target] : []),
    ...ENDINGS.map((ending) => target + ending),
    ...ENDINGS.map((ending) => path.join(target, `index${ending}`)),
  ].find(isFile);
}
