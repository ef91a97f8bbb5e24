// Warns of an entry's `returning`, `throwing` or `on` that names no type, since its advice would never run.
import type { Selection } from '../config/entry.js';
import { POLICY_ERROR_CODES } from '../config/policy-options.js';
import type * as UnknownTypes from '../explain/unknown-types.js';
import { simpleNameOf } from '../pointcut/model.js';
import { isLiteral } from '../pointcut/parse-type.js';
import { hasWildcard, namesIn } from '../pointcut/syntax.js';
import { isBuiltInType } from '../pointcut/type-pattern.js';
import { withoutAdvice } from '../system/guard.js';
import { sayOnce } from '../system/messages.js';
import { Progress } from '../weaver/rule.js';
import type { Session } from './session.js';

const checked = new WeakSet<Selection>();

/** Call once the app has loaded its files. It looks at each filter once, and never throws. */
export function warnOfUnknownTypes(session: Session): void {
  for (const { advisor, selection, progress } of session.aspects().flatMap(({ rules }) => rules)) {
    // Where nothing is woven, the process may be a mere helper, which loads none of the app's packages.
    if (!advisor || checked.has(selection) || progress() === Progress.Nothing) continue;
    checked.add(selection);
    for (const key of ['returning', 'throwing', 'on'] as const) {
      const names = selection[key] ? namesIn(selection[key]).map(({ name }) => name) : [];
      for (const name of names.filter((one) => isUnknown(simpleNameOf(one), session))) {
        const headline = `"${key}" of this entry names "${name}", but no type of that name was found`;
        sayOnce(`${selection.written.locate(0)}: ${headline}`, hintFor(key, name));
      }
    }
  }
}

function isUnknown(name: string, { reach, loader }: Session): boolean {
  if (hasWildcard(name) || isBuiltInType(name) || Object.hasOwn(POLICY_ERROR_CODES, name)) return false;
  try {
    return withoutAdvice(() => {
      const { isUnknownType } = require('../explain/unknown-types.js') as typeof UnknownTypes;
      return isLiteral(name) || isUnknownType(name, reach(), loader.texts());
    });
  } catch {
    // `root` is too large to search.
    return false;
  }
}

function hintFor(key: 'returning' | 'throwing' | 'on', name: string): string {
  if (key === 'on') return 'it takes the class of an error, not its name or code: check the spelling';
  if (name === 'undefined' && key === 'returning') return 'write "void"';
  if (isLiteral(name)) return 'it is a value: test that with an if in the advice';
  const all = key === 'throwing' ? 'every error' : 'every result';
  return `it takes a class, not the advice's parameter: check the spelling, or leave "${key}" out to get ${all}`;
}
