// Lets a boundary patch a package when that has loaded, and takes the patches off again.
import { addTap } from '../loader/taps.js';
import { isObject, readText } from '../system/intrinsics.js';
import { sayOnce } from '../system/messages.js';
import { safely } from './safely.js';

export interface PackageFile<Exports> {
  readonly name: string;
  /** The path in the package, as a regular expression: `lib/client\.js`. */
  readonly path: string;
  /** The first and the last major version whose inner workings `patch` knows. */
  readonly majors: readonly [number, number];
  /** Gives the function that undoes it. */
  patch(exports: Exports): () => void;
}

/** Gives the function that stops waiting, and undoes each patch. */
export function whenLoaded<Exports>({ name, path, majors, patch }: PackageFile<Exports>): () => void {
  const folder = `/node_modules/${name}/`;
  const patched = new WeakSet<object>();
  const undoers: (() => void)[] = [];

  function take(file: string, exports: unknown): void {
    if (!isObject(exports) || patched.has(exports)) return;
    patched.add(exports);
    const root = file.slice(0, file.replaceAll('\\', '/').lastIndexOf(folder) + folder.length);
    const { version = 'unknown' } = JSON.parse(readText(`${root}package.json`) ?? '{}') as { version?: string };
    const major = Number.parseInt(version);
    if (major >= majors[0] && major <= majors[1]) return void undoers.push(patch(exports as Exports));
    const known = majors[0] === majors[1] ? `version ${majors[0]}` : `versions ${majors[0]} to ${majors[1]}`;
    sayOnce(`${name} ${version} is left out of the trees, since Heddle knows only ${known}`);
  }

  const removeTap = addTap({ pattern: new RegExp(`${folder.replaceAll('.', '\\.')}(?:${path})$`), take: safely(take) });
  return () => {
    removeTap();
    for (const undo of undoers.splice(0).reverse()) undo();
  };
}
