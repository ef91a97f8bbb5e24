// In an app of ES modules under a loader such as tsx, an aspect shares the app's modules only if it is imported through
// that loader. That takes time, and the loader is not even there while the agent starts, so the entry script waits.
import Module = require('node:module');
import url = require('node:url');
import { aspectModulesOf, importedAspects } from '../aspects/user/aspect-module.js';
import { isLoaderAspect } from '../aspects/user/module-format.js';
import type { Configuration } from '../config/configuration.js';
import type * as Importing from '../system/import-module.js';
import { ownFile } from '../system/own-files.js';
import { shared } from '../system/shared.js';
import type { Session } from './session.js';

/** Node remembers that an import has failed, so a file that may have been mended since needs a new address. */
let failures = 0;

/** For an agent that Node preloads. Calls `start` at once, or else just before the entry script. */
export function startAfterImports(session: Session, configuration: Configuration, start: () => void): void {
  const { runMain } = Module;
  const isNeeded = filesToImport(configuration).length > 0;
  // Node's test runner may run its files without an entry script.
  if (!isNeeded || process.execArgv.includes('--test')) return start();
  session.prepare(configuration);
  Module.runMain = (...entry) => {
    Module.runMain = runMain;
    shared('before-entry', () => async () => {
      await importAspects(configuration);
      start();
      runMain(...entry);
    });
    runMain(ownFile('dist/agent/before-entry.mjs'));
  };
}

/** Gives nothing if no aspect needs an import. One whose import fails is left to `require`, which reports why. */
export function importAspects(configuration: Configuration): Promise<void> | undefined {
  const files = filesToImport(configuration);
  return files.length > 0 ? importEach(files) : undefined;
}

async function importEach(files: readonly string[]): Promise<void> {
  const { importModule } = require(ownFile('dist/system/import-module.js')) as typeof Importing;
  for (const file of files) {
    try {
      importedAspects.set(
        file,
        await importModule(url.pathToFileURL(file).href + (failures > 0 ? `?${failures}` : '')),
      );
    } catch {
      failures++;
    }
  }
}

function filesToImport(configuration: Configuration): string[] {
  const files = new Set(aspectModulesOf(configuration).flatMap((module) => module?.file ?? []));
  return [...files].filter((file) => !importedAspects.has(file) && isLoaderAspect(file, process.argv[1] ?? ''));
}
