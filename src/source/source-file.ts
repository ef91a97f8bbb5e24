import { readText } from '../system/intrinsics.js';
import { companionsIn } from './files.js';
import { type Origin, originOf } from './maps/origin.js';
import { readSourceMap, soleSource, soleSourceText, type SourceMap } from './maps/source-map.js';
import { folderOf, type Place, type PlaceOf } from './places.js';

/** A file that Node runs. */
export interface SourceFile {
  /** Its real path, or a core module's `node:` name. */
  readonly file: string;
  /** As Node compiles it; empty for a core module. */
  readonly text: string;
  readonly place: Place;
  /** The file that Node runs, if this is one of its sources. */
  readonly bundle: string | undefined;
  /** What globs see: its own path, and that of its original source or of its bundle. */
  paths(): readonly string[];
  /** Whether a word is in its text, or in the source or typings that it was built with. */
  mentions(word: string | RegExp): boolean;
  origin(): Origin;
  /** Whether a source or typings may say more than its text. */
  isBuilt(): boolean;
}

function typingsOf(file: string): string | undefined {
  const isScript = companionsIn(folderOf(file)).size > 0 && /\.[cm]?js$/.test(file);
  return isScript ? readText(file.replace(/\.([cm]?)js$/, '.d.$1ts')) : undefined;
}

/** `placeOf` must have a place for the file. */
export function createSourceFile(file: string, text: string, placeOf: PlaceOf, bundle?: string): SourceFile {
  return new LoadedFile(file, text, placeOf, bundle);
}

/** A class that works out nothing in advance, since one is made for each of the app's files and most are soon dropped. */
class LoadedFile implements SourceFile {
  declare readonly file: string;
  declare readonly text: string;
  declare readonly bundle: string | undefined;
  readonly #placeOf: PlaceOf;
  #place: Place | undefined;
  #origin: Origin | undefined;
  #isBuilt: boolean | undefined;
  #mapped: { readonly map: SourceMap | undefined; paths?: readonly string[]; text?: string } | undefined;

  constructor(file: string, text: string, placeOf: PlaceOf, bundle: string | undefined) {
    this.file = file;
    this.text = text;
    this.#placeOf = placeOf;
    this.bundle = bundle;
  }

  get place(): Place {
    return (this.#place ??= this.#placeOf(this.file)!);
  }

  paths(): readonly string[] {
    const mapped = (this.#mapped ??= { map: readSourceMap(this.file, this.text) });
    if (mapped.paths) return mapped.paths;
    const others = [soleSource(mapped.map), this.bundle].flatMap((file) => (file && this.#placeOf(file)?.path) || []);
    return (mapped.paths = [...new Set([this.place.path, ...others])]);
  }

  origin(): Origin {
    return (this.#origin ??= originOf(this.file, () => this.text));
  }

  isBuilt(): boolean {
    return (this.#isBuilt ??= this.origin().isMapped || typingsOf(this.file) !== undefined);
  }

  mentions(word: string | RegExp): boolean {
    if (holds(this.text, word)) return true;
    const mapped = (this.#mapped ??= { map: readSourceMap(this.file, this.text) });
    mapped.text ??= soleSourceText(mapped.map) ?? typingsOf(this.file) ?? '';
    return mapped.text !== '' && holds(mapped.text, word);
  }
}

function holds(text: string, word: string | RegExp): boolean {
  return typeof word === 'string' ? text.includes(word) : word.test(text);
}
