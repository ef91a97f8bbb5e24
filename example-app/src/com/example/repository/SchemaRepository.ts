import type { Database } from '../database/Database.js';

const TABLES = `
  create table users (id serial primary key, name text not null, email text not null unique);
  create table employees (email text primary key, name text not null, department text not null);
  create table shipments (
    id serial primary key,
    user_id integer not null references users,
    zone text not null,
    grams integer not null,
    express boolean not null
  );
  create index on shipments (user_id);`;

const SAMPLE_DATA = `
  insert into users (name, email)
    select 'Customer ' || n, 'customer' || n || '@example.com' from generate_series(1, 50) n;
  insert into shipments (user_id, zone, grams, express)
    select 1 + n % 50, (array['domestic', 'europe', 'world'])[1 + n % 3], 200 + n * 137 % 9000, n % 7 = 0
    from generate_series(0, 499) n;`;

export class SchemaRepository {
  constructor(private readonly database: Database) {}

  async createIfMissing(): Promise<void> {
    const tables = await this.database.query("select from pg_tables where tablename = 'users'");
    if (tables.length === 0) await this.database.runScript(TABLES + SAMPLE_DATA);
  }
}
