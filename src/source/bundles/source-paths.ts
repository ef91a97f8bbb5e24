// Finds the file that each source of a bundle's map stands for.
import path = require('node:path');
import { existsSync } from '../../system/intrinsics.js';
import { attempt } from '../attempt.js';
import { DEFAULT_SOURCE_ROOTS } from '../places.js';

/** `webpack://shop/./src/cart.js` and `turbopack:///[project]/src/cart.js`, which count from the project's folder. */
const IN_PROJECT = /^(?:webpack:\/\/(?:[^]*?\/)?(?=\.\.?\/|node_modules\/)|turbopack:\/\/\/?\[project\]\/)([^]*)$/;
const CODE = /\.[cm]?[jt]sx?$/;
/** Next.js puts a stand-in for a client component beneath that component's path. */
const MADE_UP = /\.[jt]sx[\\/]|__nextjs-internal|\.next-internal[\\/]|[\\/]\0/;
const INSTALLED = /[\\/]node_modules[\\/]/;

/** Enough to tell the project's folder, also if some sources have been deleted. */
const SAMPLES = 20;

/** `sources` are as `readSourceMap` gives them. What the bundler has written itself, and what is no code, has no file. */
export function filesOfSources(sources: readonly string[], bundle: string, root: string): (string | undefined)[] {
  const names = sources.map((source) => source.replace(/\?[^/]*$| \[[\w-]+\] \(ecmascript\)$/, ''));
  const isCode = (name: string): boolean => CODE.test(name) && !MADE_UP.test(name);
  const inProject = names.map((name) => (isCode(name) ? pathInProject(name) : undefined));
  const paths = names.map((name) => (isCode(name) && path.isAbsolute(name) ? name : undefined));
  const project = projectOf(inProject, bundle, root);
  const move = moveOf(paths, bundle, root);
  return names.map((_, index) => {
    const [relative, absolute] = [inProject[index], paths[index]];
    return relative === undefined ? absolute && move(absolute) : path.join(project, relative);
  });
}

function pathInProject(source: string): string | undefined {
  const found = IN_PROJECT.exec(source)?.[1];
  return found?.includes('%') ? (attempt(() => decodeURIComponent(found)) ?? found) : found;
}

function isOwn(file: string | undefined): file is string {
  return file !== undefined && !INSTALLED.test(`/${file}`);
}

function isUnder(dir: string, file: string): boolean {
  return (file + path.sep).startsWith(path.join(dir, path.sep));
}

/** The nearest folder around the bundle in which its sources are found. Where they are not shipped, it is the root. */
function projectOf(relatives: readonly (string | undefined)[], bundle: string, root: string): string {
  const samples = relatives.filter((one) => isOwn(one) && !one.startsWith('..')).slice(0, SAMPLES);
  const holds = (dir: string): boolean =>
    samples.some((one) => path.join(dir, one!) !== bundle && existsSync(path.join(dir, one!)));
  if (holds(root)) return root;
  for (let dir = path.dirname(bundle); dir !== path.dirname(dir); dir = path.dirname(dir)) {
    if (holds(dir)) return isUnder(dir, root) && !isProject(root) ? root : dir;
  }
  return root;
}

function isProject(dir: string): boolean {
  return !DEFAULT_SOURCE_ROOTS.includes(path.basename(dir)) && existsSync(path.join(dir, 'package.json'));
}

/**
 * A bundle that was built on another machine, or copied out of its project, names its sources in the wrong folder. So
 * does ncc, which takes its output to be one folder deep. Gives the function that moves them into the app. The packages
 * of a workspace, which are found on the disk, stay where they are.
 */
function moveOf(paths: readonly (string | undefined)[], bundle: string, root: string): (file: string) => string {
  const own = paths.filter(isOwn);
  const samples = own.filter((file) => isUnder(root, file));
  const exists = (files: readonly string[]): boolean => files.slice(0, SAMPLES).some((file) => existsSync(file));
  if (own.length === 0 || exists(samples)) return (file) => file;
  const installedIn = paths.flatMap((file) => (file && INSTALLED.test(file) ? file.split(INSTALLED)[0]! : []));
  const from = projectAround(samples.length > 0 ? samples : own, installedIn);
  let to = from;
  if (!isUnder(root, from)) to = !exists(own) || (isUnder(from, root) && !isProject(root)) ? root : from;
  else if (isUnder(from, bundle)) while (to !== root && !isProject(to)) to = path.dirname(to);
  return (file) => (isUnder(from, file) ? path.join(to, path.relative(from, file)) : file);
}

/** The folder that holds `src` or the like, or else that of `node_modules`, or else the one that all files share. */
function projectAround(files: readonly string[], installedIn: readonly string[]): string {
  let shared = path.dirname(files[0]!);
  for (const file of files)
    while (!isUnder(shared, file) && shared !== path.dirname(shared)) shared = path.dirname(shared);
  for (let dir = shared; dir !== path.dirname(dir); dir = path.dirname(dir)) {
    if (installedIn.includes(dir)) return dir;
    // `/usr/src` and `/var/lib` are no source roots.
    const isSourceRoot = DEFAULT_SOURCE_ROOTS.includes(path.basename(dir)) && !/^\/(usr|var)$/.test(path.dirname(dir));
    if (isSourceRoot) return path.dirname(dir);
  }
  return shared;
}
