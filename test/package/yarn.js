const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { createApp, PROJECT, run, start } = require('../support/app.js');
const { copyOf, npm } = require('./support.js');

const YARN = path.join(PROJECT, 'node_modules/@yarnpkg/cli-dist/bin/yarn.js');

/** Without its scripts, since `npm pack` would build it again. */
function pack(dir) {
  const file = path.join(dir, 'package.json');
  fs.writeFileSync(file, JSON.stringify({ ...JSON.parse(fs.readFileSync(file, 'utf8')), scripts: {} }));
  return `file:${path.join(dir, npm(dir, 'pack').split('\n').at(-1))}`;
}

/**
 * An app that Yarn has installed with Plug'n'Play, with Heddle among its dependencies.
 * `run(args, env)` and `start(args, env)` run Yarn there, and `cache` is the folder of the zips.
 */
function createYarnApp(files) {
  const heddle = pack(copyOf(['agent', 'dist', 'schema.json', 'package.json']));
  const manifest = files['package.json'];
  const dependencies = { ...manifest.dependencies, heddle };
  const dir = createApp({ ...files, 'package.json': { ...manifest, dependencies }, 'yarn.lock': '' });
  const home = createApp({});
  const settings = {
    YARN_ENABLE_TELEMETRY: '0',
    YARN_ENABLE_IMMUTABLE_INSTALLS: '0',
    YARN_GLOBAL_FOLDER: home,
    YARN_NODE_LINKER: 'pnp',
    YARN_NPM_REGISTRY_SERVER: npm(PROJECT, 'config', 'get', 'registry'),
    NODE_NO_WARNINGS: '1',
  };
  const options = (args, env) => ({ agent: false, args: [YARN, ...args], env: { ...settings, ...env } });
  const installed = run(dir, options(['install'], { NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS }));
  expect(installed.status, installed.stdout + installed.stderr).to.equal(0);
  return {
    dir,
    cache: path.join(home, 'cache'),
    run: (args, env) => run(dir, options(args, env)),
    start: (args, env) => start(dir, options(args, env)),
  };
}

module.exports = { createYarnApp, pack };
