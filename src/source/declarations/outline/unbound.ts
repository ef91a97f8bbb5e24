// The functions and classes that no name of the outline leads to: those in a loop, a `catch`, a call or a factory.
import type * as Oxc from 'oxc-parser';
import { isFunction, walk } from '../../parse.js';
import { bare, lastNameOf } from '../../syntax.js';
import { readFunction } from './functions.js';
import { applyDoc } from './jsdoc-meaning.js';
import { readClass } from './members.js';
import type { Binding, Reader } from './reader.js';
import { inlineFunctionOf, keyOf } from './references.js';

/** What gives a value its name, and has the comment in front of it. */
interface Holder {
  readonly name: string | undefined;
  readonly start: number;
  readonly type?: Oxc.TSType | undefined;
}

export function readUnbound(reader: Reader, program: Oxc.Program): void {
  walk(program, (node) => {
    switch (node.type) {
      case 'VariableDeclaration':
        return node.declarations.forEach(({ id, init, start }, index) => {
          const type = (id as Oxc.BindingIdentifier).typeAnnotation?.typeAnnotation;
          if (init) readHeld(reader, init, { name: lastNameOf(id), start: index === 0 ? node.start : start, type });
        });
      case 'AssignmentExpression':
        return readHeld(reader, node.right, { name: lastNameOf(bare(node.left)), start: node.start });
      case 'Property':
      case 'MethodDefinition':
        return readHeld(reader, node.value, { name: keyOf(node.key, node.computed), start: node.start });
      default:
        if (isFunction(node) || isClass(node)) readHeld(reader, node, { name: node.id?.name, start: node.start });
    }
  });
}

function isClass(node: Oxc.Node): node is Oxc.Class {
  return node.type === 'ClassDeclaration' || node.type === 'ClassExpression';
}

function readHeld(reader: Reader, value: Oxc.Node, { name = '', start, type }: Holder): void {
  const node = isClass(value) ? value : inlineFunctionOf(value);
  if (!node || reader.seen.has(node)) return;
  const { scope, unbound } = reader.outline;
  const binding: Binding = { entity: { name, scope }, doc: reader.docs.at(start, node.start), type };
  applyDoc(binding.entity, binding.doc, scope);
  if (isClass(node)) return readClass(reader, node, scope, binding);
  if (name !== '') unbound.add(name);
  readFunction(reader, node, scope, binding, start);
}
