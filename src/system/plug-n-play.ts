// Yarn's Plug'n'Play has no `node_modules`. Its preload, `.pnp.cjs`, resolves packages and lets `node:fs` read their zips.
import Module = require('node:module');
import path = require('node:path');

interface Locator {
  readonly name: string | null;
  readonly reference: string | null;
}

/** An alias also has the package's real name. */
type Reference = string | [name: string, reference: string];

interface PackageInformation {
  readonly packageLocation: string;
  /** A peer that nobody provides has no reference. */
  readonly packageDependencies: ReadonlyMap<string, Reference | null>;
}

/** The part of Yarn's `pnpapi` that is needed. */
interface PnpApi {
  findPackageLocator(file: string): Locator;
  getDependencyTreeRoots(): Locator[];
  getLocator(name: string, reference: Reference): Locator;
  getPackageInformation(locator: Locator): PackageInformation;
  resolveToUnqualified(request: 'pnpapi', issuer: string): string;
  resolveVirtual(file: string): string | null;
}

/** Nothing without Plug'n'Play, or for a file outside its project. */
function apiFor(file: string): PnpApi | undefined {
  return (Module as { findPnpApi?(file: string): PnpApi | null }).findPnpApi?.(file) ?? undefined;
}

/** The flags with which a thread that runs none of the app's preloads can still load a file and its packages. */
export function flagsToLoad(file: string): string[] {
  const preload = apiFor(file)?.resolveToUnqualified('pnpapi', file);
  return preload === undefined ? [] : ['--require', preload];
}

/** A package with peers is loaded from a folder under `.yarn/__virtual__`, which stands for its real one. */
export function physicalFolder(dir: string): string {
  return (dir.includes('__virtual__') && apiFor(dir + path.sep)?.resolveVirtual(dir)) || dir;
}

function foldersNear(api: PnpApi, start: Locator): Map<string, string> {
  const folders = new Map<string, string>();
  const visited = new Set<string>();
  const queue = [start, ...api.getDependencyTreeRoots()];
  for (const locator of queue) {
    const { packageLocation, packageDependencies } = api.getPackageInformation(locator);
    if (visited.has(packageLocation)) continue;
    visited.add(packageLocation);
    for (const [name, reference] of packageDependencies) {
      if (reference === null) continue;
      const dependency = api.getLocator(name, reference);
      if (!folders.has(name)) folders.set(name, path.resolve(api.getPackageInformation(dependency).packageLocation));
      queue.push(dependency);
    }
  }
  return folders;
}

const foldersByPackage = new Map<string, ReadonlyMap<string, string>>();

/** The folder of each package of the project, by name. Of several versions, it is the one nearest to `dir`. */
export function pnpPackagesFrom(dir: string): ReadonlyMap<string, string> | undefined {
  const api = apiFor(dir + path.sep);
  if (!api) return undefined;
  const owner = api.findPackageLocator(dir + path.sep);
  const key = api.getPackageInformation(owner).packageLocation;
  if (!foldersByPackage.has(key)) foldersByPackage.set(key, foldersNear(api, owner));
  return foldersByPackage.get(key);
}
