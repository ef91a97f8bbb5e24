// What can be compared between a function of a source and one of the bundle.
import { countLeading } from '../declarations/binary-search.js';
import { isShorthand, memberOf, nameGivenTo, valueOf } from '../functions/holders.js';
import type { Range } from '../functions/table.js';
import type { FunctionSyntax } from '../functions/visitor.js';
import { parametersOf } from '../syntax.js';

/** The range is its text, with its name if it is a method. */
export interface Shape extends Range {
  /** Where the code of its body begins. */
  readonly bodyStart: number;
  /** Its own, or that of the variable or property that takes it. */
  readonly name: string | undefined;
  /** Its key in a class or an object, which a minifier leaves alone. */
  readonly key: string | undefined;
  /** Whether it is a method, or the value of a field or of an object literal's property. */
  readonly isProperty: boolean;
  readonly parameterCount: number;
  readonly isArrow: boolean;
  readonly isAsync: boolean;
  readonly isGenerator: boolean;
}

export function shapeOf(fn: FunctionSyntax): Shape {
  const { node } = fn;
  const member = memberOf(fn);
  const given = node.type === 'FunctionDeclaration' ? undefined : nameGivenTo(valueOf(fn));
  return {
    start: isShorthand(member) ? member!.start : node.start,
    end: node.end,
    bodyStart: node.body!.start + Number(node.body!.type === 'BlockStatement'),
    name: (member ? given : node.id?.name) ?? given,
    key: isShorthand(member) && !given?.startsWith('#') ? given : undefined,
    isProperty: member !== undefined,
    parameterCount: parametersOf(node).length,
    isArrow: node.type === 'ArrowFunctionExpression',
    isAsync: node.async,
    isGenerator: node.generator,
  };
}

/** Gives the function that finds the innermost of these ranges around an offset. No two may overlap in part. */
export function innermostAmong<One extends Range>(ranges: readonly One[]): (offset: number) => One | undefined {
  const sorted = ranges.toSorted((a, b) => a.start - b.start || b.end - a.end);
  const outers = new Map<One, One | undefined>();
  const around = (from: One | undefined, offset: number): One | undefined => {
    while (from && from.end <= offset) from = outers.get(from);
    return from;
  };
  sorted.forEach((one, index) => outers.set(one, around(sorted[index - 1], one.start)));
  return (offset) => around(sorted[countLeading(sorted, ({ start }) => start <= offset) - 1], offset);
}

export function holds(outer: Range, inner: Range): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}
