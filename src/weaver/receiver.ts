// The running side of the edit: what happens when a file reaches a probe or one of its sites.
import { type Chain, UNADVISED } from '../advice/chain.js';
import { observe } from '../advice/observation.js';
import { IDLE, type Probe } from '../advice/probe.js';
import { type Instrumented, Ready, type Site } from '../instrument/sites.js';
import { shellFor } from '../patch/disguise.js';
import { addSlot } from '../patch/patch.js';
import { follow, read, type Slot } from '../patch/slot.js';
import { originalOf } from '../patch/source-text.js';
import { nameOfKey, type Walk } from '../patch/walk.js';
import type { SourceFile } from '../source/source-file.js';
import { type AnyFunction, defineProperty, isObject, isProxy, ownValue } from '../system/intrinsics.js';
import type { Beans } from './beans.js';
import type { Candidate } from './candidate.js';
import { addHome, defineClass, propertyOf, takeFunction, takeMembers } from './creation.js';
import { noteDecoratorCall } from './decorator-calls.js';
import { noteArgument, takeHandler } from './handlers.js';
import { IdleRows } from './idle-rows.js';
import { createNamingWalk } from './late-names.js';
import { createLoading, type EditedFile, type Scope } from './loading.js';
import type { ModuleExports, KnownExports } from './module-exports.js';
import { coverReplacements } from './replacements.js';
import { linkOf, matchRows, report, reweaveTypes, safely, type Weaving } from './woven-file.js';

type SiteOf<Kind> = Extract<Site, { kind: Kind }>;

function slotOf(access: unknown): Slot | undefined {
  const [get, set] = (access ?? []) as [(() => unknown)?, ((value: unknown) => void)?];
  return get && set && { get, set };
}

/** What an edited file calls. All runs of one text share it. */
export class Receiver {
  readonly file: EditedFile;
  readonly #sites: readonly Site[];
  readonly #beans: Beans;
  readonly #exports: ModuleExports;
  /** By each `#private` method, its shell once it has needed one. */
  #privates: WeakMap<object, AnyFunction> | undefined;

  constructor(weaving: Weaving, source: SourceFile, instrumented: Instrumented, beans: Beans, exports: ModuleExports) {
    const { id, table, ready, insertions, sites, isLive } = instrumented;
    const inlines = new Map(
      table.rows.flatMap(({ inline }, row) =>
        ready[row] && inline !== undefined && table.rows[inline]!.joinPoint === 'closure' ? [[inline, undefined]] : [],
      ),
    );
    const common = {
      weaving,
      source,
      table,
      ready,
      insertions,
      idle: new IdleRows(ready.length),
      links: [],
      named: new Map(),
    };
    this.file = { id, isLive, inlines, classNames: new WeakMap(), loading: undefined, isMatched: false, ...common };
    this.#sites = sites;
    this.#beans = beans;
    this.#exports = exports;
  }

  enter(row: number, scope: Scope | undefined): Probe {
    const { file } = this;
    const candidate = scope?.get(row) ?? (file.links[row] ?? safely(file, () => linkOf(file, row)))?.to;
    const watch = candidate?.watch;
    if (watch !== undefined && !watch.isMuted) return observe(watch);
    if (candidate !== undefined) this.#noteIdle(row, candidate);
    return IDLE;
  }

  #noteIdle(row: number, candidate: Candidate): void {
    const { file } = this;
    if (this.#isCalledEarly(row, candidate)) safely(file, () => report(file, candidate, 'called-early'));
    const mayBeNamed = (file.ready[row]! & Ready.Stored) !== 0;
    file.idle.note(row, candidate, () =>
      mayBeNamed ? [safely(file, () => linkOf(file, row))?.to ?? candidate, ...file.named.values()] : [],
    );
  }

  /** In an import cycle, a function declaration can run before its module has put a shell in its place. */
  #isCalledEarly(row: number, candidate: Candidate): boolean {
    if (!candidate.needsShell || candidate.wasHandedOver || this.file.table.rows[row]!.repeats) return false;
    return (
      candidate === this.file.links[row]?.to &&
      this.#sites.some((site) => site.kind === 'declaration' && site.row === row)
    );
  }

  chain(row: number): Chain {
    const { file } = this;
    return (file.links[row] ?? safely(file, () => linkOf(file, row)))?.to.chain ?? UNADVISED;
  }

  scope(): Scope | undefined {
    return this.file.loading && new Map();
  }

  /** Gives what the file is to go on with. `instrument/sites.ts` says what the arguments are. */
  site(index: number, value: unknown, second: unknown, third: unknown): unknown {
    const { file } = this;
    const site = this.#sites[index]!;
    const fn = value as AnyFunction;
    const scope = second as Scope | undefined;
    // These run for each closure and each instance, so they do no more than they must.
    switch (site.kind) {
      case 'function':
        return takeFunction(file, site.row, fn, scope, third, site.keys && propertyOf(third, site.keys));
      case 'declaration':
        if (originalOf(fn) || typeof fn !== 'function') return fn;
        if (site.isAnonymous) defineProperty(fn, 'name', { value: 'default' });
        return takeFunction(file, site.row, fn, scope, undefined, {
          destination: slotOf(third),
          isHome: site.isRewrapped,
        });
      case 'members':
        return this.#takeMembers(site, value as object, scope);
      case 'private':
        return this.#takePrivate(site.row, fn);
      case 'argument':
        return (noteArgument(value), value);
      case 'annotation':
        return (noteDecoratorCall(file.source, site, value as unknown[]), value);
      case 'handler': {
        if (typeof value !== 'function') return value;
        // Turning any other key into a name would run the app's code.
        const name = site.isKeyed && !isObject(second) ? nameOfKey(second as PropertyKey) : undefined;
        const instance = site.keys ? undefined : third;
        return safely(file, () => takeHandler(file, site.row, fn, name, instance, propertyOf(third, site.keys))) ?? fn;
      }
      default:
        safely(file, () => this.#load(site, value));
        return value;
    }
  }

  #takeMembers(site: SiteOf<'members'>, holder: object, scope: Scope | undefined): object {
    const { file } = this;
    const { rows, className, repeats } = site;
    if (className !== undefined) safely(file, () => defineClass(file, holder, className));
    if (repeats && !file.loading && !rows.some((row) => file.links[row]?.to.needsShell ?? true)) {
      for (const row of rows) file.links[row]!.to.hasCopies = true;
      return holder;
    }
    if (rows.length > 0) takeMembers(file, holder, rows, scope);
    if (className === undefined) return holder;
    if (rows.length > 0) takeMembers(file, ownValue(holder, 'prototype') as object, rows, scope);
    if (repeats) return holder;
    safely(file, () => {
      this.#walkNowAndAtEnd(site, (walk) => walk.class(holder, className));
      this.#beans.noteClass(file, className);
    });
    return holder;
  }

  #takePrivate(row: number, fn: AnyFunction): AnyFunction {
    const { file } = this;
    const link = file.links[row] ?? safely(file, () => linkOf(file, row));
    const known = (this.#privates ??= new WeakMap()).get(fn);
    if (known && (known !== fn || !link?.to.needsShell)) return known;
    defineProperty(fn, 'name', { value: (ownValue(fn, 'name') as string).replace(/\$heddle$/, '') });
    const made = link?.to.needsShell ? shellFor(fn, link) : fn;
    this.#privates.set(fn, made);
    return made;
  }

  #walkNowAndAtEnd(site: Site, look: (walk: Walk) => void): void {
    if (!this.file.loading) return;
    look(createNamingWalk(this.file));
    this.file.loading.walksAtEnd.set(site, look);
  }

  #load(site: Site, value: unknown): void {
    const { file } = this;
    switch (site.kind) {
      case 'start':
        file.loading = createLoading(site.isLate);
        return;
      case 'value':
        if (isObject(value)) this.#walkNowAndAtEnd(site, (walk) => walk.value(value, site.path));
        return this.#beans.noteValue(file, site, this.#sites.at(-1) as SiteOf<'end'>, value);
      case 'exports':
        return this.#exports.note(
          file.source,
          typeof value === 'function'
            ? { exports: { get: value } as Slot }
            : { variables: value as KnownExports['variables'] },
        );
      case 'default':
        return this.#exports.note(file.source, { byDefault: value });
      case 'filled': {
        const holder = follow(read({ get: value } as Slot), site.keys);
        return isObject(holder) && !isProxy(holder) ? createNamingWalk(file).members(holder, site.path) : undefined;
      }
      case 'variable': {
        const slot = slotOf(value)!;
        this.#walkNowAndAtEnd(site, () => this.#noteVariable(slot, false));
        return this.#noteVariable(slot, site.isRewrapped);
      }
      case 'statement':
        return coverReplacements(file, new Set(site.words.flatMap((word) => file.loading?.homes.get(word) ?? [])));
      case 'end':
        if (!site.exported) this.#exports.note(file.source, { exports: { get: value } as Slot, hasLoaded: true });
        return this.#end(read({ get: value } as Slot), !site.exported);
    }
  }

  #noteVariable(slot: Slot, isHome: boolean): void {
    const held = read(slot);
    const patch = isObject(held) ? this.file.weaving.patches.get(held) : undefined;
    if (patch) addSlot(patch, slot);
    if (patch && isHome) addHome(this.file, patch.candidate, patch, slot);
  }

  #end(exports: unknown, isScript: boolean): void {
    const { file } = this;
    const { loading, weaving, source } = file;
    if (loading) {
      coverReplacements(file, new Set([...loading.homes.values()].flat()));
      for (const look of loading.walksAtEnd.values()) look(createNamingWalk(file));
      if (isScript) createNamingWalk(file).value(exports, []);
      loading.walksAtEnd.clear();
      loading.homes.clear();
      if (!loading.isLate) file.loading = undefined;
    }
    // A constructor function gets its superclass after its methods, and so may a class.
    if (/prototype|inherits|__proto__/i.test(source.text)) {
      reweaveTypes(file, new Set(file.table.classes.map(({ name }) => weaving.program.typeIn(source, name))));
    }
    this.match();
    this.#beans.noteModule(file, exports);
    weaving.obstacles.report();
  }

  /** Matches what has not run yet, so that it counts for its entries and what cannot be woven is said. */
  match(): void {
    matchRows(this.file);
    this.file.isMatched = true;
  }
}
