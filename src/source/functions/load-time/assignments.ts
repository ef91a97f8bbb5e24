// Decides which of the names in `const a = exports.b = …` a value is known by.
import type * as Oxc from 'oxc-parser';
import { isCompilerHelper } from '../../compiler-names.js';
import { bare, chainOf, functionIn, inlineArgumentOf, keyName } from '../../syntax.js';
import type { Path } from '../table.js';
import { loweredMember } from './lowered-privates.js';
import { define, pathOf, pathOfChain, type Reader, type Target } from './reader.js';

/** A variable, and the keys that lead on from it. */
type Chain = readonly string[];

/** Reads the value of `variable = value`, or of `value` alone, where `value` may be more assignments. */
export function readAssigned(reader: Reader, value: Oxc.Node, outer: Target, variable?: string): void {
  const chains: Chain[] = variable === undefined ? [] : [[variable]];
  let property: Chain | undefined;
  let node = value;
  for (let link = bare(node); link.type === 'AssignmentExpression'; link = bare((node = link.right))) {
    const chain = /^(\|\||&&|\?\?)?=$/.test(link.operator) ? chainOf(link.left) : undefined;
    if (!chain) return readUnchained(reader, link, outer.path ?? choosePath(reader, chains, link));
    chains.push(chain);
    property = chain.length > 1 ? chain : undefined;
  }
  if (chains.some((chain) => isCompilerHelper(chain.at(-1)) && (chain.length === 1 || chain[0] === 'exports'))) return;

  const variables = chains.flatMap(([root, ...keys]) => (keys.length === 0 && root !== 'exports' ? [root!] : []));
  const lowered = variables[0] === undefined ? undefined : loweredMember(reader, variables[0], node);
  if (lowered?.accessor) return define(reader, functionIn(node)!, lowered.path, {}, 'accessor');
  if (lowered) return reader.readValue(lowered.value, { path: lowered.path });
  // In a loop that fills an object, the key is the better name.
  if (reader.isInLoop && variables.some((name) => reader.syntax.nameIs(name, 'keyed')) && functionIn(node)) return;

  const chosen = outer.path ?? choosePath(reader, chains, node);
  const path = chosen ?? chains[0]!;
  const known = pathOf(reader, node);
  reader.readValue(node, { property, path, obstacle: !chosen && path.length > 1 ? 'global' : undefined });

  const defined = reader.classes.get(functionIn(node) ?? bare(node));
  const isModule = chains.some((chain) => pathOfChain(reader, chain)?.length === 0);
  const meaning = defined ? [defined] : known && isTypeAt(reader, known) ? known : isModule ? [] : path;
  for (const name of variables) reader.variables.set(name, meaning);
}

/** Whether a path leads to the module, a class or a prototype, for which a variable is only another name. */
function isTypeAt({ classNames }: Reader, path: Path): boolean {
  return path.length === 0 || path.at(-1) === 'prototype' || classNames.has(path.at(-1)!);
}

function isCallable(value: Oxc.Node): boolean {
  return functionIn(value) !== undefined || bare(value).type === 'ClassExpression';
}

/** A property goes before a variable, and any name before a compiler's temporary one. */
function choosePath(reader: Reader, chains: readonly Chain[], value: Oxc.Node): Path | undefined {
  const isObject = !isCallable(value) && !inlineArgumentOf(value);
  const isModule = ([root, key]: Chain): boolean => isObject && !key && reader.syntax.variableIs(root!, 'exported');
  const paths = chains
    .toSorted((a, b) => b.length - a.length)
    .map((chain) => (isModule(chain) ? [] : pathOfChain(reader, chain)))
    .filter((path) => path !== undefined);
  if (isObject) return paths.find((path) => path.length === 0) ?? paths[0];
  const ownName = functionIn(value)?.id?.name;
  const named = paths.filter((path) => path.length > 0);
  const isTemporary = (path: Path): boolean => /^_([a-z]|classThis)$|_\d+$/.test(path.at(-1)!);
  return named.find((path) => path.at(-1) === ownName) ?? named.find((path) => !isTemporary(path)) ?? paths[0];
}

/** An assignment to a pattern, to a computed key, or to a property of what a call returns. */
function readUnchained(reader: Reader, { left, right }: Oxc.AssignmentExpression, outer: Path | undefined): void {
  const place = bare(left);
  if (place.type !== 'MemberExpression') return readDestructured(reader, place, right);
  reader.readValue(place.object, {});
  const holder = pathOf(reader, place.object);
  const key = keyName(place.property, place.computed);
  const path = outer ?? (key === undefined ? undefined : [...(holder ?? []), key]);
  // A built-in's prototype is as global under a symbol as under a name.
  const isGlobal = !outer && !holder && chainOf(place.object) !== undefined;
  if (path) reader.readValue(right, { path, obstacle: isGlobal ? 'global' : undefined });
  else readComputed(reader, right, holder ?? [], place.property);
}

/** In `api[verb] = wrap(fn)` the name is known only at run time, so the edit passes `verb` along. */
export function readComputed(reader: Reader, value: Oxc.Node, holder: Path, key: Oxc.Node): void {
  if (functionIn(value) || bare(value).type === 'ObjectExpression') return;
  if (!inlineArgumentOf(value)) return reader.readValue(value, {});
  const path = [...holder, computedName(reader, key)];
  // Any other key might run the app's code if it were evaluated again.
  reader.readValue(
    value,
    key.type === 'Identifier' ? { path, keyVariable: key.name } : { path, obstacle: 'computed-name' },
  );
}

export function computedName({ text }: Reader, key: Oxc.Node): string {
  return `[${text.slice(key.start, key.end).replace(/\s+/g, ' ')}]`;
}

/** Reads `pattern = value`. What is taken out of an object is named as if the module had defined it. */
export function readDestructured(reader: Reader, pattern: Oxc.Node, value: Oxc.Node | undefined): void {
  const node = value && bare(value);
  switch (pattern.type) {
    case 'Identifier':
      return value && reader.readValue(value, { path: pathOf(reader, pattern) });
    case 'AssignmentPattern':
      if (pattern.left.type === 'Identifier') readAssigned(reader, pattern.right, {}, pattern.left.name);
      else readDestructured(reader, pattern.left, pattern.right);
      return readDestructured(reader, pattern.left, value);
    case 'ArrayPattern': {
      const isPlain = node?.type === 'ArrayExpression' && !node.elements.some((one) => one?.type === 'SpreadElement');
      const elements = isPlain ? node.elements : [];
      pattern.elements.forEach((one, index) => one && readDestructured(reader, one, elements[index] ?? undefined));
      return value && !isPlain ? reader.readValue(value, {}) : undefined;
    }
    case 'ObjectPattern':
      for (const one of pattern.properties) if (one.type === 'Property') readDestructured(reader, one.value, undefined);
      return value && reader.readValue(value, inlineArgumentOf(value) ? {} : { path: [] });
    default:
      return value && reader.readValue(value, {});
  }
}
