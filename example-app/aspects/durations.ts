import type { Advice } from 'heddle';
import { database } from '../src/com/example/database/Database.js';

interface Options {
  /** Milliseconds between saves. */
  every?: number;
}

interface Row {
  method: string;
  milliseconds: number;
}

const CREATE = 'create table if not exists durations (method text not null, milliseconds float8 not null)';
const INSERT = 'insert into durations select * from json_populate_recordset(null::durations, $1)';

/** Saves how long each call of an async method took. Rows go in batches, so no call waits for its own, nor rolls it back. */
export default function durations({ every = 5000 }: Options): Advice {
  const pending: Row[] = [];
  let timer: NodeJS.Timeout | undefined;

  async function flush(): Promise<void> {
    const rows = pending.splice(0);
    if (rows.length === 0) return;
    try {
      await database.runScript(CREATE);
      await database.query(INSERT, [JSON.stringify(rows)]);
      console.error(`durations: saved ${rows.length}`);
    } catch (error) {
      console.error(`durations: lost ${rows.length}: ${error}`);
    }
  }

  return {
    start() {
      timer = setInterval(flush, every).unref();
    },
    async around(joinPoint) {
      const start = performance.now();
      try {
        return await joinPoint.proceed();
      } finally {
        pending.push({ method: joinPoint.signature.fullName, milliseconds: performance.now() - start });
      }
    },
    async stop() {
      clearInterval(timer);
      // The shop has closed its database by now. One in a folder opens again; one in memory is gone.
      if (database.folder === undefined) return;
      await flush();
      await database.close();
    },
  };
}
