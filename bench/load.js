// Whole servers under HTTP load.
const assert = require('node:assert');
const fs = require('node:fs');
const path = require('node:path');
const { startServer } = require('../test/boundaries/services.js');
const { AGENT, folderOf, heddleJson, PROJECT, row } = require('./support/harness.js');
const { installPackages } = require('./support/install.js');
const { ratesOf } = require('./support/throughput.js');

const EXAMPLE = path.join(PROJECT, 'example-app');

const callsOf = (dir, name) =>
  heddleJson('top', path.join(dir, 'heddle-traces')).methods.find((one) => one.name.endsWith(name)).calls;

exports.load = async (node, major, rounds) => {
  const aspects = [{ use: 'trace', pointcut: 'execution(* *(..))' }];
  const cwd = folderOf({ 'heddle.json': { root: EXAMPLE, sourceRoots: ['src', 'dist/src'], aspects } });
  const shop = (name, flags) => ({
    cwd,
    args: [...flags, path.join(EXAMPLE, 'dist/src/main.js')],
    env: { PORT: '0', DATA_DIR: path.join(cwd, name) },
  });
  const load = { pathOf: (n) => `/users/${1 + (n % 50)}/invoice`, warmUp: 3000, requests: 1000, rounds: rounds * 2 };
  const rates = await ratesOf(node, { plain: shop('plain', []), traced: shop('traced', AGENT) }, load);
  assert.equal(callsOf(cwd, 'UserController.invoice'), load.warmUp + load.rounds * load.requests);
  row('the example under load, every method traced', rates.traced, '/s', {
    peer: rates.plain,
    peerName: 'the plain run',
    limit: major < 24 ? undefined : 0.9,
    isFloor: true,
  });
};

const SCHEMA = `
  create table orders as select id, 'customer ' || id as customer, now() as placed from generate_series(1, 100) id;
  create table lines as
    select n % 100 + 1 as order_id, 'product ' || n as product, n % 3 + 1 as amount, n as price from generate_series(1, 500) n;
  create index on orders (id);
  create index on lines (order_id);`;

/** Its spans go to an exporter that only counts them, so this peer pays for no encoding and no network. */
const OTEL = `
  const { NodeTracerProvider, BatchSpanProcessor } = require('@opentelemetry/sdk-trace-node');
  const { registerInstrumentations } = require('@opentelemetry/instrumentation');
  const scopes = new Set();
  const exporter = {
    export: (spans, done) => (spans.forEach((span) => scopes.add(span.instrumentationScope.name)), done({ code: 0 })),
    shutdown: async () => {},
  };
  new NodeTracerProvider({ spanProcessors: [new BatchSpanProcessor(exporter)] }).register();
  registerInstrumentations({
    instrumentations: [
      new (require('@opentelemetry/instrumentation-http').HttpInstrumentation)(),
      new (require('@opentelemetry/instrumentation-pg').PgInstrumentation)(),
      process.argv[2] === 'express'
        ? new (require('@opentelemetry/instrumentation-express').ExpressInstrumentation)()
        : new (require('@fastify/otel').FastifyOtelInstrumentation)({ registerOnInitialization: true }),
    ],
  });
  process.on('exit', () => scopes.size === 3 || (process.exitCode = 1));`;

function installServerPackages() {
  const otel = [
    'sdk-trace-node',
    'instrumentation',
    'instrumentation-http',
    'instrumentation-pg',
    'instrumentation-express',
  ];
  const peers = ['@fastify/otel', '@opentelemetry/api', ...otel.map((name) => `@opentelemetry/${name}`)];
  return installPackages('servers', 'express@5', 'fastify@5', 'pg@8', ...peers);
}

async function measureServer(node, major, rounds, { framework, modules, url }) {
  const app = fs.readFileSync(path.join(__dirname, 'support/server-app.js'), 'utf8');
  const server = (flags, files) => ({
    cwd: folderOf({ 'app.js': app, ...files }, modules),
    args: [...flags, 'app.js', framework, url],
  });
  const diagnosed = (enabled) => server(AGENT, { 'heddle.json': { aspects: [{ use: 'diagnose', enabled }] } });
  const contenders = {
    plain: server([]),
    diagnose: diagnosed(true),
    standby: diagnosed(false),
    otel: server(['--require', './otel.js'], { 'otel.js': OTEL }),
    profiler: server(['--cpu-prof']),
  };
  const load = { pathOf: (n) => `/orders/${1 + (n % 100)}`, warmUp: 12_000, requests: 1000, rounds: rounds * 3 };
  const rates = await ratesOf(node, contenders, load);
  assert.equal(callsOf(contenders.diagnose.cwd, 'GET /orders/:id'), load.warmUp + load.rounds * load.requests);

  const isJudged = major >= 24;
  const byPlain = (limit) => ({
    peer: rates.plain,
    peerName: 'the plain run',
    limit: isJudged ? limit : undefined,
    isFloor: true,
  });
  const overhead = (name) => 1e6 / rates[name] - 1e6 / rates.plain;
  row(`${framework} on pg, under diagnose`, rates.diagnose, '/s', byPlain(0.9));
  row('  standing by', rates.standby, '/s', byPlain(0.97));
  row("  under OpenTelemetry's instrumentations", rates.otel, '/s', byPlain());
  row('  under --cpu-prof', rates.profiler, '/s', byPlain());
  row('  what diagnose adds to a request', overhead('diagnose'), 'µs', {
    peer: overhead('otel'),
    peerName: 'what OpenTelemetry adds',
    limit: isJudged ? 0.5 : undefined,
  });
}

exports.servers = async (node, major, rounds) => {
  const modules = installServerPackages();
  const { url, stop } = await startServer('postgresql');
  try {
    const pool = new (require(path.join(modules, 'pg')).Pool)({ connectionString: url });
    await pool.query(SCHEMA);
    await pool.end();
    for (const framework of ['express', 'fastify'])
      await measureServer(node, major, rounds, { framework, modules, url });
  } finally {
    await stop();
  }
};
