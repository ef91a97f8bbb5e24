// The commonest chains are one `before` or one `around` on every call of a method that is not `async`. All methods
// of such an advisor share one function, which the engine can specialise and keep in its cache.
import { isPromise } from '../system/intrinsics.js';
import { type Advisor, KIND, NOTHING_BOUND, type Placement } from './advisor.js';
import { AroundJoinPoint } from './around.js';
import { UNADVISED } from './chain.js';
import { warnUnawaited } from './unawaited.js';
import type { Link } from './wrapper.js';

type Shortcut = Partial<Pick<Link, 'invoke' | 'lead'>>;

const shortcuts = new WeakMap<Advisor, Shortcut>();

/** What a link may use in place of a chain that holds this placement alone. */
export function shortcutFor({ advisor, signature, isGated }: Placement): Shortcut {
  if (isGated || signature.isAsync) return {};
  if (!shortcuts.has(advisor)) shortcuts.set(advisor, createShortcut(advisor));
  return shortcuts.get(advisor)!;
}

function createShortcut(advisor: Advisor): Shortcut {
  const { before, around, afterReturning, afterThrowing, after, guard } = advisor;
  const [kind, bound, next] = [KIND, NOTHING_BOUND, UNADVISED] as const;
  const step = { next, guard };
  if (afterReturning || afterThrowing || after) return {};
  if (around && !before) {
    return {
      invoke(this: Link, fn, target, args) {
        if (guard.isRaised) return next(fn, target, args);
        guard.isRaised = true;
        try {
          return around(new AroundJoinPoint(step, this.soleSignature!, fn, target, args, bound));
        } finally {
          guard.isRaised = false;
        }
      },
    };
  }
  if (around || !before) return {};
  return {
    lead(this: Link, target, args) {
      if (guard.isRaised) return;
      const signature = this.soleSignature!;
      let returned: unknown;
      guard.isRaised = true;
      try {
        returned = before({ kind, signature, target, args, bound });
      } finally {
        guard.isRaised = false;
      }
      if (returned !== undefined && isPromise(returned))
        warnUnawaited('before', { advisor, signature, isGated: false });
    },
  };
}
