// The database servers and the packages that only tests need. None of them is part of `npm ci`.
// `node test/boundaries/services.js` installs them all.
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');

const CACHE = path.resolve(__dirname, '../../node_modules/.cache/heddle-services');
const CONDA_PREFIX = path.join(CACHE, 'conda');
const IS_ROOT = process.getuid?.() === 0;
/** PostgreSQL refuses to run as root. */
const NOBODY = { uid: 65534, gid: 65534 };

const GROUPS = path.resolve(__dirname, '../support/packages');
/** Each group has a folder of its own, so another group may have another version of a package. */
const PACKAGES = Object.assign({}, ...fs.readdirSync(GROUPS).map((name) => require(path.join(GROUPS, name))));

const SERVERS = {
  postgresql: {
    program: 'postgres',
    debian: 'postgresql',
    ready: /ready to accept connections/,
    stopSignal: 'SIGQUIT',
    url: (port) => `postgres://postgres@127.0.0.1:${port}/postgres`,
    prepare(program, dir, options) {
      const initdb = path.join(path.dirname(fs.realpathSync(program)), 'initdb');
      execFileSync(initdb, ['-D', dir, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-sync'], options);
    },
    args: (dir, port) => ['-D', dir, '-h', '127.0.0.1', '-p', port, '-k', '', '-F'],
    user: IS_ROOT ? NOBODY : {},
  },
  mariadb: {
    program: 'mariadbd',
    debian: 'mariadb-server-core',
    ready: /ready for connections/,
    url: (port) => `mysql://root@127.0.0.1:${port}/test`,
    prepare: (_, dir) => fs.mkdirSync(path.join(dir, 'test')),
    args: (dir, port) => [
      '--no-defaults',
      `--datadir=${dir}`,
      `--socket=${dir}/socket`,
      '--bind-address=127.0.0.1',
      `--port=${port}`,
      '--skip-grant-tables',
      '--innodb-log-file-size=4M',
      ...(IS_ROOT ? ['--user=root'] : []),
    ],
  },
  redis: {
    program: 'redis-server',
    conda: 'redis-server',
    ready: /Ready to accept connections/i,
    url: (port) => `redis://127.0.0.1:${port}`,
    args: (dir, port) => ['--dir', dir, '--bind', '127.0.0.1', '--port', port, '--save', ''],
  },
  mongodb: {
    program: 'mongod',
    conda: 'mongodb',
    ready: /Waiting for connections/i,
    url: (port) => `mongodb://127.0.0.1:${port}/test`,
    args: (dir, port) => [
      `--dbpath=${dir}`,
      '--bind_ip=127.0.0.1',
      `--port=${port}`,
      '--nounixsocket',
      '--setParameter=diagnosticDataCollectionEnabled=false',
    ],
  },
};

function findProgram(name) {
  const postgres = '/usr/lib/postgresql';
  const versions = fs.existsSync(postgres) ? fs.readdirSync(postgres) : [];
  const folders = [
    ...process.env.PATH.split(path.delimiter),
    ...versions.map((version) => path.join(postgres, version, 'bin')),
    '/usr/sbin',
    path.join(CONDA_PREFIX, 'bin'),
  ];
  return folders.map((folder) => path.join(folder, name)).find((file) => fs.existsSync(file));
}

/** Gives the `node_modules` that holds a group. Test files run in parallel, so the folder appears only when whole. */
function installPackages(group) {
  const packages = PACKAGES[group];
  const dir = path.join(CACHE, `${group}-${require('node:crypto').hash('sha1', packages.join()).slice(0, 8)}`);
  if (!fs.existsSync(dir)) {
    const partial = `${dir}-${process.pid}`;
    const flags = [
      '--no-save',
      '--no-audit',
      '--no-fund',
      '--ignore-scripts',
      '--legacy-peer-deps',
      '--loglevel=error',
    ];
    execFileSync('npm', ['install', '--prefix', partial, ...flags, ...packages]);
    if (fs.existsSync(dir)) fs.rmSync(partial, { recursive: true });
    else fs.renameSync(partial, dir);
  }
  return path.join(dir, 'node_modules');
}

function installServers() {
  const missing = Object.values(SERVERS).filter(({ program }) => !findProgram(program));
  const [debian, conda] = ['debian', 'conda'].map((source) => missing.flatMap((server) => server[source] ?? []));
  const run = (program, ...args) => execFileSync(program, args, { stdio: ['ignore', 'ignore', 'inherit'] });
  if (conda.length > 0) {
    const verb = fs.existsSync(CONDA_PREFIX) ? 'install' : 'create';
    run('micromamba', verb, '-p', CONDA_PREFIX, '-y', '-q', '--override-channels', '-c', 'conda-forge', ...conda);
  }
  if (debian.length > 0) {
    const apt = [...(IS_ROOT ? [] : ['sudo']), 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
    run(...apt, 'update');
    run(...apt, '-o', 'DPkg::Lock::Timeout=300', 'install', '-y', '--no-install-recommends', ...debian);
  }
}

/** Skips a suite from its `before` hook. CI never skips. */
function skip(hook, reason) {
  if (process.env.CI) throw new Error(reason);
  console.log(`Skipped, since ${reason}. To install it, run: node test/boundaries/services.js`);
  hook.skip();
}

/** Call it in `describe`. Gives `link(dir, names)`, which makes packages of the group resolvable from an app's folder. */
function usePackages(group) {
  let modules;
  before(function () {
    this.timeout(300_000);
    try {
      modules = installPackages(group);
    } catch (error) {
      skip(this, `the packages for "${group}" cannot be installed: ${error.message}`);
    }
  });
  return (dir, names) => {
    for (const name of names) {
      const link = path.join(dir, 'node_modules', name);
      fs.mkdirSync(path.dirname(link), { recursive: true });
      fs.symlinkSync(path.join(modules, name), link, 'junction');
    }
    return dir;
  };
}

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Starts an empty server on loopback. Gives its `port`, its `url`, and `stop`. */
async function startServer(name) {
  const { program, prepare, args, ready, url, user = {}, stopSignal = 'SIGKILL' } = SERVERS[name];
  const file = findProgram(program);
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), `heddle-${name}-`));
  if (user.uid) fs.chownSync(dir, user.uid, user.gid);
  const options = { ...user, cwd: dir, env: { PATH: process.env.PATH, LC_ALL: 'C' } };
  prepare?.(file, dir, options);
  const port = await freePort();
  const child = spawn(file, args(dir, String(port)), options);
  const kill = () => child.kill(stopSignal);
  process.once('exit', kill);
  const closed = once(child, 'close').finally(() => {
    process.off('exit', kill);
    fs.rmSync(dir, { recursive: true, force: true });
  });
  await new Promise((resolve, reject) => {
    let log = '';
    const read = (text) => ready.test((log = log.slice(-4000) + text)) && resolve();
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    closed.then(() => reject(new Error(`${program} did not start:\n${log}`)), reject);
  });
  return { port, url: url(port), stop: () => (kill(), closed) };
}

/** Call it in `describe`. Gives an object that has the server's `port` and `url` while the suite runs. */
function useServer(name) {
  const server = {};
  before(async function () {
    if (!findProgram(SERVERS[name].program)) skip(this, `${SERVERS[name].program} is not installed`);
    Object.assign(server, await startServer(name));
  });
  after(() => server.stop?.());
  return server;
}

if (require.main === module) {
  Object.keys(PACKAGES).forEach(installPackages);
  installServers();
}

module.exports = { installPackages, startServer, usePackages, useServer };
