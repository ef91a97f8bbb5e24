import type * as Weaving from '../weaver/weaver.js';

/** Stands in for a weaver until a file is to be woven. Many processes that inherit the agent never load one. */
export function createLazyWeaver(beforeFile: () => void, options: Weaving.WeaverOptions): Weaving.Weaver {
  let weaver: Weaving.Weaver | undefined;
  let applied: Parameters<Weaving.Weaver['apply']> | undefined;

  function real(): Weaving.Weaver {
    if (weaver) return weaver;
    weaver = (require('../weaver/weaver.js') as typeof Weaving).createWeaver(options);
    if (applied) weaver.apply(...applied);
    return weaver;
  }

  function forFile(): Weaving.Weaver {
    beforeFile();
    return real();
  }

  return {
    get values() {
      return real().values;
    },
    apply: (...rules) => (weaver ? weaver.apply(...rules) : void (applied = rules)),
    receive: (...file) => forFile().receive(...file),
    patch: (...file) => forFile().patch(...file),
    patchEdited: (...file) => weaver?.patchEdited(...file) ?? false,
    noteFailure: (...file) => forFile().noteFailure(...file),
    exportsNamed: (name) => weaver?.exportsNamed(name) ?? [],
    frameAt: (...position) => weaver?.frameAt(...position),
    report: () => weaver?.report(),
    methods: () => weaver?.methods() ?? [],
    woven: (rules) => weaver?.woven(rules) ?? [],
    forget: (paths) => weaver?.forget(paths),
    release: () => weaver?.release(),
  };
}
