import type { LoadedText } from '../weaver/class-index.js';
import type * as Weaving from '../weaver/weaver.js';

/** Stands in for a weaver until a file is to be woven. Many processes that inherit the agent never load one. */
export function createLazyWeaver(options: Weaving.WeaverOptions): Weaving.Weaver {
  let weaver: Weaving.Weaver | undefined;
  let applied: Parameters<Weaving.Weaver['apply']> | undefined;
  const texts = new Map<string, LoadedText>();

  function real(): Weaving.Weaver {
    if (weaver) return weaver;
    weaver = (require('../weaver/weaver.js') as typeof Weaving).createWeaver(options);
    if (applied) weaver.apply(...applied);
    for (const loaded of texts.values()) weaver.noteText(loaded);
    texts.clear();
    return weaver;
  }

  return {
    get values() {
      return real().values;
    },
    apply: (...rules) => (weaver ? weaver.apply(...rules) : void (applied = rules)),
    noteText: (loaded) => (weaver ? weaver.noteText(loaded) : void texts.set(loaded.file, loaded)),
    expose: (...file) => real().expose(...file),
    adopt: (...file) => real().adopt(...file),
    report: () => weaver?.report(),
    methods: () => weaver?.methods() ?? [],
    woven: () => weaver?.woven() ?? [],
    release: () => weaver?.release(),
  };
}
