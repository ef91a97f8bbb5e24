// Modules that run without the exposing edit: core modules, and files loaded before the agent or the attach.
import util = require('node:util');
import { isObject, isProxy } from '../system/intrinsics.js';
import { exportedValues } from './exports.js';
import { candidateOf, type Module } from './module.js';
import { read, type Slot } from './slot.js';
import { createWalk } from './walk.js';

/** `slot` holds the module's exports. */
export function walkExports(module: Module, slot: Slot): void {
  const exports = read(slot);
  if (!isObject(exports) || isProxy(exports)) return;
  const walk = createWalk(module);
  if (!util.types.isModuleNamespaceObject(exports)) {
    walk.value(exports, [], slot);
    walk.members(exports, []);
  }
  // What cannot be replaced may still be a class or an object whose members can.
  for (const [name, value] of exportedValues(exports)) walk.value(value, [name]);
}

/** Reports what is selected in such a module but is out of reach, wholly or in part. */
export function reportUnexposed(module: Module): void {
  for (const definition of module.survey.definitions) {
    const candidate = candidateOf(module, definition);
    if (!candidate.isSelected || (definition.wrapped && !candidate.patch)) continue;
    if (!candidate.patch) module.loom.obstacles.add(module.source, candidate, definition.obstacle ?? 'unexposed');
    else if (definition.kind === 'function') module.loom.obstacles.add(module.source, candidate, 'exports-only');
  }
}
