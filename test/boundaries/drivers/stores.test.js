const { expect } = require('chai');
const { CONSOLE, attached, endProcesses, startApp } = require('../../attach/support.js');
const { createApp } = require('../../support/app.js');
const { usePackages, useServer } = require('../services.js');
const { outline, traced, tracing } = require('../support.js');

const REQUESTS = 200;

/** For `client.js`: sends all requests at once. Even ones go to `even` and odd ones to `odd`, which get their number. */
const CROWD = `const http = require('http');
  module.exports = async (even, odd) => {
    const server = http.createServer(async (request, response) => {
      const number = Number(request.url.split('/')[2]);
      response.end(JSON.stringify(await (number % 2 ? odd : even)(number)));
    });
    await require('events').once(server.listen(0, '127.0.0.1'), 'listening');
    const ask = (number) => new Promise((done) => {
      const path = (number % 2 ? '/odd/' : '/even/') + number;
      http.get({ host: '127.0.0.1', port: server.address().port, path }, (response) => done(response.toArray()));
    });
    console.log(String(await Promise.all(Array.from({ length: ${REQUESTS} }, (_, number) => ask(number)))));
    server.close();
  };`;

/** Runs an app with and without the agent. `tree(name)` is the outline of a call, and `query(name)` the first such. */
function runApp(link, packages, server, code) {
  const dir = link(
    createApp({ 'heddle.json': tracing({ values: false }), 'client.js': CROWD, 'app.js': code }),
    packages,
  );
  const result = traced(dir, { env: { STORE: server.url } });
  expect(result.status, result.stderr).to.equal(0);
  expect(result.messages.filter((line) => /cannot|left out/.test(line))).to.deep.equal([]);
  const queries = result.nodes.filter(({ kind }) => kind === 'query');
  const named = (nodes, name) => nodes.find((node) => node.name === name);
  return {
    ...result,
    queries,
    tree: (name) => outline(named(result.nodes, name)),
    query: (name) => named(queries, name),
  };
}

function expectHalves({ requests }, even, odd) {
  const counts = {};
  for (const request of requests) counts[request] = (counts[request] ?? 0) + 1;
  expect(counts).to.deep.equal({
    [`GET /even/:id 200 ${even}`]: REQUESTS / 2,
    [`GET /odd/:id 200 ${odd}`]: REQUESTS / 2,
  });
}

describe('a query to a store', () => {
  const link = usePackages('stores');
  const linkOlder = usePackages('olderStores');
  const linkRoutes = usePackages('routes');
  const redis = useServer('redis');
  const mongodb = useServer('mongodb');

  for (const [major, linker] of [
    [6, link],
    [5, linkOlder],
  ]) {
    describe(`through ioredis ${major}`, () => {
      let result;
      before(() => {
        result = runApp(
          linker,
          ['ioredis'],
          redis,
          `const Redis = require('ioredis');
          const redis = new Redis(process.env.STORE);
          const batching = new Redis(process.env.STORE, { enableAutoPipelining: true });
          function seen(value) { return value; }
          function even(number) { return new Promise((done) => redis.echo(number, (error, text) => done(seen(text)))); }
          async function odd(number) { return seen(await batching.strlen('key' + number)); }
          async function commands() {
            await redis.flushall();
            await redis.set('hunter2', 'hunter2', 'EX', 100);
            console.log(await redis.mget('hunter2', 'b'), await redis.config('GET', 'port'));
            console.log(await redis.auth('hunter2').catch((error) => error.name));
          }
          async function batches() {
            console.log(await redis.pipeline().incr('a').get('a', console.log).exec());
            console.log(await redis.multi().incr('a').exec());
          }
          function unhandled() {
            redis.lpop('a');
            return require('events').once(process, 'unhandledRejection');
          }
          commands().then(batches).then(unhandled).then(async ([error]) => {
            console.log(error.message);
            await require('./client.js')(even, odd);
            redis.disconnect();
            batching.disconnect();
          });`,
        );
      });

      it('is named by its command alone, and a handshake is left out', () => {
        expect(result.tree('app.commands')).to.equal('app.commands [FLUSHALL, SET ?, MGET ?, CONFIG GET ?]');
        expect(result.query('MGET ?')).to.include({ system: 'redis', rows: 2 });
        expect(result.query('FLUSHALL').queued).to.be.above(0);
        expect(result.queries.filter(({ parent }) => !parent)).to.deep.equal([]);
        expect(JSON.stringify(result.queries)).not.to.include('hunter2');
      });

      it('shows each command of a pipeline or a transaction', () => {
        expect(result.tree('app.batches')).to.equal('app.batches [INCR ?, GET ?, MULTI, INCR ?, EXEC]');
      });

      it('has its error, which stays unhandled', () => {
        expect(result.query('LPOP ?').error.message).to.include('WRONGTYPE');
      });

      it('stands under its own request, as does its callback, also when pipelined with those of others', () => {
        expectHalves(result, '[app.even [ECHO ?, app.seen]]', '[app.odd [STRLEN ?, app.seen]]');
      });
    });
  }

  for (const [major, linker] of [
    [6, link],
    [4, linkOlder],
  ]) {
    describe(`through redis ${major}`, () => {
      let result;
      before(() => {
        result = runApp(
          linker,
          ['redis'],
          redis,
          `const { createClient, createClientPool } = require('redis');
          const url = process.env.STORE;
          const redis = createClient({ url, isolationPoolOptions: { max: 2 } });
          const pool = createClientPool?.({ url }, { minimum: 2, maximum: 2 });
          function seen(value) { return value; }
          async function even(number) { return seen(await redis.echo('' + number)); }
          async function odd(number) {
            return seen(await (pool ? pool.strLen('key' + number) : redis.strLen(redis.commandOptions({ isolated: true }), 'key')));
          }
          async function commands() {
            await redis.connect();
            await pool?.connect();
            await redis.flushAll();
            await redis.set('hunter2', 'hunter2');
            console.log(await redis.mGet(['hunter2', 'b']));
            console.log(await redis.sendCommand(['AUTH', 'hunter2']).catch((error) => error.name));
          }
          async function batches() {
            console.log(await redis.multi().incr('a').get('a').execAsPipeline());
            console.log(await redis.multi().incr('a').exec());
          }
          function unhandled() {
            redis.sendCommand(['LPOP', 'a']);
            return require('events').once(process, 'unhandledRejection');
          }
          commands().then(batches).then(unhandled).then(async ([error]) => {
            console.log(error.message);
            await require('./client.js')(even, odd);
            await pool?.close();
            await redis.disconnect();
          });`,
        );
      });

      it('is named by its command alone, and a handshake is left out', () => {
        expect(result.tree('app.commands')).to.equal('app.commands [FLUSHALL, SET ?, MGET ?]');
        expect(result.query('MGET ?')).to.include({ system: 'redis', rows: 2 });
        expect(result.queries.filter(({ parent }) => !parent)).to.deep.equal([]);
        expect(JSON.stringify(result.queries)).not.to.include('hunter2');
      });

      it('shows each command of a pipeline or a transaction', () => {
        expect(result.tree('app.batches')).to.equal('app.batches [INCR ?, GET ?, MULTI, INCR ?, EXEC]');
      });

      it('has its error, which stays unhandled', () => {
        expect(result.query('LPOP ?').error.message).to.include('WRONGTYPE');
      });

      it('stands under its own request, on a shared connection and in a pool of two', () => {
        expectHalves(result, '[app.even [ECHO ?, app.seen]]', '[app.odd [STRLEN ?, app.seen]]');
        if (major > 4) expect(result.query('STRLEN ?').queued).to.be.a('number');
      });
    });
  }

  for (const [major, linker] of [
    [7, link],
    [6, usePackages('mongodb6')],
    [5, linkOlder],
  ]) {
    describe(`through mongodb ${major}`, () => {
      let result;
      before(() => {
        result = runApp(
          linker,
          ['mongodb'],
          mongodb,
          `const { MongoClient, ObjectId } = require('mongodb');
          const client = new MongoClient(process.env.STORE, { maxPoolSize: 2 });
          const users = client.db().collection('users');
          function seen(value) { return value; }
          async function even(number) { return seen(await users.findOne({ _id: number })); }
          async function odd(number) { return seen(await users.distinct('name', { age: number })); }
          async function commands() {
            await client.connect();
            await users.deleteMany({});
            await users.insertMany([1, 2, 3].map((_id) => ({ _id, name: 'hunter2', age: _id })));
            await users.updateOne({ name: /hunter2/, 'votes.5f0c6b1e8a1d': { $ne: new ObjectId() } }, { $set: { a: 1 } });
            const filter = { $or: [{ age: { $in: [1, 2, 3] } }, { name: 'hunter2' }, { name: 'b' }] };
            console.log(await users.find(filter).batchSize(2).toArray());
            console.log(await users.aggregate([{ $match: { name: 'hunter2' } }, { $limit: 1 }]).toArray());
            await users.findOneAndUpdate({ _id: 1 }, { $set: { b: 'hunter2' } });
            await client.db().command({ count: 'users', query: { name: 'hunter2' } });
          }
          async function failures() {
            try { await users.insertOne({ _id: 1 }); } catch (error) { console.log(error.code); }
            try { await users.findOne({ $no: 1 }); } catch (error) { console.log(error.message, /async failures/.test(error.stack)); }
          }
          Error.stackTraceLimit = 50;
          commands().then(failures).then(async () => {
            await require('./client.js')(even, odd);
            await client.close();
          });`,
        );
      });

      it('is named by its command, its collection and the shape of its filter, and has its rows', () => {
        const { children } = result.nodes.find(({ name }) => name === 'app.commands');
        const queries = children.filter(({ kind }) => kind === 'query');
        expect(queries[0]).to.include({ name: 'delete users {}', system: 'mongodb' });
        expect(queries.slice(1).map(({ name, rows }) => [name, rows])).to.deep.equal([
          ['insert users', 3],
          ['update users {name: ?, votes.?: {$ne: ?}}', 1],
          ['find users {$or: [{age: {$in: ?}}, {name: ?}]}', 2],
          ['getMore users', 1],
          ['aggregate users [{$match: {name: ?}}, {$limit: ?}]', 1],
          ['findAndModify users {_id: ?}', undefined],
          ['count users {name: ?}', 3],
        ]);
        expect(result.queries.filter(({ parent }) => !parent)).to.deep.equal([]);
        expect(JSON.stringify(result.queries)).not.to.include('hunter2');
      });

      it('has its error', () => {
        const { children } = result.nodes.find(({ name }) => name === 'app.failures');
        expect(children[0].error.message).to.equal('the server refused a write');
        expect(children[1].error.message).to.include('$no');
      });

      it('stands under its own request in a pool of two, and tells its wait', () => {
        expectHalves(
          result,
          '[app.even [find users {_id: ?}, app.seen]]',
          '[app.odd [distinct users {age: ?}, app.seen]]',
        );
        for (const { queued, duration } of result.queries) expect(queued).to.be.within(0, duration + 0.01);
      });
    });
  }

  it('stands under its caller through Mongoose, also if it was asked before the connection was open', () => {
    const { tree } = runApp(
      link,
      ['mongoose'],
      mongodb,
      `const mongoose = require('mongoose');
      const Pet = mongoose.model('Pet', new mongoose.Schema({ name: String }, { autoCreate: false, autoIndex: false }));
      async function find() { console.log(await Pet.findOne({ name: 'Rex' })); }
      find().then(() => mongoose.disconnect());
      mongoose.connect(process.env.STORE);`,
    );
    expect(tree('app.find')).to.equal('app.find [find pets {name: ?}]');
  });

  describe('by attach', () => {
    afterEach(endProcesses);

    it('shows with its route, and each package is as it was afterwards', async () => {
      const dir = createApp({
        'package.json': { name: 'shop' },
        'app.mjs': `import { createAdaptorServer } from '@hono/node-server';
          import { Context, Hono } from 'hono';
          import Redis from 'ioredis';
          import { MongoClient } from 'mongodb';
          import { Server } from 'mongodb/lib/sdam/server.js';
          import { createClient, RedisClientPool } from 'redis';
          const first = new Redis('${redis.url}');
          const second = await createClient({ url: '${redis.url}' }).connect();
          const users = new MongoClient('${mongodb.url}').db().collection('users');
          const app = new Hono().get('/users/:name', async (context) => {
            const name = context.req.param('name');
            return context.json([await first.get(name), await second.exists(name), await users.findOne({ name })]);
          });
          const server = createAdaptorServer(app).listen(0, '127.0.0.1');
          const visit = async () => (await fetch('http://127.0.0.1:' + server.address().port + '/users/ada')).json();
          const state = () => [
            Redis.prototype.sendCommand, Redis.Command.prototype.initPromise, RedisClientPool.prototype.execute,
            Server.prototype.command, Object.getOwnPropertyDescriptor(Context.prototype, 'req').get,
          ];
          const before = state();
          const unchanged = () => state().filter((one, index) => one === before[index]).length;
          ${CONSOLE}`,
      });
      linkRoutes(link(dir, ['ioredis', 'redis', 'mongodb']), ['hono', '@hono/node-server']);
      const app = await startApp(dir, { args: ['app.mjs'] });
      const plain = await app.ask('visit()');
      const command = await attached(app.pid, '--trace', 'app');
      expect(await app.ask('unchanged()')).to.equal(0);
      expect(await app.ask('visit()')).to.deep.equal(plain);
      const { stdout } = await command.detach();
      expect(stdout).to.match(/GET \/users\/:name 200\n.*GET \?.*\n.*EXISTS \?.*\n.*find users \{name: \?\}/);
      expect(await app.ask('unchanged()')).to.equal(5);
      expect(await app.ask('visit()')).to.deep.equal(plain);
    });
  });
});
