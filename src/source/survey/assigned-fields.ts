// `this.name = () => …` in a constructor, which is also what compilers make of a field.
import type * as Oxc from 'oxc-parser';
import { DEFINES_FIELD } from '../compiler-names.js';
import { type FunctionNode, isFunction, walk } from '../parse.js';
import { calleeName, chainOf, keyName, propertiesOf, textOf } from '../syntax.js';
import { loweredField } from './lowered-privates.js';
import type { Site } from './survey.js';
import type { Surveyor, Target } from './surveyor.js';

export function readAssignedFields(surveyor: Surveyor, constructor: FunctionNode, owner: string, site: Site): void {
  const selves = new Set(['this', '_this']);
  const read = (key: string, value: Oxc.Node, target?: Target): false => {
    surveyor.readValue(value, { ...target, path: [owner, 'prototype', key], instanceOf: site });
    return false;
  };
  walk(constructor, (node) => {
    if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init?.type === 'ThisExpression') {
      selves.add(node.id.name);
    } else if (node.type === 'AssignmentExpression' && node.operator === '=' && node.left.type === 'MemberExpression') {
      const { object, property, computed } = node.left;
      const [root, key] = [chainOf(object)?.join('.') ?? '', keyName(property, computed)];
      if (!selves.has(root) || key === undefined) return true;
      // Only a property with a plain name can be looked up again.
      const assignment = chainOf(node.left) && { start: node.start, end: node.end, root, keys: [key] };
      return read(key, node.right, { assignment });
    } else if (node.type === 'CallExpression') {
      const field = definedField(node) ?? loweredField(node, owner);
      if (field) return read(...field, { inferredName: calleeName(node)!.startsWith('Object.') ? 'value' : undefined });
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
