// Runs packed modules as if Node had loaded their files, so that the files loaded later share them.
import Module = require('node:module');
import path = require('node:path');
import type * as Guard from '../advice/guard.js';
import { type Quietly, runCached } from './code-cache.js';
import type * as Pack from './packed.js';

const BUILD = path.join(__dirname, '..') + path.sep;

const quietly: Quietly = (work) => (unpack('advice/guard.js') as typeof Guard).withoutAdvice(work);

const { elsewhere, modules } = loadPack('packed.js');
const unpacked = new Map<string, NodeJS.Module>();

/** Like `require`, for a path in the build. */
export function unpack(name: string): unknown {
  const file = BUILD + name.replaceAll('/', path.sep);
  const known = unpacked.get(name) ?? require.cache[file];
  if (known) return known.exports;
  if (!modules[name] && elsewhere[name]) Object.assign(modules, quietly(() => loadPack(elsewhere[name]!)).modules);
  return modules[name] ? run(name, file, modules[name]) : require(file);
}

function loadPack(name: string): typeof Pack {
  return runCached(path.join(__dirname, name), quietly) as typeof Pack;
}

function run(name: string, file: string, code: Pack.PackedModule): unknown {
  const own = new Module(file);
  own.filename = file;
  unpacked.set(name, (require.cache[file] = own));
  const folder = name.slice(0, name.lastIndexOf('/') + 1);
  const requireFrom = (id: string): unknown => {
    if (!id.startsWith('.')) return require(id);
    return unpack(joined(folder, id));
  };
  requireFrom.cache = require.cache;
  requireFrom.resolve = (id: string): string => Module.createRequire(file).resolve(id);
  code(own.exports, requireFrom, own, file, own.path);
  own.loaded = true;
  return own.exports;
}

/** Not with `node:path`, which may be woven by now. `folder` is empty or ends in a slash. */
function joined(folder: string, id: string): string {
  return id.startsWith('../') ? joined(folder.replace(/[^/]+\/$/, ''), id.slice(3)) : folder + id.replace('./', '');
}
