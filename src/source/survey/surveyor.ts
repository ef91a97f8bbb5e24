import type * as Oxc from 'oxc-parser';
import type { FunctionNode } from '../parse.js';
import { chainOf, isAsync } from '../syntax.js';
import type { CompilerMarks } from './compiler-marks.js';
import { selfUseOf } from './self-use.js';
import {
  DEFAULT_VARIABLE,
  type Definition,
  memberAt,
  type Obstacle,
  type Path,
  type Range,
  type Site,
} from './survey.js';
import type { Usage } from './usage.js';
import type { Variables } from './variables.js';

/** Where the value of an expression goes. */
export interface Target {
  /** Without one, only what has a name of its own is named: a function, a class, or a literal's method. */
  readonly path?: Path;
  /** The name that the language gives to an anonymous function here. */
  readonly inferredName?: string;
  /** The assignment to a property that the expression is the right side of. */
  readonly assignment?: Range & { readonly root: string; readonly keys: readonly string[] };
  /** The variable that holds the last name of the path. */
  readonly keyVariable?: string;
  /** The site of the object literal that the expression is a property of. */
  readonly literal?: Site;
  /** The site of the class whose instances each get the value. */
  readonly instanceOf?: Site;
  readonly obstacle?: Obstacle;
}

/** Code that runs while the file loads: the file, a block, or the body of a function that is called at once. */
export interface Scope {
  /** Goes in front of the names that it declares, as a TypeScript namespace does. */
  readonly prefix: Path;
  /** Where the value of a `return` goes. */
  readonly result: Target;
}

/** The state of one survey. It carries the two readers that the others call back. */
export interface Surveyor {
  readonly text: string;
  readonly usage: Usage;
  readonly marks: CompilerMarks;
  readonly definitions: Definition[];
  /** The name of the latest definition of each function that has a name of its own too. */
  readonly definedAs: Map<FunctionNode, string>;
  readonly sites: Site[];
  readonly classes: (Range & { name: string })[];
  readonly classNames: Set<string>;
  variables: Variables;
  isInLoop: boolean;
  readValue(node: Oxc.Node, target: Target): void;
  readScope(statements: readonly Oxc.Node[], scope: Scope): void;
}

/** The target of a part of an expression that may become its value. The language gives that no name. */
export function partOf({ path, instanceOf, obstacle }: Target): Target {
  return { path, instanceOf, obstacle };
}

/** The path that a chain of names stands for, unless it starts at something that the file did not declare. */
export function pathOfChain({ variables }: Surveyor, [root = '', ...keys]: readonly string[]): Path | undefined {
  if (root === 'module' && keys[0] === 'exports') return keys.slice(1);
  if (root === 'exports' || root === 'global' || root === 'globalThis') return keys;
  const path = variables.get(root);
  return path && [...path, ...keys];
}

export function pathOf(surveyor: Surveyor, node: Oxc.Node | undefined): Path | undefined {
  const chain = node && chainOf(node);
  return chain && pathOfChain(surveyor, chain);
}

export function declare(surveyor: Surveyor, name: string, { prefix }: Scope): Path {
  const path = [...prefix, name === DEFAULT_VARIABLE ? 'default' : surveyor.marks.nameAsWritten(name)];
  surveyor.variables.set(name, path);
  return path;
}

export function addClass(surveyor: Surveyor, name: string, { start, end }: Range): void {
  surveyor.classes.push({ name, start, end });
  surveyor.classNames.add(name);
}

export function addSite<Kind extends Site>(surveyor: Surveyor, site: Kind): Kind {
  if (surveyor.isInLoop) site.repeats = true;
  surveyor.sites.push(site);
  return site;
}

/** Adds the site that hands over an expression's value on its way to the target. */
export function enclose(surveyor: Surveyor, node: Oxc.Node, path: Path, target: Target, inferredName?: string): Site {
  const { start, end } = target.assignment ?? node;
  const { root, keys } = target.assignment ?? {};
  const endsStatement = surveyor.usage.statementEnds.has(end);
  const enclosing = { start, end, endsStatement, root, keys, inferredName, keyVariable: target.keyVariable };
  return addSite(surveyor, { kind: target.instanceOf ? 'field' : 'value', ...enclosing, path, definitions: [] });
}

/** Adds a definition, and gives its index. `start` is where a method's text begins, in front of its function. */
export function define(
  surveyor: Surveyor,
  fn: FunctionNode,
  path: Path,
  { start = fn.start, wrapped = false, obstacle }: { start?: number; wrapped?: boolean; obstacle?: Obstacle } = {},
): number {
  const selfUse = wrapped ? undefined : selfUseOf(fn, surveyor.text);
  const { owner, name, kind } = memberAt(path, (one) => surveyor.classNames.has(one));
  if (fn.id) surveyor.definedAs.set(fn, name);
  const definition: Definition = {
    owner,
    name,
    kind,
    path,
    start,
    head: fn.start,
    end: fn.end,
    async: isAsync(fn),
    wrapped,
    recursive: selfUse === 'call',
    copied: surveyor.isInLoop || surveyor.usage.has(name, 'passed', 'compared'),
    obstacle: obstacle ?? (selfUse === 'value' ? 'self-reference' : undefined),
  };
  return surveyor.definitions.push(definition) - 1;
}

/** A field is also listed at its class's site. */
export function listAtSite(definition: number, site: Site, { instanceOf }: Target): void {
  site.definitions.push(definition);
  if (instanceOf?.kind === 'class') instanceOf.later.push(definition);
}
