// Tells, from the entry script, which code is the app's own where no configuration says so.
import path = require('node:path');
import threads = require('node:worker_threads');
import { DEFAULT_SOURCE_ROOTS } from '../source/places.js';
import { packageOfFile } from '../system/call-sites.js';
import { entryScript } from '../system/process/launchers.js';
import { realFolderOf } from './app-folders.js';
import { isFullPackage, packageAround } from './project.js';

const KEY = 'heddle.own-packages';

/** Packages whose scripts only build, test or run a project. One that is missing here is recorded beside the project. */
const TOOLS = new RegExp(
  `^(${[
    '@(adonisjs|angular|babel|nestjs|nrwl|nx|playwright|react-router|remix-run|swc|swc-node|vitest)/.*',
    '(babel|jest|ts-node|webpack)(-.*)?',
    'astro|next|nuxi|nuxt|vite|vite-node|fastify-cli|moleculer|sails|serverless',
    'ava|c8|jasmine|mocha|nyc|playwright|tap|tinypool|vitest',
    'esbuild|eslint|jiti|prettier|rollup|tsup|tsx|turbo|typescript|lerna|nx',
    'drizzle-kit|knex|prisma|sequelize-cli|typeorm',
    'forever|node-dev|nodemon|pm2|supervisor|heddle',
    'concurrently|corepack|cross-env|dotenv-cli|npm|npm-run-all2?|pnpm|yarn',
  ].join('|')})$`,
);

/** The installed package that holds a script, which may be a link to it. */
function packageOfScript(script: string): string | undefined {
  return packageOfFile(realFolderOf(script) + path.sep);
}

export function isTool(script: string): boolean {
  return TOOLS.test(packageOfScript(script) ?? '');
}

/** The `dependencies` that are the app itself, where that is installed: `verdaccio`, and its parts in `@verdaccio/*`. */
export function installedAppOf(script: string | undefined): string[] {
  const name = script === undefined ? undefined : packageOfScript(script);
  if (name === undefined || TOOLS.test(name)) return [];
  return name.startsWith('@') ? [name] : [name, `@${name}/*`];
}

/** The same for this process. A worker goes by its process's entry script. */
export function installedApp(): string[] {
  if (threads.isMainThread) threads.setEnvironmentData(KEY, installedAppOf(entryScript()));
  return (threads.getEnvironmentData(KEY) as string[] | undefined) ?? [];
}

/** The root for a script in `folder`: the working directory's package, unless the script is in another. */
export function rootOf(cwd: string, folder: string = cwd): string {
  const { sep } = path;
  const isUnderCwd = cwd !== sep && (folder + sep).startsWith(cwd + sep);
  if (isUnderCwd) {
    for (let dir = folder; dir !== cwd; dir = path.dirname(dir)) if (isFullPackage(dir)) return dir;
    return packageAround(cwd) ?? cwd;
  }
  const own = packageAround(folder);
  if (own !== undefined && own !== sep) return own;
  const names = folder.split(sep);
  const sourceRoot = names.findLastIndex((name) => DEFAULT_SOURCE_ROOTS.includes(name));
  // `/usr/src/app` and `/var/lib/app` are no source roots.
  return sourceRoot > 2 ? names.slice(0, sourceRoot).join(sep) : folder;
}
