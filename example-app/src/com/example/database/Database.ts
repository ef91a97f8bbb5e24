import type { PGliteInterface } from '@electric-sql/pglite';

export type Connection = Pick<PGliteInterface, 'query' | 'exec'>;

/** An embedded PostgreSQL, which is loaded and started by the first query. */
export class Database {
  #engine: Promise<PGliteInterface> | undefined;

  /** Without a folder, the data lives in memory. */
  constructor(readonly folder: string | undefined) {}

  engine(): Promise<PGliteInterface> {
    return (this.#engine ??= import('@electric-sql/pglite').then(({ PGlite }) => PGlite.create(this.folder)));
  }

  async connection(): Promise<Connection> {
    return this.engine();
  }

  async query<Row>(sql: string, parameters: unknown[] = []): Promise<Row[]> {
    const connection = await this.connection();
    return (await connection.query<Row>(sql, parameters)).rows;
  }

  async runScript(sql: string): Promise<void> {
    const connection = await this.connection();
    await connection.exec(sql);
  }

  async close(): Promise<void> {
    const engine = await this.#engine;
    await engine?.close();
    this.#engine = undefined;
  }
}

export const database = new Database(process.env.DATA_DIR || undefined);
