// `inject`: gives an aspect the app's own objects, without loading any of its modules. Advice on a class's constructor
// keeps the newest instance, and no other. An export is read from its module when the aspect asks.
import { isBuiltIn } from '../../config/description.js';
import type { Entry } from '../../config/entry.js';
import { readPointcut } from '../../config/pointcuts.js';
import { isClassLike } from '../../patch/function-kind.js';
import { simpleNameOf } from '../../pointcut/model.js';
import type { Selector } from '../../pointcut/selector.js';
import type { Pointcut } from '../../pointcut/syntax.js';
import { qualify } from '../../source/places.js';
import type { SourceFile } from '../../source/source-file.js';
import { withoutAdvice } from '../../system/guard.js';
import { type AnyFunction, defineProperty, isObject, isProxy } from '../../system/intrinsics.js';
import { appRealm } from '../../system/realms.js';
import type { Exported } from '../../weaver/module-exports.js';
import { createRule, type Rule } from '../../weaver/rule.js';
import { ADVICE_KINDS } from '../decorators.js';
import type * as HeapSearch from './heap-search.js';

export interface Injector {
  /** Starts to track the names that an entry injects, and never stops. Throws a `Fault` for a bad name. */
  expect(entry: Entry): void;
  rules(): Rule[];
  /** For the loader, so that it edits the files which may define or export one of the names. */
  selectors(): Selector[];
  injectInto(instance: object, entry: Entry): void;
  /** The names of which no class or export has loaded, each with an entry that has it. */
  unseen(): [name: string, entry: Entry][];
  /** Lets go of all that it has found. */
  clear(): void;
}

export interface InjectionSources {
  exportsNamed(name: string): Exported[];
  /** The name that a mistyped one was most likely meant to be. */
  nearestTo(name: string): string | undefined;
}

/** All that is known of one name. */
interface Injection {
  readonly entry: Entry;
  readonly rule: Rule;
  readonly exporters: Selector;
  /** By the full name of each class that has it. */
  readonly newest: Map<string, unknown>;
  hasClass: boolean;
  /** Whether a class of that name was loaded without advice on its constructor. */
  isLate: boolean;
  found: (() => unknown) | undefined;
}

const NAME = /^[\p{L}_$][\p{L}\p{N}_$-]*(\.[\p{L}\p{N}_$-]+)*$/u;
const RESERVED: readonly string[] = [...ADVICE_KINDS, 'start', 'stop', 'options'];

export function createInjector({ exportsNamed, nearestTo }: InjectionSources): Injector {
  const names = new Map<string, Injection>();

  function exportsOf(name: string): { exported: Exported; value: object }[] {
    const fits = ({ place }: SourceFile): boolean =>
      !name.includes('.') || [qualify(place.packageName, simpleNameOf(name)), place.packageName].includes(name);
    return exportsNamed(simpleNameOf(name)).flatMap((exported) => {
      const value = fits(exported.source) ? exported.get() : undefined;
      return isObject(value) ? { exported, value } : [];
    });
  }

  /** Gives the function that reads it, or else says why there is none. */
  function find(name: string, injection: Injection): (() => unknown) | string {
    if (injection.hasClass && !injection.isLate)
      return `the app has not made an instance of ${name} yet; read it in the advice, and not before`;
    const all = exportsOf(name);
    const objects = all.filter(({ value }) => !isClass(value));
    if (new Set(objects.map(({ value }) => value)).size > 1) {
      const paths = objects.map(({ exported }) => exported.source.place.path).join(', ');
      return `several modules export an object named ${name} (${paths}); put its package in front of the name`;
    }
    if (objects[0]) return objects[0].exported.get;
    if (injection.isLate) {
      const { instancesOf } = require('./heap-search.js') as typeof HeapSearch;
      const [first, ...others] = instancesOf(simpleNameOf(name), all[0]?.value);
      if (first && others.length === 0) return () => first;
      const count = first
        ? 'has several instances, of which the newest is not known'
        : 'has no instance that can be found';
      return `${name} was loaded before this entry came, and ${count}; restart the app`;
    }
    const near = nearestTo(name);
    const hint = near ? `did you mean "${near}"?` : 'check the name, "include", and for a package "dependencies"';
    return `the app has not loaded a class or an exported object named ${name} yet; ${hint}`;
  }

  function valueOf(name: string, subject: string): unknown {
    const injection = names.get(name)!;
    const { newest } = injection;
    if (newest.size === 1) return newest.values().next().value;
    const known = newest.size === 0 ? injection.found?.() : undefined;
    if (isObject(known)) return known;
    const found =
      newest.size > 1
        ? `several classes are named ${name}; write one of ${[...newest.keys()].join(', ')}`
        : withoutAdvice(() => find(name, injection));
    if (typeof found === 'string') throw new (appRealm().Error)(`heddle: cannot inject ${subject}: ${found}`);
    return (injection.found = found)();
  }

  return {
    expect(entry) {
      if (isBuiltIn(entry.use))
        throw entry.fault('inject', `the built-in "${entry.use}" has no use for "inject"`, 'remove the key');
      for (const [key, name] of Object.entries(entry.inject)) {
        if (RESERVED.includes(key))
          throw entry.fault('inject', `"${key}" has a meaning of its own in an aspect`, 'choose another property');
        if (!names.has(name)) names.set(name, injectionOf(name, entry));
      }
    },
    rules: () => [...names.values()].map(({ rule }) => rule),
    selectors: () =>
      [...names.values()].flatMap(({ rule: { pointcut, kinds, needsValues }, exporters }) => [
        { pointcut, kinds, needsValues },
        exporters,
      ]),
    injectInto(instance, { inject, use, fault }) {
      for (const [key, name] of Object.entries(inject)) {
        const get = (): unknown => valueOf(name, `"${key}" into the aspect "${use}"`);
        if (!defineProperty(instance, key, { get, enumerable: false, configurable: true }))
          throw fault('inject', `cannot give the aspect "${use}" the property "${key}"`, 'do not freeze or seal it');
      }
    },
    unseen: () =>
      [...names].flatMap(([name, { hasClass, entry }]): [string, Entry][] =>
        hasClass || exportsOf(name).length > 0 ? [] : [[name, entry]],
      ),
    clear() {
      for (const injection of names.values()) {
        injection.newest.clear();
        injection.found = undefined;
      }
    },
  };
}

function isClass(value: object): boolean {
  return typeof value === 'function' && !isProxy(value) && isClassLike(value as AnyFunction);
}

function injectionOf(name: string, entry: Entry): Injection {
  const parse = (text: string): Pointcut => {
    try {
      if (NAME.test(name)) return readPointcut({ text, locate: () => '' }, new Map());
    } catch {
      // It is a word of the pointcut language.
    }
    const hint = 'write it as in AuditRepository, or with its package as in audit.AuditRepository';
    throw entry.fault('inject', `${JSON.stringify(name)} is not the name of a class or an export`, hint);
  };
  const newest = new Map<string, unknown>();
  const rule = createRule(
    { pointcut: parse(`within(${name}) && execution(${name}.new(..))`), kinds: ['constructor'], needsValues: true },
    {
      name: 'inject',
      guard: { isRaised: false },
      afterReturning: ({ signature }, instance) => void newest.set(signature.declaringTypeName, instance),
    },
    () => (injection.hasClass = true),
  );
  const injection: Injection = {
    entry,
    rule: { ...rule, onObstacle: () => (injection.isLate = true) },
    // With no kinds it selects no function. `bean` makes the edit hand over the file's exports.
    exporters: { pointcut: parse(`within(${name} || ${name}.index) && bean(*)`), kinds: [], needsValues: false },
    newest,
    hasClass: false,
    isLate: false,
    found: undefined,
  };
  return injection;
}
