const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { createApp, PROJECT } = require('../support/app.js');

const WEEK_MS = 7 * 24 * 60 * 60 * 1000;
/** Has npm take only such releases, as `min-release-age=7` does in a recent npm. */
const A_WEEK_OLD = `--before=${new Date(Date.now() - WEEK_MS).toISOString()}`;

const npm = (cwd, ...args) =>
  execFileSync('npm', [...args, '--loglevel=error'], { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();

const install = (cwd, ...args) => npm(cwd, 'install', '--no-audit', '--no-fund', '--prefer-offline', ...args);

/** A new folder with copies of these files and folders of the project. */
function copyOf(names) {
  const dir = createApp({});
  for (const name of names) fs.cpSync(path.join(PROJECT, name), path.join(dir, name), { recursive: true });
  return dir;
}

module.exports = { A_WEEK_OLD, copyOf, install, npm };
