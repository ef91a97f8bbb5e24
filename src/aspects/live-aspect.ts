// An entry of the configuration at run time: its aspect's instance, and its rules for the weaver.
import type { Advisor } from '../advice/advisor.js';
import type { Advice } from '../advice/aspect.js';
import type * as Completions from '../advice/completion/completion.js';
import type * as Observation from '../advice/observation.js';
import type { Observing } from '../advice/observer.js';
import { adoptingThenables } from '../advice/unawaited.js';
import { isBuiltIn, isObserver } from '../config/description.js';
import { type Entry, missingPointcut, type Selection, selectorOf } from '../config/entry.js';
import { Fault } from '../config/fault.js';
import type { Definitions } from '../config/pointcuts.js';
import { namedType, type Values } from '../pointcut/model.js';
import type { TypePattern } from '../pointcut/syntax.js';
import { forThrownValues } from '../pointcut/type-pattern.js';
import { compileValuePattern } from '../pointcut/value-pattern.js';
import { createGuard, type Guard, holdGuard, OBSERVERS_GUARD, releaseGuard } from '../system/guard.js';
import { type AnyFunction, isPromise, NativePromise, whenSettled } from '../system/intrinsics.js';
import { causeOf, say } from '../system/messages.js';
import { isInTestRun } from '../system/threads.js';
import { createRule, type Progress, type Rule } from '../weaver/rule.js';
import { BUILT_INS, type RunningApp, type Setting } from './built-ins.js';
import { ADVICE_KINDS } from './decorators.js';
import { progressNoter, progressOf } from './progress.js';
import { type AspectModule, whereIn } from './user/aspect-module.js';
import { aspectIn, checkAdvice, instantiate, isDecorated } from './user/aspect-shape.js';
import type * as Decorated from './user/decorated-aspect.js';
import { warnOfIdleAdvice } from './user/idle-advice.js';
import type * as Injection from './user/injection.js';

export interface EntryRule extends Rule {
  readonly selection: Selection;
  /** Whether it is a fault if it matches nothing. */
  readonly isRequired: boolean;
  progress(): Progress;
}

export interface LiveAspect {
  readonly entry: Entry;
  /** Outermost first. */
  readonly rules: readonly EntryRule[];
  /** What the class asks for, where the entry does not say. */
  readonly defaultOrder: number;
  readonly hasStop: boolean;
  /** Throws a `Fault` if the aspect's `start` throws. */
  start(): void;
  /** Runs `stop` if the aspect was started. It never throws, and its promise never rejects. */
  stop(): Promise<unknown> | undefined;
  /** Stops an aspect whose advice has been taken out of the chains. */
  remove(): void;
}

export interface AspectContext {
  /** None for a built-in. */
  readonly module: AspectModule | undefined;
  readonly definitions: Definitions;
  values(): Values;
  readonly app: RunningApp;
  injector(): Injection.Injector;
  /** Takes the fault of a required entry, which may show at any time. */
  refuse(fault: Fault): void;
}

export function createAspect(entry: Entry, context: AspectContext): LiveAspect {
  const { module, definitions, values, app, injector, refuse } = context;
  const { use, enabled, required } = entry;
  const file = module?.file;
  const exports = module?.exports();
  const attempt = <Result>(action: string, work: () => Result): Result => {
    try {
      return work();
    } catch (error) {
      if (error instanceof Fault) throw entry.fault('use', error.message, ...error.details);
      throw entry.fault(
        'use',
        `the aspect "${use}" failed to ${action}: ${causeOf(error)}`,
        file && whereIn(file, error),
      );
    }
  };
  const aspect = attempt('load', () => aspectIn(exports, use));
  const decorated = isDecorated(aspect) ? (require('./user/decorated-aspect.js') as typeof Decorated) : undefined;
  const parts = decorated
    ? decorated.partsOf(decorated.adviceOfNotes(decorated.methodNotesOf(aspect), file!, definitions), entry.selection)
    : [plainPart(entry)];
  if (parts.length === 0)
    throw entry.fault('use', `the aspect "${use}" has no advice`, 'add @Before, @Around or the like');

  const setting: Setting = { entry, errorFilter: (pattern) => compileFilter(forThrownValues(pattern), values()) };
  const create = (): unknown =>
    isBuiltIn(use) ? BUILT_INS[use]()(entry.options as never, app, setting) : instantiate(aspect, entry.options);
  const instance = enabled ? (attempt('set itself up', create) as Advice & Partial<Observing>) : undefined;
  if (enabled && !decorated) {
    if (!isBuiltIn(use)) attempt('set itself up', () => checkAdvice(instance, use));
    warnOfIdleAdvice(instance!, entry);
  }
  if (instance && Object.keys(entry.inject).length > 0) injector().injectInto(instance, entry);

  if (entry.reentrant && isObserver(use))
    throw entry.fault('reentrant', `"${use}" cannot be reentrant, since it would watch its own work`, 'remove the key');
  const ownGuard = isObserver(use) ? OBSERVERS_GUARD : createGuard();
  const guard = entry.reentrant ? reentrant(ownGuard) : ownGuard;
  // A test runner's own process has every entry switched off, and judges them for the whole run.
  const isRequired = required && (enabled || isInTestRun());
  const onObstacle: Rule['onObstacle'] = (cause, advice) => refuse(requiredFault(entry, cause, advice));
  // A policy follows its calls to their end by itself.
  const isPolicy = isBuiltIn(use) && !isObserver(use);
  const completion =
    enabled && entry.completion.length > 0 && !isPolicy
      ? (require('../advice/completion/completion.js') as typeof Completions).createCompletion(entry.completion)
      : undefined;
  const observation =
    completion && isObserver(use) ? (require('../advice/observation.js') as typeof Observation) : undefined;
  const filterOf = (pattern: TypePattern | undefined): Advisor['returning'] =>
    pattern && compileFilter(pattern, values());
  const rules = parts.map(({ selection, adviceOf }) => {
    const { pointcut, written, returning, throwing } = selection;
    const advisor = instance && {
      ...bound(adviceOf(instance), instance, required),
      name: use,
      guard,
      isRequired: required,
      observer: isObserver(use) ? instance.observer : undefined,
      redact: isObserver(use) ? (entry.options.redact as string[] | undefined) : undefined,
      completion,
      returning: filterOf(returning),
      throwing: filterOf(throwing && forThrownValues(throwing)),
    };
    // One pointcut may match closures for one entry, and nothing for another.
    const key = `${entry.joinPoints.join()} ${written.text}`;
    const rule = createRule(selectorOf(entry, pointcut), advisor, progressNoter(key));
    const progress = (): Progress => progressOf(key);
    return { ...rule, onObstacle: required && enabled ? onObstacle : undefined, selection, isRequired, progress };
  });

  let isStarted = false;
  const complain = (hook: string) => (error: unknown) =>
    say(`${hook} of the aspect "${use}" failed: ${causeOf(error)}`);
  const watched = (result: unknown, hook: string): Promise<unknown> | undefined =>
    isPromise(result) ? whenSettled(NativePromise.resolve(result), () => {}, complain(hook)) : undefined;
  return {
    entry,
    rules,
    defaultOrder: decorated?.orderOf(aspect) ?? 0,
    hasStop: instance?.stop !== undefined,
    start() {
      holdGuard(ownGuard);
      void watched(
        attempt('start', () => raised(guard, () => instance?.start?.())),
        'start',
      );
      isStarted = true;
    },
    stop() {
      if (!isStarted) return undefined;
      isStarted = false;
      try {
        observation?.endWaitingCalls();
        return watched(
          raised(guard, () => instance?.stop?.()),
          'stop',
        );
      } catch (error) {
        return void complain('stop')(error);
      }
    },
    remove() {
      releaseGuard(ownGuard);
      void this.stop();
    },
  };
}

export function requiredFault(entry: Entry, cause: string, ...advice: string[]): Fault {
  return entry.fault('required', `this entry is required, but ${cause}`, ...advice);
}

function bound(advice: Advice, instance: object, isRequired: boolean): Advice {
  return Object.fromEntries(
    ADVICE_KINDS.map((kind) => {
      const own = advice[kind] ? (advice[kind].bind(instance) as AnyFunction) : undefined;
      return [kind, own && isRequired && kind !== 'around' ? adoptingThenables(own) : own];
    }),
  );
}

/** A view of the guard that the entry's advice cannot raise. `withoutAdvice` still raises the guard itself. */
function reentrant(guard: Guard): Guard {
  return {
    get isRaised() {
      return guard.isRaised;
    },
    set isRaised(_) {},
  };
}

function raised(guard: Guard, work: () => unknown): unknown {
  guard.isRaised = true;
  try {
    return work();
  } finally {
    guard.isRaised = false;
  }
}

function plainPart({ selection, fault }: Entry): Decorated.Part {
  if (!selection) throw missingPointcut(fault);
  return { selection, adviceOf: (instance) => instance };
}

function compileFilter(pattern: TypePattern, values: Values): (value: unknown) => boolean {
  const voidType = namedType('void');
  return compileValuePattern(pattern, {
    ...values,
    typeOf: (value) => (value === undefined ? voidType : values.typeOf(value)),
  });
}
