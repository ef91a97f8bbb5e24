// The values of a call's arguments, where its text alone tells them. Nothing is run.
import type * as Oxc from 'oxc-parser';
import { parseSource } from '../parse.js';
import { bare, keyName } from '../syntax.js';

const CONSTANTS: Readonly<Record<string, unknown>> = { undefined, NaN, Infinity };

const UNARY: Readonly<Record<string, (value: never) => unknown>> = {
  '-': (value: number) => -value,
  '+': (value: number) => +value,
  '!': (value: unknown) => !value,
  void: () => undefined,
};

const BINARY: Readonly<Record<string, (a: number, b: number) => unknown>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

/** Nothing unless the text is one call, and each of its arguments is made of literals. */
export function literalArgumentsOf(call: string): unknown[] | undefined {
  try {
    const [statement] = parseSource(call, 'ts').program.body;
    const node = statement?.type === 'ExpressionStatement' ? statement.expression : undefined;
    return node?.type === 'CallExpression' ? node.arguments.map(valueOf) : undefined;
  } catch {
    return undefined;
  }
}

function valueOf(expression: Oxc.Node | null): unknown {
  const node = expression && bare(expression);
  if (node?.type === 'Literal') {
    if ('regex' in node) return new RegExp(node.regex.pattern, node.regex.flags);
    return 'bigint' in node ? BigInt(node.bigint) : node.value;
  }
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0) return node.quasis[0]!.value.cooked;
  if (node?.type === 'Identifier' && Object.hasOwn(CONSTANTS, node.name)) return CONSTANTS[node.name];
  if (node?.type === 'ArrayExpression') return node.elements.map(valueOf);
  if (node?.type === 'ObjectExpression') return Object.fromEntries(node.properties.map(entryOf));
  if (node?.type === 'UnaryExpression' && node.operator in UNARY)
    return UNARY[node.operator]!(valueOf(node.argument) as never);
  if (node?.type === 'BinaryExpression' && node.operator in BINARY)
    return BINARY[node.operator]!(valueOf(node.left) as number, valueOf(node.right) as number);
  throw new Error('not a literal');
}

function entryOf(property: Oxc.ObjectPropertyKind): [string, unknown] {
  const key = property.type === 'Property' && !property.computed ? keyName(property.key, false) : undefined;
  if (key === undefined) throw new Error('not a literal');
  return [key, valueOf((property as Oxc.ObjectProperty).value)];
}
