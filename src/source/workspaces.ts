// The other packages of the monorepo that an app is in, as npm, Yarn and pnpm list them.
import path = require('node:path');
import { compileGlob } from '../pointcut/glob.js';
import { readdirSync, readText } from '../system/intrinsics.js';
import { attempt } from './attempt.js';

/** How deep a `**` in a list of workspaces is followed. */
const MAX_DEPTH = 4;

interface Manifest {
  readonly name?: unknown;
  readonly workspaces?: readonly unknown[] | { readonly packages?: readonly unknown[] };
  readonly dependencies?: object;
  readonly devDependencies?: object;
  readonly optionalDependencies?: object;
  readonly peerDependencies?: object;
}

function manifestIn(dir: string): Manifest {
  return attempt(() => JSON.parse(readText(path.join(dir, 'package.json')) ?? '') as Manifest | null) ?? {};
}

function patternsIn(dir: string): string[] | undefined {
  const yaml = readText(path.join(dir, 'pnpm-workspace.yaml'));
  if (yaml !== undefined) {
    const list = /^packages:(.*(?:\r?\n(?![\w"']).*)*)/m.exec(yaml)?.[1] ?? '';
    return list.replace(/#.*|^\s*- /gm, '').match(/[^\s"',[\]]+/g) ?? [];
  }
  const { workspaces } = manifestIn(dir);
  const list: unknown = Array.isArray(workspaces)
    ? workspaces
    : (workspaces as { packages?: unknown } | null)?.packages;
  return Array.isArray(list) ? list.filter((one) => typeof one === 'string') : undefined;
}

function foldersAt(dir: string, [part, ...rest]: readonly string[], depth: number = 0): string[] {
  if (part === undefined) return [dir];
  if (!/[*?{[]/.test(part)) return foldersAt(path.join(dir, part), rest);
  const entries = attempt(() => readdirSync(dir, { withFileTypes: true })) ?? [];
  const names = entries.flatMap((one) => (one.isDirectory() && !/^(\.|node_modules$)/.test(one.name) ? one.name : []));
  if (part !== '**') {
    const fitting = attempt(() => names.filter((name) => compileGlob(part)(name))) ?? [];
    return fitting.flatMap((name) => foldersAt(path.join(dir, name), rest));
  }
  const deeper = depth < MAX_DEPTH ? names : [];
  return [
    ...foldersAt(dir, rest),
    ...deeper.flatMap((name) => foldersAt(path.join(dir, name), [part, ...rest], depth + 1)),
  ];
}

/** By name, the folder of each package of the workspace that is neither under `root` nor around it. */
export function siblingsOf(root: string): Map<string, string> {
  const isUnder = (outer: string, inner: string): boolean => (inner + path.sep).startsWith(outer + path.sep);
  for (let dir = root; dir !== path.dirname(dir);) {
    const patterns = patternsIn((dir = path.dirname(dir)));
    if (!patterns) continue;
    const folders = patterns.flatMap((one) => (one.startsWith('!') ? [] : foldersAt(dir, one.split('/'))));
    const named = folders.flatMap((folder): [string, string][] => {
      const { name } = manifestIn(folder);
      return typeof name === 'string' && !isUnder(root, folder) && !isUnder(folder, root) ? [[name, folder]] : [];
    });
    return new Map(named);
  }
  return new Map();
}

/** The names of the siblings that the package at `root` depends on, also through one another. */
export function siblingsUsedBy(root: string): string[] {
  const siblings = siblingsOf(root);
  const used = new Set<string>();
  const folders = siblings.size > 0 ? [root] : [];
  for (const folder of folders) {
    const { dependencies, devDependencies, optionalDependencies, peerDependencies } = manifestIn(folder);
    for (const name of Object.keys({
      ...dependencies,
      ...devDependencies,
      ...optionalDependencies,
      ...peerDependencies,
    })) {
      if (siblings.has(name) && !used.has(name)) folders.push(siblings.get(name)!);
      if (siblings.has(name)) used.add(name);
    }
  }
  return [...used].sort();
}
