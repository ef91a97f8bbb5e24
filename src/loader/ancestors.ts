// A pointcut that names a type also selects the overrides in its subclasses, whose files need not mention it. To spare
// those a parse, this follows each plain `extends` through the texts on disk. Whatever is less than plain is a doubt,
// and a file in doubt is parsed.
import path = require('node:path');
import { isFile, realPathOf } from '../source/files.js';
import { folderOf, type PlaceOf } from '../source/places.js';
import { createSourceFile, type SourceFile } from '../source/source-file.js';
import { existsSync, readText } from '../system/intrinsics.js';
import { lazy, memoize } from '../system/memo.js';
import { hasChanged, preservesLinks } from './real-file.js';
import { type Bindings, bindingsIn, REFERENCE, type Reference, referenceOf, withoutComments } from './text-bindings.js';
import { type FileTest, linksPrototypes, remembering } from './text-signs.js';

const SCRIPT = /\.[cm]?js$/;
const EXTENDS = new RegExp(String.raw`xtends\s+${REFERENCE}\s*\{`, 'y');
/** A `require` of the file's own, or a `with` block, gives a name another meaning. */
const OTHER_MEANING = /require\b(?![(.])|function require|with\s*\(/;
/** Each name costs a search of the whole text. */
const MAX_LENGTH = 100_000;

/** A file that others import. */
interface Imported {
  readonly source: SourceFile;
  /** It and the files through which the class that it exports under these keys comes. Nothing if in doubt. */
  wayTo(keys: string): readonly Imported[] | undefined;
  /** The same for the superclasses of its classes. */
  parents(): readonly Imported[] | undefined;
}

/** Gives the function that turns a test into one of whether a file may inherit from a file which passes it. */
export function createAncestry(placeOf: PlaceOf): (test: FileTest) => FileTest {
  const importedAt = memoize((file: string): Imported | undefined => {
    const text = placeOf(file) && readText(file);
    if (text === undefined) return undefined;
    const source = createSourceFile(file, text, placeOf);
    const bindings = lazy(() => bindingsIn(withoutComments(text)));
    const asked = new Set<string>();
    const wayTo = memoize((keys: string) => {
      // Asked again before it has answered, it is part of a cycle.
      if (asked.has(keys) || !isPlain(text)) return undefined;
      asked.add(keys);
      const found = bindings()(['exports', ...(keys === '' ? [] : keys.split('.'))]);
      const further = found === 'class' ? [] : found && follow(file, found);
      return further && [imported, ...further];
    });
    const imported: Imported = { source, wayTo, parents: lazy(() => parentsOf(source)) };
    return imported;
  });
  const importedFrom = memoize((folder: string) =>
    memoize((specifier: string) => {
      const file = scriptAt(path.resolve(folder, specifier));
      return file === undefined ? undefined : importedAt(realPathOf(file));
    }),
  );

  function follow(file: string, { from, names }: Reference): readonly Imported[] | undefined {
    return importedFrom(folderOf(file))(from!)?.wayTo(names.join('.'));
  }

  function parentsOf(source: SourceFile): Imported[] | undefined {
    if (linksPrototypes(source.text) || source.mentions('plements') || !isPlain(source.text)) return undefined;
    const text = withoutComments(source.text);
    let at = text.indexOf('xtends');
    // A compiler may have turned it into something else.
    if (at < 0 && source.mentions('xtends')) return undefined;
    let bindings: Bindings | undefined;
    const parents: Imported[] = [];
    for (; at >= 0; at = text.indexOf('xtends', at + 1)) {
      EXTENDS.lastIndex = at;
      const groups = EXTENDS.exec(text)?.slice(1);
      if (!groups) return undefined;
      const written = referenceOf(groups);
      const found = written.from === undefined ? (bindings ??= bindingsIn(text))(written.names) : written;
      if (found === 'class') continue;
      const way = found && follow(source.file, found);
      if (!way) return undefined;
      parents.push(...way);
    }
    return parents;
  }

  const ancestorsOf = remembering((source): SourceFile[] | undefined => {
    // A bundle's sources and a TypeScript file's imports are not found as Node finds them.
    const parents = source.bundle || preservesLinks || !SCRIPT.test(source.file) ? undefined : parentsOf(source);
    if (!parents) return undefined;
    const ancestors = new Set(parents);
    for (const ancestor of ancestors) {
      const further = hasChanged(ancestor.source.file) ? undefined : ancestor.parents();
      if (!further) return undefined;
      for (const one of further) ancestors.add(one);
    }
    return Array.from(ancestors, (ancestor) => ancestor.source);
  });

  return (test) => {
    const passes = memoize(test);
    return (source) => ancestorsOf(source)?.some(passes) ?? true;
  };
}

function isPlain(text: string): boolean {
  return text.length <= MAX_LENGTH && !OTHER_MEANING.test(text);
}

/** The JavaScript file that a path means, unless another kind of file or a `package.json` may be meant. */
function scriptAt(target: string): string | undefined {
  if (isFile(target)) return SCRIPT.test(target) ? target : undefined;
  if (isFile(`${target}.js`)) return `${target}.js`;
  const index = path.join(target, 'index.js');
  return isFile(index) && !existsSync(path.join(target, 'package.json')) ? index : undefined;
}
