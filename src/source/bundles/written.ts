// A source of a bundle as it was written. It is plain data, so that only one source's syntax tree is held at a time.
import type * as Oxc from 'oxc-parser';
import { exportsOf } from '../functions/exports.js';
import type { Fill, Value } from '../functions/load-time/reader.js';
import type { ReadFunctions } from '../functions/read-functions.js';
import type { Range, Row } from '../functions/table.js';
import type { Position } from '../functions/visitor.js';
import { lastNameOf, lastOperandOf, propertiesOf } from '../syntax.js';
import { type Shape, shapeOf } from './shapes.js';

/** What the edit asks of a function that its file defines while it loads. */
interface Defined {
  readonly isField: boolean;
  /** Whether it is assigned to a property. */
  readonly hasProperty: boolean;
}

export interface WrittenFunction extends Shape {
  /** None for one that is no join point, such as the callback of `map`. */
  readonly row: Row | undefined;
  readonly defined: Defined | undefined;
  readonly isTopLevel: boolean;
  readonly handlers: WrittenHandler[];
}

export interface WrittenHandler extends Defined {
  readonly row: Row;
  /** How many calls stand around the inline function, up to the handler's own. */
  readonly depth: number;
  readonly isKeyed: boolean;
}

/** A class or a constructor function. */
export interface WrittenClass extends Range {
  readonly name: string;
  readonly bodyStart: number;
  /** Whether its file makes it while it loads. */
  readonly isOnce: boolean;
  /** The row of its constructor, if none is written. */
  readonly implicit: Row | undefined;
}

export interface WrittenValue extends Omit<Value, 'node'> {
  readonly start: number;
  readonly maker: string;
}

export interface Written {
  readonly functions: readonly WrittenFunction[];
  readonly classes: readonly WrittenClass[];
  readonly values: readonly WrittenValue[];
  readonly fills: readonly Omit<Fill, 'statement'>[];
  /** For an ES module: each name that it exports, with its variable. */
  readonly exported: ReturnType<typeof exportsOf>;
}

export function writtenOf({ table, rowSyntax, syntax, loadTime, classNames, program }: ReadFunctions): Written {
  const rows = new Map<Oxc.Node, Row>();
  const handlers = new Map<Oxc.Node, Row>();
  for (const [index, one] of rowSyntax.entries()) {
    if ('handler' in one) handlers.set(one.handler.call, table.rows[index]!);
    else rows.set('fn' in one ? one.fn.node : one.implicitIn, table.rows[index]!);
  }
  const handlersOf = new Map(syntax.functions.map((fn) => [fn.node, { fn, list: [] as WrittenHandler[] }]));
  for (const { call, inline, isField = false, property, keyVariable } of loadTime.handlers) {
    const { fn, list } = handlersOf.get(inline)!;
    const depth = callsAround(fn).findIndex(({ node }) => node === call) + 1;
    const isKeyed = keyVariable !== undefined;
    list.push({ row: handlers.get(call)!, depth, isField, hasProperty: property !== undefined, isKeyed });
  }
  return {
    functions: syntax.functions.map((fn) => {
      const definition = loadTime.definitions.get(fn.node);
      return {
        ...shapeOf(fn),
        row: rows.get(fn.node),
        defined: definition && { isField: definition.isField === true, hasProperty: definition.property !== undefined },
        isTopLevel: fn.within === undefined,
        handlers: handlersOf.get(fn.node)!.list,
      };
    }),
    classes: Array.from(classNames, ([node, name]) => ({
      name,
      start: node.start,
      end: node.end,
      bodyStart: (node as Oxc.Class).body.start,
      isOnce: loadTime.classes.has(node),
      implicit: node.type.startsWith('Class') ? rows.get(node) : undefined,
    })),
    values: loadTime.values.map(({ node, ...rest }) => ({ start: node.start, maker: makerOf(node), ...rest })),
    fills: loadTime.fills.map(({ start, root, keys, path }) => ({ start, root, keys, path })),
    exported: exportsOf(program)?.concat([['default', defaultVariableOf(program)]]),
  };
}

function defaultVariableOf({ body }: Oxc.Program): string {
  const value = body.find((node) => node.type === 'ExportDefaultDeclaration')?.declaration;
  return value?.type === 'Identifier' ? value.name : 'default';
}

/** What tells a value from the others where its variable has lost its name: the function that is called, or its keys. */
export function makerOf(node: Oxc.Node): string {
  return 'callee' in node ? `${lastNameOf(lastOperandOf(node.callee))}()` : [...propertiesOf(node).keys()].join();
}

/** The calls that a function is an argument of, or is bound by, from the inside out. */
export function callsAround(fn: Position): Position[] {
  const calls: Position[] = [];
  for (let at = fn; /^(Call|New|Member|Chain|TS\w+)Expression$/.test(at.parent!.node.type); at = at.parent!) {
    if (/^(Call|New)/.test(at.parent!.node.type)) calls.push(at.parent!);
  }
  return calls;
}
