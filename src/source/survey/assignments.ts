// Decides which of the names in `const a = exports.b = …` a value is known by.
import type * as Oxc from 'oxc-parser';
import { bare, chainOf, functionIn, givenName, isCompilerHelper } from './nodes.js';
import type { Path } from './survey.js';
import { isClassName, pathOf, pathOfChain, type Surveyor, type Target } from './surveyor.js';

/** Reads the value of `variable = value`, or of `value` alone, where `value` may be more assignments. */
export function readAssigned(surveyor: Surveyor, value: Oxc.Node, outer: Target, variable?: string): void {
  const chains = variable === undefined ? [] : [[variable]];
  let target: Target = { ...outer, inferredName: variable ?? outer.inferredName };
  let node = value;
  for (let link = bare(node); link.type === 'AssignmentExpression'; link = bare((node = link.right))) {
    const chain = chainOf(link.left);
    if (!chain || !/^(\|\||\?\?)?=$/.test(link.operator)) return;
    chains.push(chain);
    const [root, ...keys] = chain as [string, ...string[]];
    const isProperty = keys.length > 0 && link.operator === '=';
    const assignment = isProperty ? { start: link.start, end: link.end, root, keys } : undefined;
    target = { assignment, inferredName: keys.length === 0 ? root : undefined };
  }
  if (chains.some((chain) => isCompilerHelper(chain.at(-1)) && (chain.length === 1 || chain[0] === 'exports'))) return;

  const variables = chains.flatMap(([root, ...keys]) => (keys.length === 0 && root !== 'exports' ? [root!] : []));
  const known = pathOf(surveyor, node);
  const chosen = loweredPrivatePath(surveyor, node, variables[0]) ?? outer.path ?? choosePath(surveyor, chains, node);
  const isForeign = chosen === undefined && chains[0]!.length > 1;
  const path = chosen ?? chains[0]!;
  const classCount = surveyor.classes.length;
  surveyor.readValue(node, { ...target, path, obstacle: isForeign ? 'global' : undefined });

  const defined = bare(node).type === 'ClassExpression' || functionIn(node) ? surveyor.classes[classCount] : undefined;
  const isAlias = known && (known.length === 0 || known.at(-1) === 'prototype' || isClassName(surveyor, known.at(-1)!));
  const isModule = chains.some((chain) => pathOfChain(surveyor, chain)?.length === 0);
  const meaning = defined ? [defined.name] : isAlias ? known : isModule ? [] : path;
  for (const name of variables) surveyor.variables.set(name, meaning);
}

function choosePath(surveyor: Surveyor, chains: readonly string[][], value: Oxc.Node): Path | undefined {
  const fn = functionIn(value);
  const isCallable = fn !== undefined || bare(value).type === 'ClassExpression';
  const isWhole = ([root, key]: readonly string[]): boolean => !key && surveyor.usage.exportedWhole.has(root!);
  const paths = chains
    .toSorted((a, b) => b.length - a.length)
    .flatMap((chain) => {
      const path = !isCallable && isWhole(chain) && !isWrapped(value) ? [] : pathOfChain(surveyor, chain);
      return path ? [path] : [];
    });
  if (!isCallable) return paths.find((path) => path.length === 0) ?? paths[0];
  const named = paths.filter((path) => path.length > 0);
  const isTemporary = (path: Path): boolean => /^_([a-z]|classThis)$|_\d+$/.test(path.at(-1)!);
  return named.find((path) => path.at(-1) === fn?.id?.name) ?? named.find((path) => !isTemporary(path)) ?? paths[0];
}

function isWrapped(value: Oxc.Node): boolean {
  return value.type === 'CallExpression' && value.arguments.some((argument) => functionIn(argument));
}

/** For an older target, a `#private` method becomes `_Class_name = function` (tsc) or `name_fn = function` (esbuild). */
function loweredPrivatePath({ classes }: Surveyor, value: Oxc.Node, variable: string | undefined): Path | undefined {
  const owner = classes.at(-1)?.name;
  const fn = functionIn(value);
  if (owner === undefined || variable === undefined || !fn) return undefined;
  const isLowered = fn.id?.name === variable && variable.startsWith(`_${owner}_`);
  const name = isLowered ? `#${variable.slice(owner.length + 2)}` : givenName(value);
  return name?.startsWith('#') ? [owner, 'prototype', name] : undefined;
}
