const { expect } = require('chai');
const { CONSOLE, attached, describeOnLinux, endProcesses, startApp } = require('../../attach/support.js');
const { createApp, linkPackages } = require('../../support/app.js');
const { usePackages, useServer } = require('../services.js');
const { below, expectEachUnderItsRequest, expectWaits, tracedQueries } = require('./sql-support.js');

describe('queries to PostgreSQL', () => {
  const link = usePackages('sql');
  const linkOlder = usePackages('olderSql');
  const server = useServer('postgresql');
  const runApp = (files, packages, { linker = link, ...options } = {}) =>
    tracedQueries(files, (dir) => linker(dir, packages), { env: { DATABASE: server.url }, ...options });

  describe('through pg', () => {
    const APP = `const { Pool, Query } = require('pg');
      const Cursor = require('pg-cursor');
      const pool = new Pool({ connectionString: process.env.DATABASE, max: 2 });
      const styles = [
        (text, done) => pool.query(text).then(({ rows }) => done(rows[0])),
        (text, done) => pool.query({ text }, (error, { rows }) => done(rows[0])),
        (text, done) => pool.connect((error, client, release) => {
          client.query(text, [], (error, { rows }) => (release(), done(rows[0])));
        }),
        async (text, done) => {
          const client = await pool.connect();
          client.query(new Query(text)).on('end', ({ rows }) => (client.release(), done(rows[0])));
        },
      ];
      async function oddities() {
        const client = await pool.connect();
        const order = [];
        client.query('select 1', () => order.push('callback'));
        client.query('selec').catch((error) => order.push(error.message));
        await client.query({ name: 'named', text: 'select $1::int', values: [5] });
        console.log(order, await client.query(new Cursor('select 3 as three')).read(5));
        await client.query('create temp table users (password int)');
        await client.query('update users set password = $1', ['hunter2']).catch((error) => console.log(error.message));
        client.query('select nothing');
        await new Promise((resolve) => process.once('unhandledRejection', resolve));
        client.release();
        await pool.end();
        await pool.query('select 4 as late').catch((error) => console.log(error.message));
      }
      require('./interleaved.js')(styles, oddities);`;
    let outcome;
    before(() => (outcome = runApp({ 'app.js': APP }, ['pg', 'pg-cursor'])));
    const named = (name) => outcome.queries.find((query) => query.name === name);

    it('stand under their own requests', () => expectEachUnderItsRequest(outcome, 'postgresql'));

    it('tell the wait for a connection', () => expectWaits(outcome, 4));

    it('include cursors and failures, and leave an unhandled rejection as one', () => {
      expect(named('select ? as three')).to.include({ rows: 1 });
      expect(named('select nothing').error.message).to.include('does not exist');
      expect(named('select ? as late').error.message).to.include('after calling end');
    });

    it('mask a secret that an error repeats', () => {
      expect(named('update users set password = ?').error.message).to.include('"[redacted]"');
      expect(JSON.stringify(outcome.nodes)).not.to.include('hunter2');
    });

    it("leave the spans of OpenTelemetry's instrumentation as they are", () => {
      const otel = `const { PgInstrumentation } = require('@opentelemetry/instrumentation-pg');
        const { trace, INVALID_SPAN_CONTEXT } = require('@opentelemetry/api');
        let spans = 0;
        const startSpan = () => (spans++, trace.wrapSpanContext(INVALID_SPAN_CONTEXT));
        new PgInstrumentation().setTracerProvider({ getTracer: () => ({ startSpan }) });
        process.on('exit', () => console.log(spans > 400, spans));
        require('./main.js');`;
      const packages = ['pg', 'pg-cursor', '@opentelemetry/api', '@opentelemetry/instrumentation-pg'];
      const beside = runApp({ 'app.js': otel, 'main.js': APP }, packages);
      expect(beside.stdout).to.match(/^true \d+$/m);
      expectEachUnderItsRequest(beside, 'postgresql');
    });

    it('are left out of a version that is not known, which is said once', () => {
      const files = {
        'node_modules/pg/package.json': { name: 'pg', version: '99.0.0' },
        'node_modules/pg/lib/client.js': 'module.exports = class Client {};',
        'app.js': `function load() {
            delete require.cache[require.resolve('pg/lib/client.js')];
            return require('pg/lib/client.js');
          }
          console.log(load() === load());`,
      };
      const said = runApp(files, []).messages.filter((message) => message.includes('pg 99'));
      expect(said).to.deep.equal(['heddle: pg 99.0.0 is left out of the trees, since Heddle knows only version 8']);
    });
  });

  describe('through postgres', () => {
    const APP = `const sql = postgres(process.env.DATABASE, { max: 2 });
      const styles = [
        (text, done) => sql.unsafe(text).then((rows) => done(rows[0])),
        (text, done) => sql.unsafe(text).forEach((row) => done(row)),
        async (text, done) => done((await sql.begin((tx) => tx.unsafe(text)))[0]),
      ];
      async function oddities() {
        sql\`select never\`;
        console.log(await sql\`select \${7}::int as \${sql('seven')} \${sql\`where true\`}\`);
        for await (const rows of sql\`select generate_series(1, 2) as step\`.cursor()) console.log(rows[0]);
        sql\`select nothing\`.execute();
        await new Promise((resolve) => process.once('unhandledRejection', resolve));
        await sql.end();
      }
      require('./interleaved.js')(styles, oddities);`;
    const imported = `import postgres from 'postgres';
      import { createRequire } from 'node:module';
      const require = createRequire(import.meta.url);`;
    const cases = [
      ['4, imported', 'app.mjs', imported, link],
      ['3, required', 'app.js', "const postgres = require('postgres');", linkOlder],
    ];
    for (const [version, file, head, linker] of cases) {
      it(`stand under their own requests and start no earlier, in version ${version}`, () => {
        const outcome = runApp({ [file]: `${head}\n${APP}` }, ['postgres'], { linker, args: [file] });
        expectEachUnderItsRequest(outcome, 'postgresql');
        expectWaits(outcome, 3);
        const others = outcome.queries.filter(({ name }) => !/first|second|^begin|^commit/.test(name));
        expect(others.map(({ name, duration }) => [name, duration > 0])).to.deep.equal([
          ['select ?::int as "seven" where ?', true],
          ['select generate_series(?) as step', true],
          ['select nothing', true],
        ]);
      });
    }
  });

  it('take their true time beneath each ORM', () => {
    const app = `const url = process.env.DATABASE;
      const SLEEP = 'select pg_sleep(0.3)::text';
      async function byKnex() {
        const knex = require('knex')({ client: 'pg', connection: url });
        await knex.raw(SLEEP);
        await knex.destroy();
      }
      async function bySequelize() {
        const sequelize = new (require('sequelize'))(url, { logging: false });
        await sequelize.query(SLEEP);
        await sequelize.close();
      }
      async function byTypeorm() {
        const source = await new (require('typeorm').DataSource)({ type: 'postgres', url }).initialize();
        await source.query(SLEEP);
        await source.destroy();
      }
      async function byDrizzle() {
        const db = require('drizzle-orm/node-postgres').drizzle(url);
        await db.execute(SLEEP);
        await db.$client.end();
      }
      async function byPrisma() {
        const adapter = await new (require('@prisma/adapter-pg').PrismaPg)({ connectionString: url }).connect();
        await adapter.queryRaw({ sql: SLEEP, args: [], argTypes: [] });
        await adapter.dispose();
      }
      Promise.all([byKnex(), bySequelize(), byTypeorm(), byDrizzle(), byPrisma()]).then(console.log);`;
    const { nodes } = runApp({ 'app.js': app }, ['knex', 'sequelize', 'typeorm', 'drizzle-orm', '@prisma/adapter-pg']);
    for (const orm of ['Knex', 'Sequelize', 'Typeorm', 'Drizzle', 'Prisma']) {
      const call = nodes.find(({ name }) => name === `app.by${orm}`);
      const sleeps = below(call).filter(({ name }) => name === 'select pg_sleep(?)::text');
      expect(sleeps, orm).to.have.length(1);
      expect(sleeps[0].duration, orm).to.be.at.least(300);
      expect(sleeps[0].queued, orm).to.be.above(0);
    }
  });

  it("keep a secret out of an ORM's own error", () => {
    const app = `const { sql } = require('drizzle-orm');
      const db = require('drizzle-orm/node-postgres').drizzle(process.env.DATABASE);
      const sequelize = new (require('sequelize'))(process.env.DATABASE, { logging: false });
      async function byDrizzle() {
        await db.execute(sql\`update nobody set password = \${'hunter2'}\`);
      }
      async function bySequelize() {
        await sequelize.query("select * from (select 1 as password) t where password = 'hunter2'");
      }
      Promise.allSettled([byDrizzle(), bySequelize()]).then((results) => {
        console.log(results.map(({ reason }) => reason.message.includes('hunter2')));
        return Promise.all([db.$client.end(), sequelize.close()]);
      });`;
    const { nodes, stdout } = runApp({ 'app.js': app }, ['sequelize', 'drizzle-orm']);
    expect(stdout).to.include('[ true, true ]');
    expect(nodes.filter(({ error }) => error?.message.includes('[redacted]'))).to.have.length(3);
    expect(JSON.stringify(nodes)).not.to.include('hunter2');
  });

  describeOnLinux('under attach', () => {
    after(endProcesses);

    it('show with their calling line, and the drivers are as they were after it', async () => {
      const app = `const { Client, Pool } = require('pg');
        const pool = new Pool({ connectionString: '${server.url}' });
        const methods = () => [Pool.prototype.query, Pool.prototype.connect, Client.prototype._pulseQueryQueue];
        const first = methods();
        const ask = async () => (await pool.query('select 41 + 1 as answer')).rows[0].answer;
        ${CONSOLE}`;
      const running = await startApp(link(createApp({ 'app.js': app }), ['pg']));
      const command = await attached(running.pid, '--trace', 'within(*)');
      expect(await running.ask('ask()')).to.equal(42);
      await command.waitFor(/select \? \+ \? as answer.*app\.js:5/);
      await command.detach();
      expect(await running.ask('methods().every((method, index) => method === first[index])')).to.equal(true);
    });
  });
});

describe('queries through PGlite', () => {
  it('stand under their own requests, and leave the order of answers and an unhandled rejection as they are', () => {
    const app = `import { PGlite } from '@electric-sql/pglite';
      import interleaved from './interleaved.js';
      const db = await PGlite.create();
      const styles = [
        (text, done) => db.query(text).then(({ rows }) => done(rows[0])),
        (text, done) => db.exec(text).then(([{ rows }]) => done(rows[0])),
        (text, done) => db.transaction((tx) => tx.query(text)).then(({ rows }) => done(rows[0])),
      ];
      async function oddities() {
        let ticks = 0;
        let isAnswered = false;
        db.sql\`select \${'x'} as tagged\`.then(() => (isAnswered = true));
        while (!isAnswered && ticks < 1000) await ticks++;
        console.log(ticks);
        db.query('select nothing');
        await new Promise((resolve) => process.once('unhandledRejection', resolve));
        await db.close();
      }
      interleaved(styles, oddities);`;
    const link = (dir) => linkPackages(dir, ['@electric-sql/pglite']);
    const outcome = tracedQueries({ 'app.mjs': app }, link, { args: ['app.mjs'] });
    expectEachUnderItsRequest(outcome, 'postgresql');
    expectWaits(outcome, 3);
    expect(outcome.queries.at(-2)).to.include({ name: 'select ? as tagged', rows: 1 });
    expect(outcome.queries.at(-1).error.message).to.include('does not exist');
  });
});
