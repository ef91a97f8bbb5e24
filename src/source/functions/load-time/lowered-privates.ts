// For an older target, or a decorated class, compilers keep `#private` members in variables.
import type * as Oxc from 'oxc-parser';
import { calleeName, chainOf, functionIn, propertiesOf } from '../../syntax.js';
import { accessorName, type Path } from '../table.js';
import type { Reader } from './reader.js';

/** `#name` for tsc's `_Class_name`, and for esbuild's `_name` and `name_fn`. */
export function privateNameOf(variable: Oxc.Node | string | undefined, owner: string | undefined): string | undefined {
  const name = typeof variable === 'object' ? chainOf(variable)?.join('.') : variable;
  if (name === undefined) return undefined;
  if (name.startsWith(`_${owner}_`)) return `#${name.slice(`_${owner}_`.length)}`;
  return `#${/^(.+)_fn\d*$/.exec(name)?.[1] ?? name.replace(/^_/, '')}`;
}

interface PrivateMember {
  readonly path: Path;
  readonly accessor?: true;
  readonly value: Oxc.Node;
}

/** The member of the class just read that `variable = value` stands for, if it is one. */
export function loweredMember(
  { lastClass: owner, marks }: Reader,
  variable: string,
  value: Oxc.Node,
): PrivateMember | undefined {
  const isTsc = variable.startsWith(`_${owner}_`);
  if (owner === undefined || !(isTsc || /_(fn|get|set)\d*$/.test(variable))) return undefined;
  const name = privateNameOf(variable, owner)!;
  // tsc keeps a static field as `{ value: … }`.
  const field =
    isTsc && value.type === 'ObjectExpression' && value.properties.length === 1
      ? propertiesOf(value).get('value')
      : undefined;
  if (field?.kind === 'init' && !field.method) return { path: [owner, name], value: field.value };
  const fn = functionIn(value);
  if (!fn || (isTsc ? fn.id?.name !== variable : !marks.hasEsbuildPrivates())) return undefined;
  const [, key, accessor] = /^(.*)_([gs]et)\d*$/.exec(name) ?? [];
  if (accessor) return { path: [owner, 'prototype', accessorName(accessor as 'get', key!)], value, accessor: true };
  const brand = marks.brandOf(variable);
  const isStatic = brand !== undefined && !brand.includes('_instances');
  return { path: isStatic ? [owner, name] : [owner, 'prototype', name], value };
}

/** The field that a call in a constructor sets, and its value. */
export function loweredField(node: Oxc.CallExpression, owner: string): [name: string, value: Oxc.Node] | undefined {
  const callee = calleeName(node) ?? '';
  const [instance, second, third] = node.arguments;
  if (instance?.type !== 'ThisExpression' || !second) return undefined;
  if (third && /^__(private(Add|Set)|classPrivateFieldSet)$/.test(callee)) {
    return [privateNameOf(second, owner) ?? '#', third];
  }
  const isWeakMap = callee.startsWith(`_${owner}_`) && callee.endsWith('.set');
  return isWeakMap ? [privateNameOf(callee.slice(0, -'.set'.length), owner)!, second] : undefined;
}
