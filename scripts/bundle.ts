// The last step of the build: bundles the agent, and the script of the report's page.
import fs = require('node:fs');
import path = require('node:path');
import vm = require('node:vm');
import { build, type BuildOptions, type Plugin } from 'esbuild';

const ROOT = path.join(__dirname, '..');
const OUT = path.join(ROOT, 'dist/bundle');
const START = path.join(ROOT, 'src/agent/start.ts');
const THREAD_HOOKS = path.join(ROOT, 'src/loader/thread-hooks.ts');
const COMMON: BuildOptions = { absWorkingDir: ROOT, bundle: true, logLevel: 'warning' };
const AGENT: BuildOptions = { ...COMMON, platform: 'node', packages: 'external', outdir: OUT, write: false };

/** `src/aspects/log/log.ts` becomes `aspects-log-log`. */
function partNameOf(file: string): string {
  return path
    .relative(path.join(ROOT, 'src'), file)
    .replace(/\.[jt]s$/, '')
    .replaceAll(path.sep, '-');
}

/** The modules that the source loads on demand, with a `require()` in a function. */
async function findLazyModules(): Promise<string[]> {
  const { metafile } = await build({ ...AGENT, entryPoints: [START], metafile: true });
  const imports = Object.values(metafile.inputs).flatMap((input) => input.imports);
  const lazy = imports.filter((one) => one.kind === 'require-call' && one.path.endsWith('.ts'));
  return [...new Set(lazy.map((one) => path.join(ROOT, one.path)))];
}

/** Leaves each such `require()` in place, pointing at the module's own part of the bundle. */
function keepLazy(modules: readonly string[]): Plugin {
  return {
    name: 'keep-lazy',
    setup(bundler) {
      bundler.onResolve({ filter: /^\..*\.js$/ }, ({ kind, resolveDir, path: name }) =>
        kind === 'require-call' ? { path: `./${partNameOf(path.join(resolveDir, name))}.js`, external: true } : null,
      );
      // esbuild puts code together that the same entry points reach. With this import they all reach what a start
      // needs, which therefore stays in one file.
      bundler.onLoad({ filter: /\.ts$/ }, ({ path: file }) =>
        modules.includes(file)
          ? { contents: `${fs.readFileSync(file, 'utf8')}\nimport ${JSON.stringify(START)};`, loader: 'ts' }
          : null,
      );
    },
  };
}

/**
 * Turns the statements that link esbuild's parts into constants and one plain object. Its own conversion makes a getter
 * for each export and a lookup for each use, which slows both the start and the hot path. No export ever changes.
 */
function asCommonJs(code: string): string {
  const body = code
    .replace(/^import ("\.\/.+");$/gm, 'require($1);')
    .replace(/^import (\{[^}]*\}) from (".+");$/gm, (_, names: string, part: string) => {
      return `const ${names.replaceAll(' as ', ': ')} = require(${part});`;
    })
    .replace(/^export (\{[^}]*\});$/m, (_, names: string) => {
      return `module.exports = ${names.replace(/(\S+) as ([\w$]+)/g, '$2: $1')};`;
    })
    // esbuild leaves these in regular expressions, and one of them doubles the memory of the whole text.
    .replace(/[\u0080-\uffff]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`);
  // It throws if a statement of another form is left.
  vm.compileFunction(body);
  return `"use strict";\n${body}`;
}

/** Node takes longer to find and open a hundred small files than to run them. `src/agent/bundle.ts` loads the result. */
async function bundleAgent(): Promise<void> {
  const lazy = [THREAD_HOOKS, ...(await findLazyModules())];
  const entryPoints = [START, ...lazy].map((file) => ({ in: file, out: partNameOf(file) }));
  // esbuild splits only ES modules, and the agent must load synchronously.
  const options: BuildOptions = { ...AGENT, entryPoints, format: 'esm', splitting: true, plugins: [keepLazy(lazy)] };
  for (const { path: file, text } of (await build(options)).outputFiles ?? []) fs.writeFileSync(file, asCommonJs(text));
}

async function bundlePage(): Promise<void> {
  // The library's licence asks to travel with each copy.
  const licence = fs.readFileSync(path.join(require.resolve('d3-hierarchy'), '../../LICENSE'), 'utf8');
  await build({
    ...COMMON,
    entryPoints: ['src/report/page/main.ts'],
    outfile: path.join(OUT, 'page.js'),
    // A browser turns CRLF into LF before it checks the script's hash.
    banner: { js: `/* d3-hierarchy\n${licence.replaceAll('\r\n', '\n')}*/` },
  });
}

fs.rmSync(OUT, { recursive: true, force: true });
fs.mkdirSync(OUT, { recursive: true });
void bundleAgent().then(bundlePage);
