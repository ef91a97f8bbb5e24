// Runs in Node 20's loader thread, for first-app-file.ts.
import type { InitializeHook, ResolveHook } from 'node:module';
import { isAppFile } from './app-files.js';
import type { WatchData } from './first-app-file.js';
import { createReach, type Reach } from './reach.js';

/** The app's thread cannot answer while it waits in `import.meta.resolve`. Otherwise it has the message by then. */
const PATIENCE_MS = 500;

let watch: (WatchData & { readonly reach: Reach }) | undefined;

export const initialize: InitializeHook<WatchData> = (data) => {
  watch = { ...data, reach: createReach(data.plan) };
  data.port.once('close', () => (watch = undefined)).unref();
};

export const resolve: ResolveHook = async (specifier, context, nextResolve) => {
  const result = await nextResolve(specifier, context);
  if (watch && isAppFile(watch.reach, result.url, watch.mustBeReached)) {
    const { port } = watch;
    port.postMessage(undefined);
    await new Promise((resume) => {
      port.once('close', resume);
      setTimeout(resume, PATIENCE_MS);
    });
  }
  return result;
};
