import { UNADVISED } from '../advice/chain.js';
import type { Environment } from '../pointcut/matcher.js';
import type { Type } from '../pointcut/model.js';
import type { SourceFile } from '../source/source-file.js';
import type { Definition, Path, Survey } from '../source/survey/survey.js';
import { type AnyFunction, isProxy } from '../system/intrinsics.js';
import { lazy } from '../system/memo.js';
import { say } from '../system/messages.js';
import { type Candidate, select } from './candidate.js';
import { standFor } from './disguise.js';
import type { LiveTypes } from './live-types.js';
import type { Obstacles } from './obstacles.js';
import { type Patch, putOn, takeOff } from './patch.js';
import type { Found, Program } from './program.js';
import type { Rule } from './rule.js';
import { interceptUnwrap } from './shims.js';
import { MethodSignature } from './signature.js';
import { read, type Slot } from './slot.js';

/** What the modules of one weaver share. */
export interface Loom {
  readonly program: Program;
  readonly types: LiveTypes;
  readonly environment: Environment;
  readonly obstacles: Obstacles;
  /** Each function that was found, as its original and as its wrapper. */
  patches: WeakMap<object, Patch>;
  readonly isDebugging: boolean;
  rulesFor(source: SourceFile): readonly Rule[];
}

/** A loaded file, and the methods found in it so far. */
export interface Module {
  readonly loom: Loom;
  readonly source: SourceFile;
  readonly survey: Survey;
  /** Whether it runs with the exposing edit. If not, its exports are all that can be reached. */
  readonly isExposed: boolean;
  /** By definition, or by path where only the running program shows the name. */
  readonly candidates: Map<Definition | string, Candidate>;
}

export function candidateOf(module: Module, definition: Definition): Candidate {
  return (
    module.candidates.get(definition) ?? addCandidate(module, definition, { ...definition, offset: definition.head })
  );
}

export function keyOf(path: Path): string {
  return path.join('\n');
}

/** `definition` is given where the running program has shown more than the survey knew. */
export function addCandidate(
  module: Module,
  key: Definition | string,
  found: Found,
  definition: Definition | undefined = typeof key === 'string' ? undefined : key,
): Candidate {
  const { loom, source } = module;
  const method = loom.program.methodIn(source, found);
  const candidate: Candidate = {
    method,
    definition,
    signature: lazy(() => new MethodSignature(method, found.async, () => loom.program.originalFileOf(source))),
    invoke: UNADVISED,
    lead: undefined,
    soleSignature: undefined,
    isSelected: false,
    patch: undefined,
  };
  module.candidates.set(key, candidate);
  reselect(module, candidate);
  return candidate;
}

function reselect({ loom, source }: Module, candidate: Candidate): void {
  const wasSelected = candidate.isSelected;
  select(candidate, loom.rulesFor(source), loom.environment);
  if (loom.isDebugging && candidate.isSelected && !wasSelected && !candidate.definition?.obstacle) {
    say(`weaving ${candidate.signature().fullName} (${source.place.path})`);
  }
}

/** Takes a function as the candidate's, and wraps it if that is selected. */
export function adopt(module: Module, candidate: Candidate, original: AnyFunction, slot: Slot | undefined): Patch {
  const patch = { original, link: candidate, slots: slot ? [slot] : [], wrapper: undefined, isOn: false };
  candidate.patch = patch;
  module.loom.patches.set(original, patch);
  sync(module, candidate, patch);
  return patch;
}

/** Wraps or unwraps a candidate's function, as its selection now asks. */
function sync(module: Module, candidate: Candidate, patch: Patch): void {
  const { loom, source } = module;
  const { obstacle, recursive, calledInside } = candidate.definition ?? {};
  if (!candidate.isSelected) return takeOff(patch);
  if (obstacle && obstacle !== 'nested-class') return loom.obstacles.add(source, candidate, obstacle);
  if (!putOn(patch)) return loom.obstacles.add(source, candidate, 'frozen');
  loom.patches.set(patch.wrapper!, patch);
  // Such a module may have made the original a listener by now.
  if (!module.isExposed && source.text !== '') standFor(patch.original, patch.wrapper!);
  interceptUnwrap(patch.wrapper!, (unwrap) => stepAside(module, candidate, patch, unwrap));
  if (recursive) loom.obstacles.add(source, candidate, 'recursion');
  if (calledInside) loom.obstacles.add(source, candidate, 'inner-calls');
}

/** Lets another agent remove its shim from beneath the wrapper, and wraps what that leaves. */
function stepAside(module: Module, candidate: Candidate, patch: Patch, unwrap: () => void): void {
  takeOff(patch);
  unwrap();
  if (candidate.patch !== patch) return;
  const [home] = patch.slots;
  const left = home && read(home);
  const isNew = typeof left === 'function' && !isProxy(left) && !module.loom.patches.has(left);
  if (!patch.isOn && isNew) adopt(module, candidate, left as AnyFunction, home);
  else sync(module, candidate, patch);
}

/** Matches a candidate again, after the rules or what is known of its class have changed. */
export function reweave(module: Module, candidate: Candidate): void {
  const wasSelected = candidate.isSelected;
  reselect(module, candidate);
  const { patch } = candidate;
  if (!patch) return;
  if (wasSelected || !candidate.isSelected || patch.isOn) return sync(module, candidate, patch);
  if (patch.slots.some((slot) => read(slot) === patch.original)) {
    sync(module, candidate, patch);
    return patch.isOn ? standFor(patch.original, patch.wrapper!) : undefined;
  }
  // A decorator or another agent has put its own function in the method's place, which now stands for it.
  const [home] = patch.slots;
  const standIn = home && read(home);
  const earlier = typeof standIn === 'function' ? module.loom.patches.get(standIn) : undefined;
  if (earlier?.link === candidate && earlier.original === standIn) {
    // An earlier stand-in has left again, as an attach does.
    candidate.patch = earlier;
    return sync(module, candidate, earlier);
  }
  const isUsable = typeof standIn === 'function' && !isProxy(standIn) && !module.loom.patches.has(standIn);
  if (isUsable) adopt(module, candidate, standIn as AnyFunction, home);
  else module.loom.obstacles.add(module.source, candidate, 'restart');
}

export function reweaveTypes(module: Module, types: ReadonlySet<Type>): void {
  for (const candidate of types.size > 0 ? module.candidates.values() : []) {
    if (types.has(candidate.method.declaringType)) reweave(module, candidate);
  }
}
