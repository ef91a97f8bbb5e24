import type * as Oxc from 'oxc-parser';
import { chainOf, type FunctionNode, isAsync, writtenName } from './nodes.js';
import { type Definition, memberAt, type Obstacle, type Path, type Range, type Site } from './survey.js';
import { selfUseOf, type Usage } from './usage.js';

/** Where the value of an expression goes. */
export interface Target {
  /** Without one, only a function or class with a name of its own is named. */
  readonly path?: Path;
  /** The name that the language gives to an anonymous function here. */
  readonly inferredName?: string;
  /** The assignment to a property that the expression is the right side of. */
  readonly assignment?: Range & { readonly root: string; readonly keys: readonly string[] };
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
  readonly definitions: Definition[];
  readonly sites: Site[];
  readonly classes: (Range & { name: string })[];
  /** The path that each variable declared so far stands for. */
  readonly variables: Map<string, Path>;
  readValue(node: Oxc.Node, target: Target): void;
  readScope(statements: readonly Oxc.Node[], scope: Scope): void;
}

export function isClassName(surveyor: Surveyor, name: string): boolean {
  return surveyor.classes.some((one) => one.name === name);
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
  const path = [...prefix, writtenName(name)];
  surveyor.variables.set(name, path);
  return path;
}

export function addSite<Kind extends Site>(surveyor: Surveyor, site: Kind): Kind {
  surveyor.sites.push(site);
  return site;
}

/** Adds the site that hands over an expression's value on its way to the target. */
export function enclose(surveyor: Surveyor, node: Oxc.Node, path: Path, target: Target, inferredName?: string): Site {
  const { start, end } = target.assignment ?? node;
  const kind = target.instanceOf ? 'field' : 'value';
  const { root, keys } = target.assignment ?? {};
  return addSite(surveyor, { kind, start, end, root, keys, inferredName, path, definitions: [] });
}

/** Adds a definition, and gives its index. `start` is where a method's text begins, in front of its function. */
export function define(
  surveyor: Surveyor,
  fn: FunctionNode,
  path: Path,
  { start = fn.start, wrapped = false, obstacle }: { start?: number; wrapped?: boolean; obstacle?: Obstacle } = {},
): number {
  const selfUse = wrapped ? undefined : selfUseOf(fn, surveyor.text);
  const member = memberAt(path, (name) => isClassName(surveyor, name));
  return (
    surveyor.definitions.push({
      ...member,
      path,
      start,
      head: fn.start,
      end: fn.end,
      async: !wrapped && isAsync(fn),
      wrapped,
      recursive: selfUse === 'call',
      copied: surveyor.usage.passed.has(member.name),
      obstacle: obstacle ?? (selfUse === 'value' ? 'self-reference' : undefined),
    }) - 1
  );
}

/** Lists a definition at its site, and a field also at its class's. */
export function list(definition: number, site: Site, { instanceOf }: Target): void {
  site.definitions.push(definition);
  if (instanceOf?.kind === 'class') instanceOf.later.push(definition);
}
