// Installs, once, what only the benchmarks and CI need. It stays out of package.json, so that `npm ci` is small.
const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const CACHE = path.resolve(__dirname, '../../node_modules/.cache/heddle-bench');

/** Gives the `node_modules` that holds the packages. */
function installPackages(name, ...packages) {
  const modules = path.join(CACHE, name, 'node_modules');
  const flags = ['--no-save', '--no-audit', '--no-fund', '--ignore-scripts', '--loglevel=error'];
  if (!fs.existsSync(modules))
    execFileSync('npm', ['install', '--prefix', path.dirname(modules), ...flags, ...packages]);
  return modules;
}

/**
 * Gives the executable of a version such as `24` or `24.3.0`: this one, or conda-forge's build, or without micromamba
 * a third party's copy on npm.
 */
function installNode(version) {
  if (`${process.versions.node}.`.startsWith(`${version}.`)) return process.execPath;
  return spawnSync('micromamba', ['--version']).status === 0 ? nodeFromCondaForge(version) : nodeFromNpm(version);
}

function nodeFromCondaForge(version) {
  const prefix = path.join(CACHE, `conda-node-${version}`);
  const node = path.join(prefix, 'bin/node');
  const flags = ['--yes', '--quiet', '--override-channels', '--channel', 'conda-forge'];
  if (!fs.existsSync(node)) execFileSync('micromamba', ['create', '--prefix', prefix, ...flags, `nodejs=${version}`]);
  return node;
}

function nodeFromNpm(version) {
  const system = `${process.platform}-${process.arch}`;
  const name = system === 'darwin-arm64' ? `node-bin-${system}` : `node-${system}`;
  return path.join(installPackages(`node-${version}`, `${name}@${version}`), name, 'bin/node');
}

module.exports = { installNode, installPackages };
