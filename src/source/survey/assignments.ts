// Decides which of the names in `const a = exports.b = …` a value is known by.
import type * as Oxc from 'oxc-parser';
import { isCompilerHelper } from '../compiler-names.js';
import { bare, chainOf, functionIn, inlineArgumentOf, keyName } from '../syntax.js';
import { loweredMember } from './lowered-privates.js';
import type { Path } from './survey.js';
import { pathOf, pathOfChain, type Surveyor, type Target } from './surveyor.js';

/** A variable, and the keys that lead on from it. */
type Chain = readonly string[];

/** Reads the value of `variable = value`, or of `value` alone, where `value` may be more assignments. */
export function readAssigned(surveyor: Surveyor, value: Oxc.Node, outer: Target, variable?: string): void {
  const chains: Chain[] = variable === undefined ? [] : [[variable]];
  let target: Target = { inferredName: variable };
  let node = value;
  for (let link = bare(node); link.type === 'AssignmentExpression'; link = bare((node = link.right))) {
    const chain = /^(\|\||&&|\?\?)?=$/.test(link.operator) ? chainOf(link.left) : undefined;
    if (!chain) return readUnchained(surveyor, link, outer.path ?? choosePath(surveyor, chains, link));
    chains.push(chain);
    const [root, ...keys] = chain as [string, ...string[]];
    const isProperty = keys.length > 0 && link.operator === '=';
    const assignment = isProperty ? { start: link.start, end: link.end, root, keys } : undefined;
    // In `(name) = () => {}` the function stays anonymous.
    target = { assignment, inferredName: keys.length === 0 && link.left.start === link.start ? root : undefined };
  }
  if (chains.some((chain) => isCompilerHelper(chain.at(-1)) && (chain.length === 1 || chain[0] === 'exports'))) return;

  const variables = chains.flatMap(([root, ...keys]) => (keys.length === 0 && root !== 'exports' ? [root!] : []));
  const lowered = variables[0] === undefined ? undefined : loweredMember(surveyor, variables[0], node);
  if (lowered) {
    const inferredName = lowered.value === node ? target.inferredName : 'value';
    return lowered.path && surveyor.readValue(lowered.value, { path: lowered.path, inferredName });
  }
  // In a loop that fills an object, the key is the better name.
  if (surveyor.isInLoop && variables.some((name) => surveyor.usage.has(name, 'keyed')) && functionIn(node)) return;

  const chosen = outer.path ?? choosePath(surveyor, chains, node);
  const path = chosen ?? chains[0]!;
  const known = pathOf(surveyor, node);
  const classCount = surveyor.classes.length;
  surveyor.readValue(node, { ...target, path, obstacle: !chosen && path.length > 1 ? 'global' : undefined });

  const defined = isCallable(node) ? surveyor.classes[classCount] : undefined;
  const isModule = chains.some((chain) => pathOfChain(surveyor, chain)?.length === 0);
  const meaning = defined ? [defined.name] : known && isTypeAt(surveyor, known) ? known : isModule ? [] : path;
  for (const name of variables) surveyor.variables.set(name, meaning);
}

/** Whether a path leads to the module, a class or a prototype, for which a variable is only another name. */
function isTypeAt({ classNames }: Surveyor, path: Path): boolean {
  return path.length === 0 || path.at(-1) === 'prototype' || classNames.has(path.at(-1)!);
}

function isCallable(value: Oxc.Node): boolean {
  return functionIn(value) !== undefined || bare(value).type === 'ClassExpression';
}

/** A property goes before a variable, and any name before a compiler's temporary one. */
function choosePath(surveyor: Surveyor, chains: readonly Chain[], value: Oxc.Node): Path | undefined {
  const isObject = !isCallable(value) && !inlineArgumentOf(value);
  const isModule = ([root, key]: Chain): boolean => isObject && !key && surveyor.usage.count(root!, 'exported') > 0;
  const paths = chains
    .toSorted((a, b) => b.length - a.length)
    .map((chain) => (isModule(chain) ? [] : pathOfChain(surveyor, chain)))
    .filter((path) => path !== undefined);
  if (isObject) return paths.find((path) => path.length === 0) ?? paths[0];
  const ownName = functionIn(value)?.id?.name;
  const named = paths.filter((path) => path.length > 0);
  const isTemporary = (path: Path): boolean => /^_([a-z]|classThis)$|_\d+$/.test(path.at(-1)!);
  return named.find((path) => path.at(-1) === ownName) ?? named.find((path) => !isTemporary(path)) ?? paths[0];
}

/** An assignment to a pattern, to a computed key, or to a property of what a call returns. */
function readUnchained(surveyor: Surveyor, { left, right }: Oxc.AssignmentExpression, outer: Path | undefined): void {
  const place = bare(left);
  if (place.type !== 'MemberExpression') return readDestructured(surveyor, place, right);
  surveyor.readValue(place.object, {});
  const holder = pathOf(surveyor, place.object);
  const key = keyName(place.property, place.computed);
  const path = outer ?? (key === undefined ? undefined : [...(holder ?? []), key]);
  // A built-in's prototype is as global under a symbol as under a name.
  const isGlobal = !outer && !holder && chainOf(place.object) !== undefined;
  if (path) surveyor.readValue(right, { path, obstacle: isGlobal ? 'global' : undefined });
  else readComputed(surveyor, right, holder ?? [], place.property);
}

/** The weaver finds a function under a computed key, and so the key. Of a handler around one, it must be told. */
export function readComputed(surveyor: Surveyor, value: Oxc.Node, holder: Path, key: Oxc.Node): void {
  if (functionIn(value) || bare(value).type === 'ObjectExpression') return;
  if (!inlineArgumentOf(value)) return surveyor.readValue(value, {});
  const path = [...holder, computedName(surveyor, key)];
  // Any other key might run the app's code if it were evaluated again.
  surveyor.readValue(
    value,
    key.type === 'Identifier' ? { path, keyVariable: key.name } : { path, obstacle: 'computed-name' },
  );
}

export function computedName({ text }: Surveyor, key: Oxc.Node): string {
  return `[${text.slice(key.start, key.end).replace(/\s+/g, ' ')}]`;
}

/** Reads `pattern = value`. What is taken out of an object is named as if the module had defined it. */
export function readDestructured(surveyor: Surveyor, pattern: Oxc.Node, value: Oxc.Node | undefined): void {
  const node = value && bare(value);
  switch (pattern.type) {
    case 'Identifier':
      return value && surveyor.readValue(value, { path: pathOf(surveyor, pattern) });
    case 'AssignmentPattern':
      if (pattern.left.type === 'Identifier') readAssigned(surveyor, pattern.right, {}, pattern.left.name);
      else readDestructured(surveyor, pattern.left, pattern.right);
      return readDestructured(surveyor, pattern.left, value);
    case 'ArrayPattern': {
      const isPlain = node?.type === 'ArrayExpression' && !node.elements.some((one) => one?.type === 'SpreadElement');
      const elements = isPlain ? node.elements : [];
      pattern.elements.forEach((one, index) => one && readDestructured(surveyor, one, elements[index] ?? undefined));
      return value && !isPlain ? surveyor.readValue(value, {}) : undefined;
    }
    case 'ObjectPattern':
      for (const one of pattern.properties)
        if (one.type === 'Property') readDestructured(surveyor, one.value, undefined);
      return value && surveyor.readValue(value, inlineArgumentOf(value) ? {} : { path: [] });
    default:
      return value && surveyor.readValue(value, {});
  }
}
