import type * as Oxc from 'oxc-parser';
import { attempt } from '../../attempt.js';
import { parseSource } from '../../parse.js';

/** Parses a type. The node's offsets count in the `text` that comes with it. */
export function parseType(written: string): { node: Oxc.TSType; text: string } | undefined {
  // A return type is the one place that takes every form, predicates included.
  const text = `declare function f(): ${written}\n`;
  const statement = attempt(() => parseSource(text, 'ts').program.body[0]);
  const node = statement?.type === 'TSDeclareFunction' ? statement.returnType?.typeAnnotation : undefined;
  return node && { node, text };
}
