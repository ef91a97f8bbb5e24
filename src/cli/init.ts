import fs = require('node:fs');
import path = require('node:path');
import url = require('node:url');
import { CONFIGURATION_NAME } from '../config/find.js';
import { sourcesAmong } from '../explain/bundled-sources.js';
import { codeFilesIn } from '../explain/code-files.js';
import { createReach } from '../loader/reach.js';
import { isReservedName } from '../pointcut/parse.js';
import { DEFAULT_SOURCE_ROOTS, type Place } from '../source/places.js';
import { siblingsUsedBy } from '../source/workspaces.js';
import { Failure } from '../system/failure.js';
import { readText, realpathSync } from '../system/intrinsics.js';
import { printable } from '../system/messages.js';
import { print } from '../system/output/stdout.js';
import { ownFile } from '../system/own-files.js';
import type { Command, Invocation } from './command.js';

const MAX_NAMED_POINTCUTS = 12;

/** Enough to follow a request, and few enough that a hot function cannot bury the terminal. */
const LINES_PER_SECOND = 100;

const NOT_THE_APP = /^(tests?|specs?|e2e|coverage|bench(marks?)?|docs?|examples?)$/;

function run(invocation: Invocation): void {
  const root = realpathSync(process.cwd());
  const file = path.join(root, CONFIGURATION_NAME);
  if (fs.existsSync(file) && !invocation.has('force')) {
    throw new Failure(`${CONFIGURATION_NAME} is already there`, 'edit it, or replace it with: heddle init --force');
  }
  const sourceRoots = sourceRootsIn(root);
  const scope = { root, sourceRoots, basePackage: '', include: ['**'], exclude: [], dependencies: [] };
  const reach = createReach({ scope, selectors: undefined, isLive: false, aspectFiles: [] });
  // A hidden folder is a tool's or a build, and gives no name worth offering.
  const places = sourcesAmong(codeFilesIn(root), reach)
    .map(({ place }) => place)
    .filter((place) => !/(^|\/)\.[^/]*\//.test(place.path));
  const topFolderOf = (place: Place): string => place.path.split('/')[0]!;
  const skipped = [...new Set(places.map(topFolderOf))].filter((name) => NOT_THE_APP.test(name));
  const own = places.filter((place) => !skipped.includes(topFolderOf(place)));
  if (own.length === 0)
    throw new Failure(`there is no JavaScript or TypeScript under ${root}`, "run it in the app's folder");

  const packages = mainPackages(own.map(({ packageName }) => packageName));
  const pointcuts = Object.fromEntries(packages.map((name) => [name.split('.').at(-1)!, `within(${name}..*)`]));
  const siblings = siblingsUsedBy(root);
  const configuration = {
    $schema: schemaFrom(root),
    exclude: ['**/*.test.*', '**/*.spec.*', ...skipped.map((name) => `${name}/**`)],
    sourceRoots: sourceRoots.length > DEFAULT_SOURCE_ROOTS.length ? sourceRoots : undefined,
    dependencies: siblings.length > 0 ? siblings : undefined,
    pointcuts: { ...pointcuts, everything: 'execution(* *(..))' },
    aspects: [
      { use: 'log', pointcut: 'everything()', joinPoints: ['method', 'closure'], options: { rate: LINES_PER_SECOND } },
    ],
  };
  fs.writeFileSync(file, `${JSON.stringify(configuration, null, 2)}\n`);
  const narrower = Object.keys(pointcuts).map((name) => `${name}()`);
  const lines = [
    `Wrote ${CONFIGURATION_NAME}, which logs the calls of the app's own code, up to ${LINES_PER_SECOND} lines a second.`,
    ...(siblings.length > 0 ? [`That includes these packages of its workspace: ${siblings.join(', ')}`] : []),
    ...(narrower.length > 0 ? [`To narrow it, replace everything() with one of: ${narrower.join(', ')}`] : []),
    'See what it matches:  heddle explain',
    `Run the app with it:  heddle run -- ${hasStartScript(root) ? 'npm start' : 'node YOUR_SCRIPT'}`,
  ];
  print(`${lines.map(printable).join('\n')}\n`);
}

/** The schema of the Heddle that the project has installed, here or in a folder above, or else this command's own. */
function schemaFrom(root: string): string {
  for (let dir = root, last = ''; dir !== last; last = dir, dir = path.dirname(dir)) {
    const installed = path.join(dir, 'node_modules/heddle/schema.json');
    if (fs.existsSync(installed))
      return `${path.relative(root, dir).replaceAll(path.sep, '/') || '.'}/node_modules/heddle/schema.json`;
  }
  return url.pathToFileURL(ownFile('schema.json')).href;
}

function hasStartScript(root: string): boolean {
  return /"start"\s*:/.test(readText(path.join(root, 'package.json')) ?? '');
}

/** A compiler that is also given files outside `src` builds it into `dist/src`, which must give the same names. */
function sourceRootsIn(root: string): string[] {
  const folders = [...new Set([...compilerFolders(root), ...DEFAULT_SOURCE_ROOTS])];
  const exists = (folder: string): boolean => fs.existsSync(path.join(root, folder));
  const copies = folders.filter((outer) => outer !== 'src' && exists('src') && exists(`${outer}/src`));
  return [...new Set([...copies.map((outer) => `${outer}/src`), ...folders])];
}

/** The folders that `tsconfig.json` builds from and to. */
function compilerFolders(root: string): string[] {
  const settings = (readText(path.join(root, 'tsconfig.json')) ?? '').matchAll(
    /^[^/\n]*"(?:rootDir|outDir)"\s*:\s*"([^"]+)"/gm,
  );
  const folders = [...settings].map(([, folder]) => path.posix.normalize(folder!).replace(/\/$/, ''));
  return folders.filter((folder) => !/^(\.\.?(\/|$)|\/|\$)/.test(folder) && !DEFAULT_SOURCE_ROOTS.includes(folder));
}

/** The packages right below the part that all names share, largest first. */
function mainPackages(packageNames: readonly string[]): string[] {
  const names = packageNames.filter((name) => name !== '').map((name) => name.split('.'));
  const deepest = names.reduce((longest, name) => (name.length > longest.length ? name : longest), []);
  const split = deepest.findIndex((part, index) => names.some((name) => (name[index] ?? part) !== part));
  const depth = split < 0 ? deepest.length : split + 1;
  const counts = new Map<string, number>();
  for (const name of names.filter((one) => one.length >= depth).map((one) => one.slice(0, depth).join('.'))) {
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  const isUsable = (name: string): boolean =>
    name.split('.').every((part) => /^\p{L}[\p{L}\p{N}_-]*$/u.test(part)) && !isReservedName(name.split('.').at(-1)!);
  return [...counts.keys()]
    .filter((name) => isUsable(name) && name.split('.').at(-1) !== 'everything')
    .sort((a, b) => counts.get(b)! - counts.get(a)!)
    .slice(0, MAX_NAMED_POINTCUTS);
}

export const command: Command = {
  summary: "write a heddle.json from this project's folders",
  usage: '[--force]',
  maxOperands: 0,
  flags: { force: { help: 'replace a heddle.json that is already there' } },
  examples: [['heddle init', "a configuration that logs the app's calls, with a named pointcut for each main folder"]],
  run,
};
