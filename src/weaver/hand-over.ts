// The running side of the exposing edit: what happens when a file reaches one of its sites.
import { createWrapper } from '../advice/wrapper.js';
import { DEFAULT_VARIABLE, type Definition, type Site } from '../source/survey/survey.js';
import { type AnyFunction, defineProperty, isObject, isProxy } from '../system/intrinsics.js';
import type { Candidate } from './candidate.js';
import { disguise } from './disguise.js';
import { isAsyncFunction, isHandler } from './identify.js';
import { addCandidate, adopt, candidateOf, type Module } from './module.js';
import { addSlot, currentOf } from './patch.js';
import { follow, read, type Slot, write } from './slot.js';
import { createWalk } from './walk.js';

/** What a file has handed over, kept until it has loaded so that it can be looked at once more. */
export type Shown = Map<Site, () => void>;

/** Runs for each instance or call, so it does no more than it must. */
export function handOverMember(module: Module, site: Site, value: unknown, instance: unknown): unknown {
  const definition = module.survey.definitions[site.definitions[0]!]!;
  if (typeof value !== 'function' || isProxy(value)) return value;
  const fn = value as AnyFunction;
  if (site.kind === 'private') {
    const patch = module.loom.patches.get(fn);
    if (patch) return currentOf(patch);
    defineProperty(fn, 'name', { value: definition.name });
    let held = fn;
    const slot = { get: () => held, set: (other: unknown) => void (held = other as AnyFunction) };
    return currentOf(adopt(module, candidateOf(module, definition), fn, slot));
  }
  const candidate = candidateOf(module, definition);
  if (!candidate.isSelected || definition.obstacle || (definition.wrapped && !isHandler(fn))) return fn;
  const wrapper = createWrapper(fn, candidate, instance);
  const slot = slotOf(site, instance);
  if (slot && (read(slot) !== fn || !write(slot, wrapper))) return fn;
  disguise(wrapper, fn);
  module.loom.patches.set(wrapper, { original: fn, link: candidate, slots: [], wrapper, isOn: true });
  return wrapper;
}

/** Runs while the file loads. Gives what the file should go on with. */
export function handOver(module: Module, site: Site, first: unknown, second: unknown, shown: Shown): unknown {
  const definitions = site.definitions.map((index) => module.survey.definitions[index]!);
  const remember = (look: () => void): void => void shown.set(site, look);
  switch (site.kind) {
    case 'class':
      showClass(module, site, first as object, definitions, remember);
      return undefined;
    case 'hoisted': {
      const slot = { get: first, set: second } as Slot;
      const fn = read(slot);
      if (site.variable === DEFAULT_VARIABLE) defineProperty(fn as object, 'name', { value: 'default' });
      return showValue(module, site, fn, slot, definitions, remember);
    }
    case 'variable': {
      const slot = { get: first, set: second } as Slot;
      const look = (): void => {
        const value = read(slot);
        const patch = isObject(value) ? module.loom.patches.get(value) : undefined;
        if (patch) addSlot(patch, slot);
      };
      remember(look);
      return look();
    }
    case 'filled': {
      const holder = follow(read({ get: first } as Slot), site.keys);
      return isObject(holder) && !isProxy(holder) ? createWalk(module).members(holder, site.path) : undefined;
    }
    case 'value':
      return showValue(module, site, first, slotOf(site, second), definitions, remember);
    default:
      return first;
  }
}

function slotOf(site: Site, root: unknown): Slot | undefined {
  if (!('keys' in site) || !site.keys) return undefined;
  const holder = follow(root, site.keys.slice(0, -1));
  return { holder: isObject(holder) ? holder : {}, key: site.keys.at(-1)! };
}

function showClass(
  module: Module,
  site: Site,
  constructor: object,
  methods: Definition[],
  remember: (look: () => void) => void,
): void {
  const name = site.path.at(-1)!;
  module.loom.types.define(constructor, module.loom.program.typeIn(module.source, name));
  createWalk(module, methods).class(constructor, name);
  remember(() => createWalk(module).class(constructor, name));
  for (const index of site.kind === 'class' ? site.later : []) {
    const candidate = candidateOf(module, module.survey.definitions[index]!);
    const { obstacle } = candidate.definition!;
    if (obstacle && candidate.isSelected) module.loom.obstacles.add(module.source, candidate, obstacle);
  }
}

function showValue(
  module: Module,
  site: Site,
  value: unknown,
  slot: Slot | undefined,
  definitions: Definition[],
  remember: (look: () => void) => void,
): unknown {
  if (!isObject(value) || isProxy(value)) return value;
  const { loom, source } = module;
  if (typeof value !== 'function') {
    const look = (sure: Definition[] = []): void => createWalk(module, sure).value(value, site.path);
    look(definitions.filter((one) => !one.wrapped));
    remember(look);
    return value;
  }
  const fn = value as AnyFunction;
  const [definition] = definitions;
  const isReachable = !slot || read(slot) === fn;
  let held: unknown = fn;
  // With no slot, the value is on its way to one: it can be replaced now, but not later.
  const passing = { get: () => held, set: (other: unknown) => void (held = other) };
  if (site.constructs !== undefined) {
    showClass(module, { ...site, path: [site.constructs] }, fn, [], remember);
  } else if (!definition || loom.patches.has(fn) || (definition.wrapped && !isHandler(fn))) {
    if (isReachable) createWalk(module).value(fn, site.path, slot ?? passing);
  } else if (isReachable) {
    const patch = adopt(module, candidateFor(module, definition, fn), fn, slot ?? passing);
    remember(() => createWalk(module).value(currentOf(patch), definition.path));
  } else if (candidateOf(module, definition).isSelected) {
    loom.obstacles.add(source, candidateOf(module, definition), definition.obstacle ?? 'unreachable');
  }
  const patch = loom.patches.get(fn);
  if (patch?.slots.includes(passing)) patch.slots.splice(patch.slots.indexOf(passing), 1);
  return patch && isReachable ? currentOf(patch) : fn;
}

/** Whether a wrapped handler is `async` depends on the wrapper, which only shows now. */
function candidateFor(module: Module, definition: Definition, fn: AnyFunction): Candidate {
  if (!definition.wrapped || module.candidates.has(definition)) return candidateOf(module, definition);
  return addCandidate(module, definition, { ...definition, async: isAsyncFunction(fn), offset: definition.head });
}
