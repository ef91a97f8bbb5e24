// An aspect may be a security check, so a part of it that will never run is pointed out.
import type { Advice } from '../advice/aspect.js';
import { withoutAdvice } from '../advice/guard.js';
import { ADVICE_KINDS } from '../aspects/decorators.js';
import type { Entry, Selection } from '../config/entry.js';
import type { Reach } from '../loader/reach.js';
import { simpleNameOf } from '../pointcut/model.js';
import { isLiteral } from '../pointcut/parse-type.js';
import { hasWildcard, namesIn } from '../pointcut/syntax.js';
import { isBuiltInType } from '../pointcut/type-pattern.js';
import { sayOnce } from '../system/messages.js';
import { editDistance } from '../system/suggestion.js';
import { Progress, type Rule } from '../weaver/rule.js';
import { memberNamesOf } from './aspect-shape.js';
import type * as UnknownTypes from './unknown-types.js';

const FILTERED = [
  ['returning', 'afterReturning'],
  ['throwing', 'afterThrowing'],
] as const;

/** These are no faults, since an aspect may have a function of such a name for its own use. */
export function warnOfIdleAdvice(instance: Advice, { use, selection, fault }: Entry): void {
  const warn = (key: string, message: string, hint: string): void => sayOnce(fault(key, message).message, hint);
  for (const name of memberNamesOf(instance)) {
    const meant = ADVICE_KINDS.find((kind) => !instance[kind] && isSlipFor(kind, name));
    if (meant && typeof Reflect.get(instance, name) === 'function') {
      warn(
        'use',
        `"${name}" of the aspect "${use}" is no advice, so Heddle never calls it`,
        `did you mean "${meant}"?`,
      );
    }
  }
  for (const [key, kind] of FILTERED) {
    if (selection?.[key] && !instance[kind]) {
      warn(
        key,
        `"${key}" has no effect, since the aspect "${use}" has no ${kind}`,
        `it filters only ${kind}: remove it`,
      );
    }
  }
}

/** What `warnOfUnknownTypes` needs of a session. */
interface App {
  aspects(): readonly { readonly rules: readonly (Rule & { selection: Selection; progress(): Progress })[] }[];
  reach(): Reach;
  readonly loader: { texts(): ReadonlyMap<string, string> };
}

const checked = new WeakSet<Selection>();

/** Call once the app has loaded its files. It looks at each filter once, and never throws. */
export function warnOfUnknownTypes(app: App): void {
  for (const { advisor, selection, progress } of app.aspects().flatMap(({ rules }) => rules)) {
    // Where nothing is woven, the process may be a mere helper, which loads none of the app's packages.
    if (!advisor || checked.has(selection) || progress() === Progress.Nothing) continue;
    checked.add(selection);
    for (const [key] of FILTERED) {
      const names = selection[key] ? namesIn(selection[key]).map(({ name }) => name) : [];
      for (const name of names.filter((one) => isUnknown(simpleNameOf(one), app))) {
        const headline = `"${key}" of this entry names "${name}", but no type of that name was found`;
        sayOnce(`${selection.written.locate(0)}: ${headline}`, hintFor(key, name));
      }
    }
  }
}

function isUnknown(name: string, { reach, loader }: App): boolean {
  if (hasWildcard(name) || isBuiltInType(name)) return false;
  try {
    return withoutAdvice(() => {
      const { isUnknownType } = require('./unknown-types.js') as typeof UnknownTypes;
      return isLiteral(name) || isUnknownType(name, reach(), loader.texts());
    });
  } catch {
    // `root` is too large to search.
    return false;
  }
}

function hintFor(key: 'returning' | 'throwing', name: string): string {
  if (name === 'undefined' && key === 'returning') return 'write "void"';
  if (isLiteral(name)) return 'it is a value: test that with an if in the advice';
  const all = key === 'throwing' ? 'every error' : 'every result';
  return `it takes a class, not the advice's parameter: check the spelling, or leave "${key}" out to get ${all}`;
}

/** The first letters must agree, since `round` and `alter` are words of their own. */
function isSlipFor(kind: string, name: string): boolean {
  const stem = (word: string): string => word.replace(/_|(ing|ed|s)$/g, '');
  return (
    name.slice(0, 2).toLowerCase() === kind.slice(0, 2) &&
    [editDistance(name, kind), editDistance(stem(name), stem(kind))].some((edits) => edits <= 1)
  );
}
