// Lets a boundary patch a package when that has loaded, and takes the patches off again.
import Module = require('node:module');
import { whenBundled } from '../loader/loaded.js';
import { addTap } from '../loader/taps.js';
import { getPrototypeOf, isObject, readText } from '../system/intrinsics.js';
import { sayOnce } from '../system/messages.js';
import { safely } from './safely.js';

export interface PackageFile<Exports> {
  readonly name: string;
  /** The path in the package, as a regular expression: `lib/client\.js`. */
  readonly path: string;
  /** The first and the last major version whose inner workings `patch` knows. */
  readonly majors: readonly [number, number];
  /** What is lost on another version, if the package's requests or queries still show: `each route of`. */
  readonly lost?: string;
  /** Whether newer versions report through a diagnostics channel, which they do in a bundle too. */
  readonly hasChannel?: boolean;
  /** For a package whose inner workings have changed within a major version. */
  isKnown?(exports: Exports): boolean;
  /** Gives the function that undoes it. */
  patch(exports: Exports): () => void;
}

/** Gives the function that stops waiting, and undoes each patch. */
export function whenLoaded<Exports>(packageFile: PackageFile<Exports>): () => void {
  const { name, path, majors, lost, isKnown, patch } = packageFile;
  const folder = `/node_modules/${name}/`;
  const patched = new WeakSet<object>();
  /** Held weakly, since a test runner loads the package anew for each test file. */
  const undoers = new WeakMap<object, () => void>();
  const copies: WeakRef<object>[] = [];

  function take(file: string, exports: unknown): void {
    if (!isObject(exports) || patched.has(exports)) return;
    patched.add(exports);
    const root = file.slice(0, file.replaceAll('\\', '/').lastIndexOf(folder) + folder.length);
    const { version = 'unknown' } = JSON.parse(readText(`${root}package.json`) ?? '{}') as { version?: string };
    const major = Number.parseInt(version);
    const isInRange = major >= majors[0] && major <= majors[1];
    if (isInRange && isKnown?.(exports as Exports) !== false) {
      undoers.set(exports, patch(exports as Exports));
      return void copies.push(new WeakRef(exports));
    }
    const known = majors[0] === majors[1] ? `version ${majors[0]}` : `versions ${majors[0]} to ${majors[1]}`;
    const reason = isInRange ? 'does not know this version' : `knows only ${known}`;
    sayOnce(`${lost ? `${lost} ` : ''}${name} ${version} is left out of the trees, since Heddle ${reason}`);
  }

  const stopListening = whenBundled((bundled) => {
    if (bundled !== name || packageFile.hasChannel) return;
    sayOnce(
      `${lost ? `${lost} ` : ''}${name} is left out of the trees, since it is part of a bundle`,
      `leave it out of the bundle, as with esbuild's --external:${name} or serverExternalPackages in Next.js`,
    );
  });
  const removeTap = addTap({ pattern: new RegExp(`${folder.replaceAll('.', '\\.')}(?:${path})$`), take: safely(take) });
  return () => {
    removeTap();
    stopListening();
    for (const copy of copies.splice(0).reverse()) undoers.get(copy.deref() ?? copy)?.();
  };
}

/**
 * The same for a core module that must not be loaded early, as it may warn that it is experimental. Node has no hook
 * that sees `require`, `import` and `getBuiltinModule` alike, but each adds the module to `process.moduleLoadList`.
 * A new element of an array is first offered to the array's prototype, so a proxy there sees it come.
 */
export function whenCoreLoaded<Exports>(name: string, patch: (exports: Exports) => () => void): () => void {
  const { moduleLoadList: loaded = [] } = process as { moduleLoadList?: string[] };
  const entry = `NativeModule ${name}`;
  const prototype = getPrototypeOf(loaded)!;
  let undo: (() => void) | undefined;
  let isWaiting = true;
  const take = safely(() => (undo = patch(process.getBuiltinModule(`node:${name}`) as Exports)));
  const watcher = new Proxy(prototype, {
    set(target, key, value, receiver) {
      const isSet = Reflect.set(target, key, value, receiver);
      if (value === entry && isWaiting) take();
      return isSet;
    },
  });

  if (loaded.includes(entry)) take();
  else if (Module.isBuiltin(`node:${name}`)) Reflect.setPrototypeOf(loaded, Object.create(watcher) as object);
  return () => {
    isWaiting = false;
    if (getPrototypeOf(getPrototypeOf(loaded)!) === watcher) Reflect.setPrototypeOf(loaded, prototype);
    undo?.();
  };
}
