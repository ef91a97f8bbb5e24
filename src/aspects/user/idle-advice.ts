// An aspect may be a security check, so a part of it that will never run is pointed out.
import type { Advice } from '../../advice/aspect.js';
import type { Entry } from '../../config/entry.js';
import { sayOnce } from '../../system/messages.js';
import { editDistance } from '../../system/suggestion.js';
import { ADVICE_KINDS } from '../decorators.js';
import { memberNamesOf } from './aspect-shape.js';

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

/** The first letters must agree, since `round` and `alter` are words of their own. */
function isSlipFor(kind: string, name: string): boolean {
  const stem = (word: string): string => word.replace(/_|(ing|ed|s)$/g, '');
  return (
    name.slice(0, 2).toLowerCase() === kind.slice(0, 2) &&
    [editDistance(name, kind), editDistance(stem(name), stem(kind))].some((edits) => edits <= 1)
  );
}
