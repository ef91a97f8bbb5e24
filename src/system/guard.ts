/** Raised while an entry's advice runs, so that what the advice calls is not advised by that entry again. */
export interface Guard {
  isRaised: boolean;
}

const { apply } = Reflect;
const guards = new Set<Guard>();

export function createGuard(): Guard {
  const guard = { isRaised: false };
  guards.add(guard);
  return guard;
}

/** All built-ins share one, so that none of them sees what another calls. It is never released. */
export const OBSERVERS_GUARD: Guard = createGuard();

/** For an entry that starts again after it was released. */
export function holdGuard(guard: Guard): void {
  guards.add(guard);
}

export function releaseGuard(guard: Guard): void {
  if (guard !== OBSERVERS_GUARD) guards.delete(guard);
}

/** Runs Heddle's own work, which may use woven core modules, with no advice. */
export function withoutAdvice<Result, Args extends unknown[] = []>(
  work: (...args: Args) => Result,
  args?: Args,
): Result {
  const wasRaised = OBSERVERS_GUARD.isRaised;
  const lowered = guards.size > 1 ? raiseAll() : undefined;
  OBSERVERS_GUARD.isRaised = true;
  try {
    return apply(work, undefined, args ?? []) as Result;
  } finally {
    OBSERVERS_GUARD.isRaised = wasRaised;
    if (lowered) for (const guard of lowered) guard.isRaised = false;
  }
}

/** Gives those that were not raised. */
function raiseAll(): Guard[] {
  const lowered: Guard[] = [];
  guards.forEach((guard) => {
    if (!guard.isRaised) lowered.push(guard);
    guard.isRaised = true;
  });
  return lowered;
}
