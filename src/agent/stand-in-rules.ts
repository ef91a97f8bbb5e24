// An aspect's module may import the app's modules, and those run before there is any advice. Until there is, a required
// entry has rules that refuse the calls which it selects.
import type { JoinPoint } from '../advice/aspect.js';
import { requiredFault } from '../aspects/live-aspect.js';
import { aspectModulesOf } from '../aspects/user/aspect-module.js';
import type { Configuration } from '../config/configuration.js';
import { type Entry, selectorOf } from '../config/entry.js';
import type { Fault } from '../config/fault.js';
import type { Definitions } from '../config/pointcuts.js';
import type * as Subjects from '../explain/subjects.js';
import type { Pointcut } from '../pointcut/syntax.js';
import { attempt } from '../source/attempt.js';
import { readText } from '../system/intrinsics.js';
import { createRule, type Rule } from '../weaver/rule.js';

/** `running` are the entries whose advice is in place already. */
export function standInRules(
  { entries, definitions }: Configuration,
  running: readonly Entry[],
  refuse: (fault: Fault) => void,
): Rule[] {
  const isNew = (entry: Entry): boolean => !running.some((one) => one.fingerprint() === entry.fingerprint());
  return entries
    .filter((entry) => entry.required && entry.enabled && isNew(entry))
    .flatMap((entry) => pointcutsOf(entry, definitions).map((pointcut) => standInRule(entry, pointcut, refuse)));
}

function standInRule(entry: Entry, pointcut: Pointcut, refuse: (fault: Fault) => void): Rule {
  function before({ signature }: JoinPoint): void {
    // Node itself calls these to load a module.
    if (signature.file.startsWith('node:')) return;
    const fault = requiredFault(
      entry,
      `${signature.fullName} was called while the aspects were loading, when there is no advice yet`,
      'an aspect must not import a module that makes this call at its top level; get the objects of that module with "inject"',
    );
    refuse(fault);
    throw fault;
  }
  const selector = selectorOf(entry, pointcut);
  const advisor = selector.needsValues ? { name: entry.use, guard: { isRaised: false }, before } : undefined;
  return { ...createRule(selector, advisor), onObstacle: (...message) => refuse(requiredFault(entry, ...message)) };
}

/** Those of an `@Aspect` class are read from its text, as far as they can be. */
function pointcutsOf(entry: Entry, definitions: Definitions): Pointcut[] {
  const carried = attempt(() => {
    const file = aspectModulesOf({ entries: [entry] })[0]?.file;
    if (file === undefined || !/\b(?:Before|After\w*|Around)\b/.test(readText(file) ?? '')) return [];
    return (require('../explain/subjects.js') as typeof Subjects).carriedBy(entry, file, definitions);
  });
  const selections = carried?.length ? carried.map(({ selection }) => selection) : [entry.selection];
  return selections.flatMap((selection) => selection?.pointcut ?? []);
}
