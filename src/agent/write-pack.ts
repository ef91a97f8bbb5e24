// The last step of the build. Node takes longer to find and open a hundred small files than to run them, so those
// that are needed together are also written into one.
import fs = require('node:fs');
import path = require('node:path');

const BUILD = path.join(__dirname, '..');

/** Each pack holds these modules and what they import, unless an earlier one does. */
const PACKS = {
  'packed.js': ['agent/start.js', 'agent/unmatched.js'],
  'packed-weaver.js': ['weaver/weaver.js', 'source/functions/read-functions.js', 'instrument/instrument.js'],
  'packed-built-ins.js': ['aspects/log/log.js', 'aspects/stats/stats.js', 'aspects/trace/trace.js'],
  'packed-declarations.js': ['source/declarations/declarations.js'],
};

function newlyLoadedBy(roots: readonly string[]): string[] {
  const before = new Set(Object.keys(require.cache));
  for (const root of roots) require(path.join(BUILD, root));
  const files = Object.keys(require.cache).filter((file) => !before.has(file) && file.startsWith(BUILD));
  return files.map((file) => path.relative(BUILD, file).replaceAll(path.sep, '/'));
}

function textOf(names: readonly string[]): string {
  // The parentheses make the engine compile each module at once, instead of scanning it twice.
  const entries = names.map((name) => {
    const code = fs.readFileSync(path.join(BUILD, name), 'utf8');
    return `"${name}": (function (exports, require, module, __filename, __dirname) {\n${code}}),\n`;
  });
  // One character outside ASCII would double the size of the whole text in memory.
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `exports.modules = {\n${entries.join('').replace(/[\u0080-\uffff]/g, escape)}};\n`;
}

// It reads the packs, so it is loaded before them.
require('./code-cache.js');

const packs = Object.entries(PACKS).map(([file, roots]) => ({ file, names: newlyLoadedBy(roots) }));
const elsewhere = Object.fromEntries(packs.slice(1).flatMap(({ file, names }) => names.map((name) => [name, file])));
for (const [index, { file, names }] of packs.entries()) {
  const rest = index === 0 ? `exports.elsewhere = ${JSON.stringify(elsewhere)};\n` : '';
  fs.writeFileSync(path.join(__dirname, file), textOf(names) + rest);
}
for (const name of fs.readdirSync(__dirname)) if (name.endsWith('.cache')) fs.rmSync(path.join(__dirname, name));
