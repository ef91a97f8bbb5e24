// Yarn's Plug'n'Play has no `node_modules`. Its preload, `.pnp.cjs`, resolves packages and lets `node:fs` read their zips.
import Module = require('node:module');

/** The part of https://yarnpkg.com/advanced/pnpapi that is needed. */
interface PnpApi {
  resolveToUnqualified(request: 'pnpapi', issuer: string): string;
}

/** Nothing without Plug'n'Play, or for a file outside its project. */
function apiFor(file: string): PnpApi | undefined {
  return (Module as { findPnpApi?(file: string): PnpApi | null }).findPnpApi?.(file) ?? undefined;
}

/** The flags with which a thread that runs none of the app's preloads can still load a file and its packages. */
export function flagsToLoad(file: string): string[] {
  const preload = apiFor(file)?.resolveToUnqualified('pnpapi', file);
  return preload === undefined ? [] : ['--require', preload];
}
