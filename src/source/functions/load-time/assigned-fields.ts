// `this.name = () => …` in a constructor, which is also what compilers make of a field.
import type * as Oxc from 'oxc-parser';
import { DEFINES_FIELD } from '../../compiler-names.js';
import { type FunctionNode, isFunction, walk } from '../../parse.js';
import { calleeName, chainOf, keyName, propertiesOf, textOf } from '../../syntax.js';
import { loweredField } from './lowered-privates.js';
import type { Reader } from './reader.js';

export function readAssignedFields(reader: Reader, constructor: FunctionNode, owner: string): void {
  const selves = new Set(['this', '_this']);
  const read = (key: string, value: Oxc.Node): false => {
    reader.readValue(value, { path: [owner, 'prototype', key], isField: true });
    return false;
  };
  walk(constructor, (node) => {
    if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init?.type === 'ThisExpression') {
      selves.add(node.id.name);
    } else if (node.type === 'AssignmentExpression' && node.operator === '=' && node.left.type === 'MemberExpression') {
      const { object, property, computed } = node.left;
      const [root, key] = [chainOf(object)?.join('.') ?? '', keyName(property, computed)];
      return !selves.has(root) || key === undefined || read(key, node.right);
    } else if (node.type === 'CallExpression') {
      const field = definedField(node) ?? loweredField(node, owner);
      if (field) return read(...field);
    }
    return node === constructor || !(isFunction(node) || node.type === 'ClassBody');
  });
}

/** The field that a compiler's helper defines, and its value. */
function definedField(node: Oxc.CallExpression): [name: string, value: Oxc.Node] | undefined {
  const [instance, key, third] = node.arguments;
  const name = textOf(key);
  if (instance?.type !== 'ThisExpression' || name === undefined || !third) return undefined;
  const callee = calleeName(node) ?? '';
  if (DEFINES_FIELD.test(callee)) return [name, third];
  const value = callee === 'Object.defineProperty' ? propertiesOf(third).get('value') : undefined;
  return value && !value.method ? [name, value.value] : undefined;
}
