import path = require('node:path');
import { readText, realpathSync } from '../system/intrinsics.js';
import { memoize } from '../system/memo.js';
import { physicalFolder } from '../system/plug-n-play.js';

export const DEFAULT_SOURCE_ROOTS: readonly string[] = ['src', 'dist', 'lib', 'build', 'out'];

/** The part of a configuration that decides names. */
export interface Layout {
  /** A real, absolute path. */
  readonly root: string;
  readonly sourceRoots: readonly string[];
  readonly basePackage: string;
}

/** Where a file stands among the names of a program. */
export interface Place {
  /** The path that globs see: under `root`, or `node_modules/pg/lib/client.js` for a dependency. */
  readonly path: string;
  /** `com.example.service`; empty for the default package. */
  readonly packageName: string;
  /** The simple name of the type that stands for the module itself. */
  readonly moduleName: string;
  /** The npm package that holds the file, unless the file is the app's own. */
  readonly dependency: string | undefined;
}

export type PlaceOf = (file: string) => Place | undefined;

type Folder = Omit<Place, 'moduleName'>;

const NODE_MODULES = /^(?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+)(?:\/(.*))?$/;

export function qualify(packageName: string, name: string): string {
  return packageName === '' || name === '' ? packageName + name : `${packageName}.${name}`;
}

/** The full name of a class or object in a file. The module, and a default export with no name, have the file's. */
export function typeNameOf({ packageName, moduleName }: Place, owner: string | undefined): string {
  return qualify(packageName, owner === undefined || owner === 'default' ? moduleName : owner.normalize());
}

/** `fs` and `node:fs` are both `node:fs`. */
export function coreNameOf(specifier: string): string {
  return specifier.startsWith('node:') ? specifier : `node:${specifier}`;
}

/** `@nestjs/core` is `nestjs.core`, and `node:fs/promises` is `node.fs.promises`. */
export function packageNameOf(specifier: string): string {
  return specifier.replace(/^@/, '').replaceAll('.', '-').replace(/[/:]/g, '.');
}

/**
 * Gives the function that places a real path. A workspace package is linked from outside `node_modules`,
 * so it counts as a dependency where `isListed` accepts its name. Any other file outside `root` has no place.
 */
export function placesIn(layout: Layout, isListed?: (packageName: string) => boolean): PlaceOf {
  const root = portable(layout.root);
  const underRootOf = foldersUnder(root, realFolder);

  const workspaceOf: (dir: string) => { dir: string; name: string } | undefined = memoize((dir) => {
    if (below(realFolder(portable(dir)), root) !== undefined || dir === path.dirname(dir)) return undefined;
    const name = packageNameIn(dir);
    return name === undefined ? workspaceOf(path.dirname(dir)) : { dir, name };
  });

  const folderAt = memoize((loadedDir: string): Folder | undefined => {
    const nativeDir = physicalFolder(loadedDir);
    const dir = portable(nativeDir);
    const underRoot = underRootOf(dir);
    const installed = NODE_MODULES.exec(underRoot ?? dir);
    if (installed) return dependencyFolder(installed[1]!, installed[2] ?? '');
    const workspace = isListed && workspaceOf(nativeDir);
    if (workspace && isListed(workspace.name)) {
      return dependencyFolder(workspace.name, below(portable(workspace.dir), dir) ?? '');
    }
    if (underRoot === undefined) return undefined;
    const packageName = qualify(layout.basePackage, packageOfFolder(underRoot, layout.sourceRoots));
    return { path: underRoot, packageName, dependency: undefined };
  });

  return (file) => {
    const dir = folderOf(file);
    const folder = dir === '' ? undefined : folderAt(dir.slice(0, -1) || path.sep);
    if (!folder) return undefined;
    const written = file.slice(dir.length);
    const name = /[^ -~]/.test(written) ? written.normalize() : written;
    return {
      path: folder.path === '' ? name : `${folder.path}/${name}`,
      packageName: folder.packageName,
      moduleName: moduleNameOf(name),
      dependency: folder.dependency,
    };
  };
}

/**
 * Gives the function that finds a folder's path under `root`, if it is there. `root` is spelled as on the disk, but
 * Node's loader keeps the letter case and the drive that it was given. All paths have `/` as their separator.
 */
export function foldersUnder(root: string, realFolderOf: (dir: string) => string): (dir: string) => string | undefined {
  const underRoot: (dir: string) => string | undefined = memoize((dir) => {
    // The many folders of packages need no look at the disk, unless the app itself is installed as one.
    const isInstalled = NODE_MODULES.test(dir) && !NODE_MODULES.test(root);
    const found = (isInstalled ? undefined : below(root, realFolderOf(dir))) ?? below(root, dir);
    const slash = dir.lastIndexOf('/');
    if (found !== undefined || slash <= 0) return found;
    // A source map may name a folder that is gone.
    const parent = underRoot(dir.slice(0, slash));
    return parent === undefined ? undefined : path.posix.join(parent, dir.slice(slash + 1));
  });
  return underRoot;
}

function realFolder(dir: string): string {
  try {
    // On Windows, `C:` without a slash means the working directory.
    return path.isAbsolute(`${dir}/`) ? portable(realpathSync(`${dir}/`)) : dir;
  } catch {
    return dir;
  }
}

/** A path up to and including its last separator. */
export function folderOf(file: string): string {
  const slash = file.lastIndexOf('/');
  return file.slice(0, 1 + (path.sep === '/' ? slash : Math.max(slash, file.lastIndexOf(path.sep))));
}

function moduleNameOf(fileName: string): string {
  const dot = fileName.lastIndexOf('.');
  const stem = dot > 0 ? fileName.slice(0, dot) : fileName;
  if (!stem.includes('.')) return stem;
  return (fileName.endsWith('ts') ? stem.replace(/(?<=.)\.d$/, '') : stem).replaceAll('.', '-');
}

function dependencyFolder(name: string, inside: string): Folder {
  return {
    path: inside === '' ? `node_modules/${name}` : `node_modules/${name}/${inside}`,
    packageName: qualify(packageNameOf(name), packageOfFolder(inside, DEFAULT_SOURCE_ROOTS)),
    dependency: name,
  };
}

function packageOfFolder(folder: string, sourceRoots: readonly string[]): string {
  const inside = sourceRoots.map((root) => (root === '' ? folder : below(root, folder))).find((f) => f !== undefined);
  return (inside ?? folder).replaceAll('.', '-').replaceAll('/', '.');
}

function packageNameIn(dir: string): string | undefined {
  try {
    const { name } = JSON.parse(readText(path.join(dir, 'package.json')) ?? '{}') as { name?: unknown };
    return typeof name === 'string' ? name : undefined;
  } catch {
    return undefined;
  }
}

/** The part of `dir` under `parent`, if it is there. */
function below(parent: string, dir: string): string | undefined {
  if (dir === parent) return '';
  const prefix = parent.endsWith('/') ? parent : `${parent}/`;
  return dir.startsWith(prefix) ? dir.slice(prefix.length) : undefined;
}

function portable(nativePath: string): string {
  return nativePath.replaceAll(path.sep, '/').normalize();
}
