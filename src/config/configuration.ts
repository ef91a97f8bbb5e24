import nodeModule = require('node:module');
import path = require('node:path');
import { compileGlob, normalizePath } from '../pointcut/glob.js';
import { compileName } from '../pointcut/name-pattern.js';
import { PointcutError } from '../pointcut/syntax.js';
import { coreNameOf, DEFAULT_SOURCE_ROOTS, type Layout } from '../source/places.js';
import { realpathSync, statSync } from '../system/intrinsics.js';
import { suggest } from '../system/suggestion.js';
import { readConfigurationText } from './decode.js';
import { CONFIGURATION } from './description.js';
import { type Document, parseDocument } from './document.js';
import { type Entry, readEntry, writtenAt, type WrittenEntry } from './entry.js';
import { resolvePath } from './paths.js';
import { type Definitions, readDefinitions } from './pointcuts.js';
import { validate } from './validate.js';

/** The part of a configuration that decides which files may be woven, and their names. It is plain data. */
export interface Scope extends Layout {
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  /** Package names or globs of them, and core modules with their `node:`. */
  readonly dependencies: readonly string[];
}

export interface Configuration {
  readonly file: string;
  readonly scope: Scope;
  readonly watch: boolean;
  readonly definitions: Definitions;
  readonly entries: readonly Entry[];
}

interface WrittenConfiguration extends Partial<Scope> {
  readonly watch?: boolean;
  readonly pointcuts?: Readonly<Record<string, string>>;
  readonly aspects?: readonly WrittenEntry[];
}

/** Throws a `Fault` for whatever is wrong in the file. */
export function loadConfiguration(file: string): Configuration {
  return parseConfiguration(readConfigurationText(file), file);
}

/** `file` need not exist: it names the text in faults, and its folder is what paths are relative to. */
export function parseConfiguration(text: string, file: string): Configuration {
  const document = parseDocument(text, file);
  validate(document.value, CONFIGURATION, [], document);
  const written = document.value as WrittenConfiguration;
  const dir = path.dirname(file);
  const scope = readScope(written, dir, document);
  const definitions = readDefinitions(
    Object.entries(written.pointcuts ?? {}).map(([name, body]) => [
      { text: name, locate: () => document.locate({ path: ['pointcuts', name], inKey: true }) },
      writtenAt(document, ['pointcuts', name], body),
    ]),
  );
  const entries = (written.aspects ?? []).map((entry, index) =>
    readEntry(entry, ['aspects', index], { document, dir, definitions }),
  );
  return { file, scope, watch: written.watch ?? false, definitions, entries };
}

function readScope(written: WrittenConfiguration, dir: string, document: Document): Scope {
  const { include = ['**'], exclude = [], dependencies = [], sourceRoots = DEFAULT_SOURCE_ROOTS } = written;
  for (const [key, globs] of Object.entries({ include, exclude, dependencies })) {
    globs.forEach((glob, index) => {
      try {
        compileGlob(key === 'dependencies' ? glob.replace(/^node:/, '') : glob);
      } catch (error) {
        throw error instanceof PointcutError
          ? document.fault({ path: [key, index] }, error.message, error.hint)
          : error;
      }
    });
  }
  const basePackage = written.basePackage?.normalize() ?? '';
  if (basePackage !== '' && basePackage.split('.').some((name) => !/^[^\s*/\\()@:,]+$/.test(name))) {
    throw document.fault(
      { path: ['basePackage'] },
      `"${basePackage}" is not a package name`,
      'write it as in com.example',
    );
  }
  return {
    root: readRoot(written.root ?? '.', dir, document),
    sourceRoots: sourceRoots.map((name, index) => readSourceRoot(name, index, document)),
    basePackage,
    include,
    exclude,
    dependencies: dependencies.map((name, index) => readDependency(name, index, document)),
  };
}

function readRoot(written: string, dir: string, document: Document): string {
  const root = resolvePath(dir, written, (...text) => document.fault({ path: ['root'] }, ...text));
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
