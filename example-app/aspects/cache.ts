import type { Advice } from 'heddle';

interface Options {
  /** Milliseconds. */
  maxAge?: number;
  maxEntries?: number;
}

interface Entry {
  readonly result: Promise<unknown>;
  readonly expires: number;
}

/** Remembers the results of async methods whose arguments are plain data. Callers share a result: none may change it. */
export default function cache({ maxAge = 60_000, maxEntries = 1000 }: Options): Advice {
  const entries = new Map<string, Entry>();

  return {
    async around(joinPoint) {
      const key = `${joinPoint.signature.fullName}(${JSON.stringify(joinPoint.args).slice(1, -1)})`;
      const known = entries.get(key);
      if (known && known.expires > Date.now()) {
        console.error(`cache: hit ${key}`);
        return known.result;
      }

      // The promise is what is kept, so calls that overlap share one query.
      const entry: Entry = { result: Promise.resolve(joinPoint.proceed()), expires: Date.now() + maxAge };
      entries.delete(key);
      entries.set(key, entry);
      if (entries.size > maxEntries) entries.delete(entries.keys().next().value!);
      try {
        return await entry.result;
      } catch (error) {
        if (entries.get(key) === entry) entries.delete(key);
        throw error;
      }
    },
  };
}
