import { closest, suggest } from '../system/suggestion.js';
import { conditionsOf } from './clauses.js';
import { resolveCondition } from './condition.js';
import { compileGlob } from './glob.js';
import { DESIGNATORS } from './parse.js';
import { compileRegex } from './regex.js';
import { MAX_POINTCUT_NESTING } from './scanner.js';
import { ELLIPSIS, type Pointcut, PointcutError, type Reference, type ValuePattern } from './syntax.js';

/** Named pointcuts that each use the last one twice would otherwise double in size with every name. */
const MAX_POINTCUT_CLAUSES = 10_000;

export interface NamedPointcut {
  readonly parameters: readonly string[];
  readonly pointcut: Pointcut;
}

export type NamedPointcuts = ReadonlyMap<string, NamedPointcut>;

interface Context {
  /** What each bare name in `this`, `target` and `args` stands for. */
  readonly names: ReadonlyMap<string, ValuePattern>;
  readonly trail: readonly string[];
  readonly depth: number;
}

/**
 * Replaces references by what they name, turns the names in `argNames` into bindings, and checks globs,
 * regular expressions and conditions. The result can always be matched.
 */
export function resolvePointcut(pointcut: Pointcut, named: NamedPointcuts, argNames: readonly string[] = []): Pointcut {
  const bindings = new Map<string, ValuePattern>(argNames.map((name) => [name, { kind: 'binding', name, at: 0 }]));
  let clauses = 0;

  function resolve(node: Pointcut, outer: Context): Pointcut {
    const context = { ...outer, depth: outer.depth + 1 };
    clauses++;
    switch (node.kind) {
      case 'and':
      case 'or':
        return { ...node, operands: node.operands.map((operand) => resolve(operand, context)) };
      case 'not':
        return { ...node, operand: resolve(node.operand, context) };
      case 'cflow':
      case 'cflowbelow':
        return { ...node, inner: withOwnNames(resolve(node.inner, context), node.kind) };
      case 'this':
      case 'target':
        return { ...node, value: bind(node.value, context) };
      case 'args':
        return { ...node, values: node.values.map((value) => (value === ELLIPSIS ? value : bind(value, context))) };
      case 'file':
      case 'regex':
        checkPattern(node.kind === 'file' ? compileGlob : compileRegex, node.pattern, node.at);
        return node;
      case 'if':
        return resolveCondition(node, context.names);
      case 'reference':
        return expand(node, context);
      default:
        return node;
    }
  }

  function expand(reference: Reference, context: Context): Pointcut {
    const { name, at } = reference;
    const definition = named.get(name);
    if (!definition) throw unknownReference(reference, [...named.keys()]);
    const trail = [...context.trail, name];
    if (context.trail.includes(name)) {
      const cycle = trail.slice(trail.indexOf(name)).map((step) => `${step}()`);
      throw new PointcutError(
        `named pointcuts form a cycle: ${cycle.join(' -> ')}`,
        at,
        'remove one of the references',
      );
    }
    if (context.depth > MAX_POINTCUT_NESTING || clauses > MAX_POINTCUT_CLAUSES) {
      const limits = `${MAX_POINTCUT_CLAUSES} clauses, nested ${MAX_POINTCUT_NESTING} deep`;
      throw new PointcutError(
        `with its references written out, the pointcut is past the limit of ${limits}`,
        at,
        'use fewer references',
      );
    }
    const { parameters } = definition;
    if (parameters.length !== reference.arguments.length) {
      const hint = `it is defined as ${name}(${parameters.join(', ')})`;
      throw new PointcutError(
        `${name}() takes ${parameters.length} ${parameters.length === 1 ? 'name' : 'names'}, not ${reference.arguments.length}`,
        at,
        hint,
      );
    }
    const given = parameters.map(
      (parameter, index) => [parameter, bind(reference.arguments[index]!, context)] as const,
    );
    try {
      return resolve(definition.pointcut, { ...context, trail, names: new Map([...bindings, ...given]) });
    } catch (error) {
      if (error instanceof PointcutError) error.definition ??= name;
      throw error;
    }
  }

  const resolved = resolve(pointcut, { names: bindings, trail: [], depth: 0 });
  const bound = boundNames(resolved);
  const unbound = argNames.find((name) => !bound.includes(name));
  if (unbound !== undefined) {
    const hint = `only this(), target() and args() bind, as in args(${unbound}, ..)`;
    throw new PointcutError(`"${unbound}" is in argNames, but the pointcut does not bind it`, 0, hint);
  }
  return resolved;
}

function bind(value: ValuePattern, { names }: Context): ValuePattern {
  return value.kind === 'name' && value.dimensions === 0 ? (names.get(value.name) ?? value) : value;
}

/** A flow begins at another call than the one that is advised, where only its own names have values. */
function withOwnNames(inner: Pointcut, kind: string): Pointcut {
  for (const { names = [], at } of conditionsOf(inner)) {
    const foreign = names.find(([, bound]) => !boundNames(inner).includes(bound))?.[0];
    if (foreign === undefined) continue;
    throw new PointcutError(
      `"${foreign}" is bound outside ${kind}(), so it has no value inside`,
      at,
      'move the if() out',
    );
  }
  return inner;
}

function checkPattern(compile: (pattern: string) => unknown, pattern: string, at: number): void {
  try {
    compile(pattern);
  } catch (error) {
    throw error instanceof PointcutError ? new PointcutError(error.message, at, error.hint) : error;
  }
}

function unknownReference({ name, at, arguments: given }: Reference, known: readonly string[]): PointcutError {
  const designator = closest(name, known) === undefined ? closest(name, DESIGNATORS) : undefined;
  if (designator && given.length > 0) {
    return new PointcutError(`unknown designator "${name}"`, at, `did you mean "${designator}"?`);
  }
  const hint = known.length > 0 ? suggest(name, known) : 'define it under "pointcuts"';
  return new PointcutError(`no pointcut is named "${name}"`, at, hint);
}

/** The names that a pointcut binds. Throws unless every call that it matches gives each exactly one value. */
export function boundNames(pointcut: Pointcut): string[] {
  const refuse = (message: string, hint: string): never => {
    throw new PointcutError(message, 0, hint);
  };
  const once = (names: string[]): string[] => {
    const twice = names.find((name, index) => names.indexOf(name) !== index);
    return twice === undefined ? names : refuse(`"${twice}" is bound twice`, 'give each value a name of its own');
  };
  switch (pointcut.kind) {
    case 'and':
      return once(pointcut.operands.flatMap(boundNames));
    case 'or': {
      const sides = pointcut.operands.map(boundNames);
      const partial = sides.flat().find((name) => !sides.every((side) => side.includes(name)));
      if (partial === undefined) return sides[0]!;
      return refuse(`"${partial}" is bound on only one side of ||`, 'bind it outside: (A || B) && args(...)');
    }
    case 'not': {
      const [name] = boundNames(pointcut.operand);
      return name === undefined ? [] : refuse(`"${name}" cannot be bound under a negation`, 'bind it outside the !');
    }
    case 'cflow':
    case 'cflowbelow':
      return boundNames(pointcut.inner);
    case 'this':
    case 'target':
      return pointcut.value.kind === 'binding' ? [pointcut.value.name] : [];
    case 'args':
      return once(
        pointcut.values.flatMap((value) => (value !== ELLIPSIS && value.kind === 'binding' ? [value.name] : [])),
      );
    default:
      return [];
  }
}
