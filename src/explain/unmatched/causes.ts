// What in the way that an app was run may be why an entry matched nothing.
import type { Reach } from '../../loader/reach.js';
import { readSourceMap } from '../../source/maps/source-map.js';
import type { SourceFile } from '../../source/source-file.js';
import { existsSync } from '../../system/intrinsics.js';
import { isInstalled } from '../../system/process/launchers.js';
import { runnerRoleOf } from '../../system/process/runners.js';
import { closest } from '../../system/suggestion.js';
import type { LoadedFiles } from '../loaded-files.js';

/** How the process was run, and how far it has come. */
export interface Run {
  readonly script: string | undefined;
  /** Whether it may still load more. */
  readonly isRunning: boolean;
  /** Whether the app is spread over a process and its forks. */
  readonly isShared: boolean;
  /** Whether the agent came with NODE_OPTIONS, which reaches every script that a command runs. */
  readonly isInherited: boolean;
  readonly hasAppParent: boolean;
}

/** Whether the process is not the app, so that there is nothing to mend. */
export function isOtherProgram(loaded: LoadedFiles, { script, hasAppParent }: Run): boolean {
  // With NODE_OPTIONS, the tools that run before the app have the agent too, and so has whatever the app runs.
  const isHelper = hasAppParent || (isInstalled(script) && runnerRoleOf(script) !== 'command');
  if (isHelper && !loaded.listed.some(loaded.isIncluded)) return true;
  // So does a `node -p`. The same goes for an entry script that is missing.
  return !loaded.all.some((file) => existsSync(file));
}

export function causesOf(loaded: LoadedFiles, reach: Reach, { isShared }: Run): string[] {
  const cause = causeInLoading(loaded, reach);
  return [...(cause === undefined ? [] : [cause]), ...(isShared ? [] : unloadedPackages(loaded, reach))];
}

/** Whether the app's modules run without Node loading their files, so that waiting for those is of no use. */
export function hidesModules(loaded: LoadedFiles): boolean {
  return bundleAmong(loaded) !== undefined;
}

function causeInLoading(loaded: LoadedFiles, reach: Reach): string | undefined {
  const { listed, isIncluded } = loaded;
  if (!listed.some(isIncluded)) {
    return listed.some(({ place }) => place.dependency === undefined)
      ? '"include" and "exclude" keep out every file that was loaded'
      : `no file under ${reach.plan.scope.root} was loaded: check "root"`;
  }
  const bundle = bundleAmong(loaded)?.place.path;
  return bundle && `${bundle} is a bundle whose source map is not followed, so it has lost its folders and packages`;
}

function bundleAmong({ listed, isIncluded }: LoadedFiles): SourceFile | undefined {
  const first = listed.find(isIncluded);
  if (!first) return undefined;
  const longest = listed.reduce((a, b) => (b.text.length > a.text.length && isIncluded(b) ? b : a), first);
  return [first, longest].find(isBundle);
}

function unloadedPackages({ packages }: LoadedFiles, { plan }: Reach): string[] {
  return plan.scope.dependencies
    .filter((name) => !/^node:|[*?{[]/.test(name) && !packages.has(name))
    .map((name) => {
      const near = closest(name, packages);
      return `"${name}" of "dependencies" was never loaded${near ? `: did you mean "${near}"?` : ''}`;
    });
}

function isBundle({ file, text }: SourceFile): boolean {
  const paths = text.match(/^\/\/ [\w./@-]+\.[cm]?[jt]sx?$/gm)?.length ?? 0;
  return (
    paths > 1 ||
    /__webpack_require__|__commonJS|__nccwpck_require__/.test(text) ||
    (readSourceMap(file, text)?.sources.length ?? 0) > 1
  );
}
