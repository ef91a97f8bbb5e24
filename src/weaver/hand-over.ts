// The running side of the exposing edit: what happens when a file reaches one of its sites.
import { createWrapper } from '../advice/wrapper.js';
import { DEFAULT_VARIABLE, type Definition, type Site } from '../source/survey/survey.js';
import { type AnyFunction, defineProperty, isObject, isProxy } from '../system/intrinsics.js';
import type { Candidate } from './candidate.js';
import { disguise } from './disguise.js';
import { isArrowFunction } from './function-kind.js';
import { advisesInline, handlerCandidate, noteArgument, passInline } from './handlers.js';
import { nameOfKey } from './identify.js';
import { adopt, candidateOf, type Module } from './module.js';
import type { Reason } from './obstacles.js';
import { addSlot, currentOf } from './patch.js';
import { follow, read, type Slot, write } from './slot.js';
import { createWalk, type Walk } from './walk.js';

/** What a file has handed over, kept until it has loaded so that it can be looked at once more. */
export type Shown = Map<Site, () => void>;

/** A file at one of its sites. */
interface Visit {
  readonly module: Module;
  readonly site: Site;
  readonly definitions: readonly Definition[];
  lookAgain(look: (walk: Walk) => void): void;
}

/** Runs for each instance or call, so it does no more than it must. */
export function handOverMember(module: Module, site: Site, value: unknown, instance: unknown): unknown {
  if (typeof value !== 'function') return value;
  const fn = value as AnyFunction;
  const known = module.loom.patches.get(fn);
  if (known) return site.kind === 'private' ? currentOf(known) : fn;
  const definition = module.survey.definitions[site.definitions[0]!]!;
  if (site.kind === 'private') {
    defineProperty(fn, 'name', { value: definition.name });
    return currentOf(adopt(module, candidateOf(module, definition), fn, holding(fn)));
  }
  const candidate = definition.wrapped
    ? handlerCandidate(module, definition, fn, { isRepeated: true })
    : candidateOf(module, definition);
  if (!candidate?.isSelected) return fn;
  const { obstacle, recursive } = candidate.definition!;
  if (obstacle) return refuse(module, candidate, obstacle, fn);
  // Any other function takes its `this` from its caller.
  const wrapper = createWrapper(fn, candidate, isArrowFunction(fn) ? instance : undefined);
  const slot = slotOf(site, instance);
  if (slot && (read(slot) !== fn || !write(slot, wrapper))) return refuse(module, candidate, 'unreachable', fn);
  if (recursive) module.loom.obstacles.add(module.source, candidate, 'recursion');
  disguise(wrapper, fn);
  module.loom.patches.set(wrapper, { original: fn, link: candidate, slots: [], wrapper, isOn: true });
  return wrapper;
}

/** Runs while the file loads. Gives what the file should go on with. */
export function handOver(module: Module, site: Site, first: unknown, second: unknown, shown: Shown): unknown {
  const visit: Visit = {
    module,
    site,
    definitions: site.definitions.map((index) => module.survey.definitions[index]!),
    lookAgain: (look) => void shown.set(site, () => look(createWalk(module, { isLate: true }))),
  };
  const variable = { get: first, set: second } as Slot;
  switch (site.kind) {
    case 'class':
      return showClass(visit, first as object, site.path.at(-1)!);
    case 'hoisted': {
      const fn = read(variable);
      if (site.variable === DEFAULT_VARIABLE) defineProperty(fn as object, 'name', { value: 'default' });
      return showValue(visit, fn, variable);
    }
    case 'variable':
      visit.lookAgain(() => noteVariable(module, variable));
      return noteVariable(module, variable);
    case 'filled': {
      const holder = follow(read(variable), site.keys);
      return isObject(holder) && !isProxy(holder) ? createWalk(module).members(holder, site.path) : undefined;
    }
    case 'inline':
      return passInline(module, visit.definitions[0]!, first as AnyFunction);
    case 'argument':
      return noteArgument(first);
    case 'value':
      return showValue(visit, first, slotOf(site, second), site.keyVariable && nameOf(second));
    default:
      return first;
  }
}

/** Turning any other key into a name would run the app's code. */
function nameOf(key: unknown): string | undefined {
  return isObject(key) ? undefined : nameOfKey(key as PropertyKey);
}

function refuse(module: Module, candidate: Candidate, reason: Reason, fn: AnyFunction): AnyFunction {
  if (candidate.isSelected) module.loom.obstacles.add(module.source, candidate, reason);
  return fn;
}

/** A slot for a function that has no other within reach. */
function holding(fn: unknown): Slot {
  let held = fn;
  return { get: () => held, set: (other) => void (held = other) };
}

function slotOf(site: Site, root: unknown): Slot | undefined {
  if (!('keys' in site) || !site.keys) return undefined;
  const holder = follow(root, site.keys.slice(0, -1));
  return { holder: isObject(holder) ? holder : {}, key: site.keys.at(-1)! };
}

function noteVariable(module: Module, variable: Slot): void {
  const value = read(variable);
  const patch = isObject(value) ? module.loom.patches.get(value) : undefined;
  if (patch) addSlot(patch, variable);
}

function showClass({ module, site, definitions, lookAgain }: Visit, constructor: object, name: string): void {
  const { loom, source, survey } = module;
  loom.types.define(constructor, loom.program.typeIn(source, name));
  createWalk(module, { expected: site.kind === 'class' ? definitions : [] }).class(constructor, name);
  lookAgain((walk) => walk.class(constructor, name));
  // Fields and `#private` methods count as matched, or are reported, also if no instance is ever made.
  for (const definition of site.kind === 'class' ? site.later.map((index) => survey.definitions[index]!) : []) {
    const candidate = definition.wrapped ? undefined : candidateOf(module, definition);
    if (candidate?.isSelected && definition.obstacle) loom.obstacles.add(source, candidate, definition.obstacle);
  }
}

/** With no slot, the value is on its way to one: it can be replaced now, but not later. */
function showValue(visit: Visit, value: unknown, slot: Slot | undefined, computedName?: string): unknown {
  const { module, site, definitions, lookAgain } = visit;
  if (typeof value === 'function') return showFunction(visit, value as AnyFunction, slot, computedName);
  const expected = definitions.filter((one) => !one.wrapped);
  const isData = site.repeats && expected.length < definitions.length;
  if (!isObject(value) || isData) return value;
  createWalk(module, { expected }).value(value, site.path);
  lookAgain((walk) => walk.value(value, site.path));
  return value;
}

function showFunction(visit: Visit, fn: AnyFunction, slot: Slot | undefined, computedName?: string): AnyFunction {
  const { module, site, definitions, lookAgain } = visit;
  const { patches } = module.loom;
  if (site.constructs !== undefined) {
    if (!isProxy(fn)) showClass(visit, fn, site.constructs);
    return fn;
  }
  const definition = patches.has(fn) ? undefined : definitions[0];
  if (definition?.wrapped && advisesInline(module, definition, fn, computedName)) return fn;
  const candidate = definition?.wrapped
    ? handlerCandidate(module, definition, fn, { name: computedName, isRepeated: site.repeats })
    : definition && candidateOf(module, definition);
  if (slot && read(slot) !== fn) {
    return candidate ? refuse(module, candidate, definition?.obstacle ?? 'unreachable', fn) : fn;
  }
  const home = slot ?? holding(fn);
  if (candidate) adopt(module, candidate, fn, home);
  else createWalk(module).value(fn, site.path, home);
  const patch = patches.get(fn);
  if (!patch) return fn;
  if (!slot && patch.slots.includes(home)) patch.slots.splice(patch.slots.indexOf(home), 1);
  if (candidate) lookAgain((walk) => walk.value(currentOf(patch), candidate.definition!.path));
  return currentOf(patch);
}
