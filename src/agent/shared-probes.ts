// A `diagnose` entry has put a probe in every function. An attach may use those, and so reaches closures too.
import type { Observer } from '../advice/observer.js';
import type { Configuration, Scope } from '../config/configuration.js';
import type { JoinPointKind } from '../pointcut/model.js';
import type { Pointcut } from '../pointcut/syntax.js';
import { OBSERVERS_GUARD } from '../system/guard.js';
import { shared } from '../system/shared.js';
import type { FrameFinder } from '../weaver/frames.js';
import { createRule, type Rule } from '../weaver/rule.js';
import type { Session } from './session.js';

/** The command may be another release than the agent. Raise this when any type below changes, or one that they use. */
export const PROBES_PROTOCOL = 1;

export interface Watcher {
  readonly pointcut: Pointcut;
  readonly kinds: readonly JoinPointKind[];
  readonly observer: Observer;
  /** Told when a function is selected. */
  readonly note?: () => void;
}

export interface SharedProbes {
  readonly protocol: number;
  readonly scope: Scope;
  readonly frameAt: FrameFinder;
  /** Outermost first. Gives the function that removes them. */
  watch(watchers: readonly Watcher[]): () => void;
}

export function probesSlot(): { probes?: SharedProbes } {
  return shared('probes', () => ({}));
}

/** Files are edited as they load, so the first configuration decides what has a probe. */
export function shareProbes(session: Session, { entries, scope }: Configuration): void {
  const entry = entries.find(({ use }) => use === 'diagnose');
  if (!entry) return;

  function ruleOf({ pointcut, kinds, observer, note }: Watcher): Rule {
    const { selection, joinPoints } = entry!;
    const selector = {
      pointcut: { kind: 'and', operands: [pointcut, selection!.pointcut] } satisfies Pointcut,
      kinds: joinPoints.filter((kind) => kinds.includes(kind)),
      needsValues: false,
    };
    // The attach writes its recording through core modules, past this copy's guard.
    const begin: Observer['begin'] = (call) => (isCore(call.signature) ? undefined : observer.begin(call));
    const safe = scope.dependencies.some((name) => name.startsWith('node:')) ? { ...observer, begin } : observer;
    return createRule(selector, { observer: safe, name: 'attach', guard: OBSERVERS_GUARD }, note);
  }

  probesSlot().probes = {
    protocol: PROBES_PROTOCOL,
    scope,
    frameAt: session.app.frameAt,
    watch: (watchers) => session.addRules(watchers.map(ruleOf)),
  };
}

function isCore({ file }: { readonly file: string }): boolean {
  return file.startsWith('node:');
}
