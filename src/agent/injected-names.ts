// Looks for the names of `inject` in the app's files, so that a mistyped one is told before a call needs it.
import { createInjector, type InjectionSources, type Injector } from '../aspects/user/injection.js';
import type * as Catalogue from '../explain/catalogue.js';
import { loadedFilesOf } from '../explain/loaded-files.js';
import { simpleNameOf } from '../pointcut/model.js';
import type { SourceFile } from '../source/source-file.js';
import { sayOnce } from '../system/messages.js';
import { closest } from '../system/suggestion.js';
import { importedNameOf } from '../weaver/module-exports.js';
import type { Session } from './session.js';

const DEFINED_NAME = /\b(?:class|function|const|let|var)\s+([\p{L}\p{N}_$]+)|\bexports\.([\p{L}\p{N}_$]+)\s*=/gu;

export function injectorOf(session: Session, exportsNamed: InjectionSources['exportsNamed']): Injector {
  const hints = new Map<string, { files: number; near: string | undefined }>();
  // A missing object may be asked for in every call.
  function nearestTo(name: string): string | undefined {
    const texts = session.loader.texts();
    if (hints.get(name)?.files !== texts.size) {
      const { listed, isIncluded } = loadedFilesOf(texts, session.reach());
      hints.set(name, { files: texts.size, near: nearestAmong(listed.filter(isIncluded), simpleNameOf(name)) });
    }
    return hints.get(name)!.near;
  }
  return createInjector({ exportsNamed, nearestTo });
}

/** A name that is still to load is somewhere on disk. */
export function warnOfUnknownNames({ injector, reach: current }: Session): void {
  const unseen = injector()!.unseen();
  if (unseen.length === 0) return;
  const reach = current();
  const { sourcesOf } = require('../explain/catalogue.js') as typeof Catalogue;
  const sources = sourcesOf(reach, reach.isListed).filter((source) => !reach.exclusionOf(source));
  for (const [name, entry] of unseen) {
    const simple = simpleNameOf(name);
    if (sources.some((source) => namesIn(source).includes(simple))) continue;
    const near = nearestAmong(sources, simple);
    sayOnce(
      entry.fault('inject', `"inject" names "${name}", but no class or export of that name was found`).message,
      near ? `did you mean "${near}"?` : 'for a class of a package, list that in "dependencies"',
    );
  }
}

function namesIn({ text, place }: SourceFile): string[] {
  return [
    ...Array.from(text.matchAll(DEFINED_NAME), ([, declared, exported]) => (declared ?? exported)!),
    importedNameOf(place),
  ];
}

function nearestAmong(sources: readonly SourceFile[], name: string): string | undefined {
  const names = new Set(sources.flatMap(namesIn));
  return names.has(name) ? undefined : closest(name, names);
}
