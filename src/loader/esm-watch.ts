// Installs the hooks for ES modules when a file that is about to run shows that they will be needed.
import { sayOnce } from '../system/messages.js';
import { isEsm } from './esm-sight.js';
import type { EsmHooks } from './esm.js';
import { isLoadingOwn } from './own-loads.js';
import type { Reach } from './reach.js';

/** What Node gives to `_compile`. */
interface Compiling {
  readonly module: NodeJS.Module;
  readonly text: string;
  readonly file: string;
  readonly format: unknown;
}

export function watchForEsm(esm: EsmHooks, reach: Reach, { module, text, file, format }: Compiling): void {
  const isModule = isEsm(text, format);
  if (isLoadingOwn()) return void (isModule && esm.expectRequire(true));
  const isEntry = module.id === '.';
  if (isModule && isEntry) esm.expectImport();
  else esm.expectImportsOf(file, text);
  if (!isModule || isEntry || esm.expectRequire(false) || !/\b(?:from|import)\s*["'](?:[./#]|file:)/.test(text)) return;
  const source = reach.sourceOf(file, text);
  if (!source || reach.exclusionOf(source)?.rule === 'dependencies') return;
  sayOnce(
    `cannot weave the ES modules that ${source.place.path} imports: it is loaded by require(), which Node 20 hides`,
    'start the agent with --require instead of --import, or use Node 22.15 or later',
  );
}
