// Reads the keys of a configuration that say which files may be woven.
import nodeModule = require('node:module');
import path = require('node:path');
import { compileGlob, normalizePath } from '../pointcut/glob.js';
import { compileName } from '../pointcut/name-pattern.js';
import { PointcutError } from '../pointcut/syntax.js';
import { coreNameOf, DEFAULT_SOURCE_ROOTS, type Layout } from '../source/places.js';
import { realpathSync, statSync } from '../system/intrinsics.js';
import { suggest } from '../system/suggestion.js';
import type { Document } from './document.js';
import { decidingLayer, type Layer, writtenIn } from './layers.js';
import { resolvePath } from './paths.js';

/** The part of a configuration that decides which files may be woven, and their names. It is plain data. */
export interface Scope extends Layout {
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  /** Package names or globs of them, and core modules with their `node:`. */
  readonly dependencies: readonly string[];
}

/** `exclude` and `dependencies` add up, since a base's entries count on them. The other keys override. */
export function readScope(layers: readonly Layer[]): Scope {
  const listOf = (
    key: 'include' | 'exclude' | 'dependencies' | 'sourceRoots',
    from: readonly Layer[],
    read: (written: string, index: number, document: Document) => string,
    byDefault: readonly string[] = [],
  ): string[] =>
    from.flatMap((layer) => (writtenIn(layer)[key] ?? byDefault).map((one, index) => read(one, index, layer.document)));
  return {
    include: listOf('include', [decidingLayer(layers, 'include')], globReader('include'), ['**']),
    exclude: listOf('exclude', layers, globReader('exclude')),
    dependencies: listOf('dependencies', layers, readDependency),
    basePackage: readBasePackage(decidingLayer(layers, 'basePackage')),
    root: readRoot(decidingLayer(layers, 'root')),
    sourceRoots: listOf('sourceRoots', [decidingLayer(layers, 'sourceRoots')], readSourceRoot, DEFAULT_SOURCE_ROOTS),
  };
}

function globReader(key: string): (glob: string, index: number, document: Document) => string {
  return (glob, index, document) => {
    try {
      compileGlob(glob);
      return glob;
    } catch (error) {
      throw error instanceof PointcutError ? document.fault({ path: [key, index] }, error.message, error.hint) : error;
    }
  };
}

function readBasePackage(layer: Layer): string {
  const name = writtenIn(layer).basePackage?.normalize() ?? '';
  if (name === '' || name.split('.').every((part) => /^[^\s*/\\()@:,]+$/.test(part))) return name;
  throw layer.document.fault(
    { path: ['basePackage'] },
    `"${name}" is not a package name`,
    'write it as in com.example',
  );
}

function readRoot(layer: Layer): string {
  const { dir, document } = layer;
  const root = resolvePath(dir, writtenIn(layer).root ?? '.', (...text) => document.fault({ path: ['root'] }, ...text));
  try {
    if (statSync(root).isDirectory()) return realpathSync(root);
  } catch {
    // Reported below, like a root that is a file.
  }
  throw document.fault({ path: ['root'] }, `"root" is not a folder: ${root}`, 'write it relative to this file');
}

function readSourceRoot(written: string, index: number, document: Document): string {
  const name = path.posix.normalize(normalizePath(written)).replace(/\/+$/, '');
  if (!/^(\/|\.\.(\/|$)|[a-z]:\/)|\*/i.test(name)) return name === '.' ? '' : name;
  throw document.fault(
    { path: ['sourceRoots', index] },
    `"${written}" is not a folder under "root"`,
    'list each folder by its path under "root", as in packages/api/src',
  );
}

function readDependency(written: string, index: number, document: Document): string {
  globReader('dependencies')(written.replace(/^node:/, ''), index, document);
  const name = normalizePath(written).replace(/\/+$/, '');
  const refuse = (message: string, hint: string): never => {
    throw document.fault({ path: ['dependencies', index] }, message, hint);
  };
  if (/^(node:)?async_hooks$/.test(name)) refuse(`Heddle itself runs on "${name}", so it cannot be woven`, 'remove it');
  if (nodeModule.isBuiltin(name)) return coreNameOf(name);
  if (name.startsWith('node:')) {
    const known = nodeModule.builtinModules.map(coreNameOf);
    if (known.some(compileName(name))) return name;
    refuse(`there is no core module "${name}"`, suggest(name, known));
  }
  if (/^@[^/*{]+$/.test(name)) refuse(`"${name}" is a scope, not a package`, `write "${name}/*"`);
  const packageName = /^(?:node_modules\/)?((?:@[^/]+\/)?[^/.][^/]*)/.exec(name)?.[1];
  if (packageName === undefined)
    refuse(`"${written}" is not the name of a package`, 'the app\'s own files go by "include"');
  if (packageName !== name && !name.includes('*') && !name.includes('{')) {
    refuse(`"${name}" is not the name of a package`, `list "${packageName}", and narrow it in the pointcut`);
  }
  return name;
}
