// Where npm packages keep their entries and their types.
import path = require('node:path');
import { memoize } from '../../system/memo.js';
import { pnpPackagesFrom } from '../../system/plug-n-play.js';
import { attempt } from '../attempt.js';
import { isFile, readSource } from '../files.js';

export interface Package {
  readonly dir: string;
  readonly manifest: Readonly<Record<string, unknown>>;
}

export interface Packages {
  /** The package whose folder holds this one. */
  around(dir: string): Package | undefined;
  /** The package of that name that an import from `dir` finds, and then its `@types`. */
  installed(name: string, dir: string): Package[];
  /** The `.d.ts` that describes a JavaScript file. */
  typingsOf(file: string): string | undefined;
  /** The JavaScript file that a `.d.ts` describes. */
  scriptOf(typings: string): string | undefined;
}

const TYPE_CONDITIONS = ['types', 'node', 'import', 'require', 'default'];

export function packageAt(dir: string): Package | undefined {
  const manifest: unknown = attempt(() => JSON.parse(readSource(path.join(dir, 'package.json')) ?? ''));
  return isRecord(manifest) ? { dir, manifest } : undefined;
}

export function createPackages(): Packages {
  const at = memoize(packageAt);

  const around: Packages['around'] = memoize((dir) => {
    const own = at(dir);
    // A build folder may have a manifest that only sets `type`.
    if (own && Object.keys(own.manifest).some((key) => key !== 'type' && key !== 'sideEffects')) return own;
    return dir === path.dirname(dir) ? undefined : around(path.dirname(dir));
  });

  const find = (name: string, dir: string): Package | undefined => {
    const folder = pnpPackagesFrom(dir)?.get(name) ?? path.join(dir, 'node_modules', name);
    const found =
      at(folder) ??
      (['js', 'd.ts'].some((end) => isFile(path.join(folder, `index.${end}`))) && { dir: folder, manifest: {} });
    return found || (dir === path.dirname(dir) ? undefined : find(name, path.dirname(dir)));
  };

  const mirrorsOf = memoize((owner: Package | undefined) => (owner ? mirrorsIn(owner) : []));

  /** A file's own place, and its places in the other tree of each mirror. */
  const twinsOf = (file: string, from: keyof Mirror, to: keyof Mirror): string[] => [
    file,
    ...mirrorsOf(around(path.dirname(file)))
      .filter((mirror) => file.startsWith(mirror[from] + path.sep))
      .map((mirror) => mirror[to] + file.slice(mirror[from].length)),
  ];

  return {
    around,
    installed: (name, dir) =>
      [name, `@types/${name.replace(/^@(.*)\//, '$1__')}`].flatMap((one) => find(one, dir) ?? []),
    typingsOf: (file) =>
      twinsOf(file, 'scripts', 'types')
        .flatMap((twin) => ['.d.$1ts', '.d.ts'].map((end) => twin.replace(/\.([cm]?)jsx?$/, end)))
        .find((twin) => /\.d\.[cm]?ts$/.test(twin) && isFile(twin)),
    scriptOf: (typings) =>
      twinsOf(typings, 'types', 'scripts')
        .flatMap((twin) => ['.$1js', '.cjs', '.mjs'].map((end) => twin.replace(/\.d\.([cm]?)ts$/, end)))
        .find(isFile),
  };
}

/** Two folders of a package that hold the same tree, one as `.d.ts` files and one as JavaScript. */
interface Mirror {
  readonly types: string;
  readonly scripts: string;
}

function mirrorsIn(owner: Package): Mirror[] {
  const entries = entriesOf(owner, '.');
  const folders = (kind: RegExp): string[] => [...new Set(entries.filter((one) => kind.test(one)).map(path.dirname))];
  const scriptFolders = folders(/(?<!ts)$/);
  return folders(/\.d\.[cm]?ts$/).flatMap((types) => scriptFolders.map((scripts) => ({ types, scripts })));
}

/** The paths that `.`, `./sub` or `#internal` may mean in a package, best first. They may lack their ending. */
export function entriesOf({ dir, manifest }: Package, subpath: string): string[] {
  const { types, typings, main } = manifest;
  const mapped = mappedPathsOf(manifest, subpath, TYPE_CONDITIONS);
  const entries = subpath === '.' ? [types, typings, ...mapped, main ?? 'index'] : [...mapped, subpath];
  return entries.filter((entry) => typeof entry === 'string').map((entry) => path.resolve(dir, entry));
}

/** The paths that a manifest's `exports` or `imports` give for a subpath, in the order of the conditions. */
export function mappedPathsOf(
  { exports, imports }: Package['manifest'],
  subpath: string,
  conditions: readonly string[],
): string[] {
  const isTable = isRecord(exports) && Object.keys(exports).some((key) => key.startsWith('.'));
  const table = subpath.startsWith('#') ? imports : isTable ? exports : { '.': exports };
  if (!isRecord(table)) return [];
  if (Object.hasOwn(table, subpath)) return targetsOf(table[subpath], conditions);
  const patterns = Object.keys(table).filter((key) => key.includes('*'));
  for (const pattern of patterns.sort((a, b) => b.indexOf('*') - a.indexOf('*') || b.length - a.length)) {
    const [head = '', tail = ''] = pattern.split('*');
    if (!subpath.startsWith(head) || !subpath.endsWith(tail)) continue;
    const middle = subpath.slice(head.length, subpath.length - tail.length);
    return targetsOf(table[pattern], conditions).map((target) => target.split('*').join(middle));
  }
  return [];
}

function targetsOf(target: unknown, conditions: readonly string[]): string[] {
  if (typeof target === 'string') return [target];
  if (Array.isArray(target)) return target.flatMap((one) => targetsOf(one, conditions));
  return isRecord(target) ? conditions.flatMap((one) => targetsOf(target[one], conditions)) : [];
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}
