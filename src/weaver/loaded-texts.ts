/** The text of each file that has loaded. It costs one reference to a string that the engine keeps too. */
export interface LoadedTexts {
  readonly all: ReadonlyMap<string, string>;
  add(file: string, text: string): void;
  /** For one reader: those that were added since it last asked. */
  takeNew(): ReadonlyMap<string, string>;
}

export function createLoadedTexts(): LoadedTexts {
  const all = new Map<string, string>();
  /** Most runs never ask, and then keep no second list. */
  let fresh: Map<string, string> | undefined;
  return {
    all,
    add(file, text) {
      all.set(file, text);
      fresh?.set(file, text);
    },
    takeNew() {
      const taken = fresh ?? all;
      fresh = new Map();
      return taken;
    },
  };
}
