const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { expect } = require('chai');
const { diagnose } = require('../../dist/analysis/diagnosis.js');
const { openRecording } = require('../../dist/recording/recording.js');
const { usePackages, useServer } = require('../boundaries/services.js');
const { createApp, start } = require('../support/app.js');

const times = (count, item) => Array.from({ length: count }, () => item);

const findingsIn = (dir) => diagnose(openRecording(path.join(dir, 'heddle-traces'))).findings;
/** Beside other tests, the first requests of a server can truly keep its thread busy for long. */
const withoutCpu = (findings) => findings.filter(({ kind }) => kind !== 'cpu');

describe('findings in real servers', () => {
  const linkSql = usePackages('sql');
  const linkRoutes = usePackages('routes');
  const database = useServer('postgresql');
  const upstream = http.createServer((request, response) => {
    setTimeout(() => response.end('{}'), Number(request.url.split('=')[1]));
  });
  before(() => once(upstream.listen(0, '127.0.0.1'), 'listening'));
  after(() => upstream.close().closeAllConnections());

  /** Asks for each batch of paths at once, with the healthy route before and among them. */
  async function diagnoseServer(file, batches, { env, patience = 30_000 } = {}) {
    const source = fs.readFileSync(path.join(__dirname, 'servers', file), 'utf8');
    const dir = createApp({ [file]: source, 'heddle.json': { aspects: [{ use: 'diagnose' }] } }, ['express']);
    linkSql(dir, ['pg']);
    linkRoutes(dir, ['fastify', 'koa', '@koa/router', 'hono', '@hono/node-server']);
    const urls = { DATABASE_URL: database.url, UPSTREAM: `http://127.0.0.1:${upstream.address().port}` };
    const server = start(dir, { args: [file], env: { ...urls, ...env } });
    try {
      const [, port] = await server.waitFor(/port (\d+)/);
      const get = (address, limit) =>
        fetch(`http://127.0.0.1:${port}${address}`, { signal: AbortSignal.timeout(limit) })
          .then((response) => response.text())
          .catch((error) => expect(error.name).to.equal('TimeoutError'));
      await get('/healthy', 30_000);
      for (const batch of batches) {
        await Promise.all([...[batch].flat().map((address) => get(address, patience)), get('/healthy', 30_000)]);
      }
      await get('/healthy', 30_000);
    } finally {
      server.child.stdin.end();
      await server.exited;
    }
    return findingsIn(dir);
  }

  /** Gives the findings of a script, which has no requests. */
  async function diagnoseScript(lines) {
    const dir = createApp({ 'sync.mjs': lines.join('\n'), 'heddle.json': { aspects: [{ use: 'diagnose' }] } });
    await start(linkSql(dir, ['pg']), { args: ['sync.mjs'], env: { DATABASE_URL: database.url } }).exited;
    return findingsIn(dir);
  }

  function expectFirst(findings, expected, markedLine) {
    expect(findings[0], JSON.stringify(findings, null, 1)).to.include(expected);
    const marked = findings[0].source.filter((line) => line.marked).map(({ text }) => text);
    expect(marked.join('\n')).to.include(markedLine);
  }

  it('finds a loop of queries in Express, at the loop', async () => {
    const findings = await diagnoseServer('express.cjs', times(3, '/orders'));
    const subject = 'select ?::int as id, pg_sleep(?)';
    const expected = { kind: 'n+1', request: 'GET /orders', function: 'express.listOrders', subject, count: 30 };
    expectFirst(findings, expected, 'for (const order of rows)');
  });

  it('finds a query that is slow for one parameter, above the helper that sends it', async () => {
    const findings = await diagnoseServer('express.cjs', times(3, ['/sales?range=year', '/sales?range=day']));
    expectFirst(findings, { kind: 'slow-query', function: 'express.salesReport' }, 'pg_sleep');
    expect(findings[0].summary).to.include('those with `range=year`');
  });

  it('finds who holds the connections of a pool', async () => {
    const findings = await diagnoseServer('express.cjs', [times(12, '/checkout')], { env: { POOL_SIZE: '2' } });
    expectFirst(findings, { kind: 'pool-wait', request: 'GET /checkout', function: 'express.checkOut' }, 'connect()');
  });

  it('finds nothing in a healthy server under load', async () => {
    expect(withoutCpu(await diagnoseServer('express.cjs', times(5, times(30, '/healthy'))))).to.deep.equal([]);
  });

  it('finds the loops at the top level of a script', async () => {
    const findings = await diagnoseScript([
      "import pg from 'pg';",
      'const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL });',
      "const load = async (id) => pool.query('select $1::int, pg_sleep(0.005)', [id]);",
      'for (let id = 0; id < 20; id++) await load(id);',
      "for (let id = 0; id < 30; id++) await pool.query('select pg_sleep(0.005)');",
      'await pool.end();',
    ]);
    const loops = withoutCpu(findings).map(({ kind, line, count }) => `${kind} at line ${line}, ${count} times`);
    expect(loops).to.have.members(['n+1 at line 4, 20 times', 'n+1 at line 5, 30 times']);
  });

  it('finds calls that follow one another in Fastify', async () => {
    const findings = await diagnoseServer('fastify.mjs', times(3, '/dashboard'));
    expectFirst(findings, { kind: 'sequential', function: 'fastify.loadDashboard', count: 3 }, '/offers');
  });

  it('finds a slow outgoing call', async () => {
    const findings = await diagnoseServer('fastify.mjs', times(3, '/rates'));
    expectFirst(findings, { kind: 'slow-http', request: 'GET /rates', function: 'fastify.loadRates' }, '/rates');
    expect(findings[0].subject).to.match(/^GET 127\.0\.0\.1:\d+\/rates$/);
  });

  it('finds nested loops in Koa, rather than the tiny function in them', async () => {
    const findings = await diagnoseServer('koa.cjs', times(4, '/closest'));
    expectFirst(findings, { kind: 'cpu', request: 'GET /closest', function: 'koa.closestPair' }, 'for (const b');
  });

  it('finds a synchronous hash, and shows no secret of its line', async () => {
    const findings = await diagnoseServer('koa.cjs', times(3, '/login'));
    expectFirst(findings, { kind: 'blocking', function: 'koa.hashPassword', subject: 'pbkdf2Sync' }, 'pbkdf2Sync(');
    expect(JSON.stringify(findings)).not.to.include('c2FsdHlzYWx0');
  });

  it('finds where the error began in Hono, among those that were caught', async () => {
    const findings = await diagnoseServer('hono.mjs', ['/pay?amount=5', '/pay?amount=five']);
    const failures = findings.filter(({ kind }) => kind === 'error');
    expect(failures).to.have.length(1);
    expectFirst(failures, { function: 'hono.parseAmount', subject: 'RangeError: five is no amount' }, 'throw');
  });

  it("finds a loop over the app's own database, and not a first call that loads something", async () => {
    const findings = await diagnoseServer('plain.cjs', times(2, '/posts'));
    expectFirst(findings, { kind: 'n+1', function: 'plain.listPosts', subject: 'Authors.byId', count: 25 }, 'for (');
    expect(withoutCpu(findings).map(({ request }) => request)).not.to.include('GET /healthy');
  });

  it('finds what a request hangs in, and leaves a stream of events alone', async () => {
    const findings = await diagnoseServer('plain.cjs', [['/export', '/feed']], { patience: 1200 });
    expectFirst(findings, { kind: 'hung', request: 'GET /export', function: 'plain.takeLock' }, 'takeLock');
    expect(withoutCpu(findings)).to.have.length(1);
  });
});
