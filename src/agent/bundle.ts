// Loads the parts of the agent's bundle, which scripts/bundle.ts writes. Most load while the app runs, so they go
// past Node's `require`, where the app's hooks would see them and its stubs of `fs` could break them.
import fs = require('node:fs');
import path = require('node:path');
import vm = require('node:vm');

const { readFileSync } = fs;
const { compileFunction } = vm;

const FOLDER = path.join(__dirname, '../bundle');
const PREFIX = FOLDER + path.sep;
const PARAMETERS = ['module', 'require', '__filename', '__dirname'];

const parts = new Map<string, unknown>();

/** Like `require`, with a relative path leading into the bundle. */
export function requireBundled(id: string): unknown {
  if (!id.startsWith('./')) return require(id);
  if (!parts.has(id)) parts.set(id, run(PREFIX + id.slice(2)));
  return parts.get(id);
}
requireBundled.cache = require.cache;
requireBundled.resolve = require.resolve;

function run(filename: string): unknown {
  const part = { __proto__: module, exports: {} };
  compileFunction(readFileSync(filename, 'utf8'), PARAMETERS, { filename })(part, requireBundled, filename, FOLDER);
  return part.exports;
}
