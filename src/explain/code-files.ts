// The files that an app could load, found on disk.
import fs = require('node:fs');
import path = require('node:path');
import { closeSync, existsSync, openSync, readdirSync, realpathSync } from '../system/intrinsics.js';
import { pnpPackagesFrom } from '../system/plug-n-play.js';

const MAX_FILES = 100_000;

const CODE = /(?<!\.d)\.[cm]?[jt]sx?$/;

/** They hold nothing of the app's. Other hidden folders may: `.next`, `.output` and `.svelte-kit` are builds. */
const PASSED_OVER = new Set(['.git', '.hg', '.svn', '.yarn', '.pnp.cjs', '.pnp.loader.mjs']);
const SHEBANG_BYTES = 128;

/** A script such as `bin/www` has no extension, and says on its first line what runs it. */
function isNodeScript(file: string): boolean {
  if (path.extname(file) !== '') return false;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const start = Buffer.alloc(SHEBANG_BYTES);
    return /^#!.*\bnode\b/.test(start.toString('latin1', 0, fs.readSync(descriptor, start)));
  } catch {
    return false;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function entriesOf(dir: string): fs.Dirent[] {
  try {
    return readdirSync(dir, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    return [];
  }
}

/**
 * Links are not followed, since a file goes by its real path. Nor is `node_modules` entered, or what belongs to
 * version control or Yarn, unless one of the `mentions`, which are paths or globs, has its name.
 */
export function codeFilesIn(root: string, mentions: readonly string[] = []): string[] {
  const mentioned = new Set(mentions.flatMap((one) => one.split(/[\\/{},]/)));
  const files: string[] = [];
  for (const folders = [root]; folders.length > 0;) {
    const dir = folders.shift()!;
    for (const entry of entriesOf(dir)) {
      if (PASSED_OVER.has(entry.name) && !mentioned.has(entry.name)) continue;
      const file = path.join(dir, entry.name);
      if (entry.isFile() && (CODE.test(entry.name) || isNodeScript(file))) files.push(file);
      if (entry.isDirectory() && entry.name !== 'node_modules') folders.push(file);
    }
    if (files.length > MAX_FILES) throw new Error(`${root} holds more than the limit of ${MAX_FILES} source files`);
  }
  return files;
}

/** The real folder of each package that code under `root` can import, by name. */
export function installedPackages(root: string): Map<string, string> {
  const packages = new Map(pnpPackagesFrom(root));
  for (let dir = root, last = ''; dir !== last; last = dir, dir = path.dirname(dir)) {
    const modules = path.join(dir, 'node_modules');
    const names = entriesOf(modules).flatMap(({ name }) =>
      name.startsWith('@') ? entriesOf(path.join(modules, name)).map((inner) => `${name}/${inner.name}`) : [name],
    );
    for (const name of names) {
      const folder = path.join(modules, name);
      if (!name.startsWith('.') && !packages.has(name) && existsSync(folder)) packages.set(name, realpathSync(folder));
    }
  }
  return packages;
}
