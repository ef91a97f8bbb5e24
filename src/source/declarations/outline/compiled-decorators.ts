// Decorators as tsc, esbuild and swc compile them.
import type * as Oxc from 'oxc-parser';
import { accessorName } from '../../functions/table.js';
import { propertiesOf } from '../../syntax.js';
import { type Entity, lookUp, type Scope, settle, slotOf } from './entity.js';
import { annotate, type Binding, decoratorOf, type Reader } from './reader.js';
import { calledName, constantOf, keyOf } from './references.js';

/** Annotates what a helper's call decorates, and gives the class where the call returns it. */
type Decorating = (reader: Reader, args: readonly Oxc.Node[], scope: Scope, binding?: Binding) => Entity | undefined;

export const METADATA = new Set(['__metadata', '_ts_metadata']);
const ON_PARAMETER = new Set(['__param', '__decorateParam', '_ts_param']);

// The bits of the second argument of esbuild's `__decorateElement`.
const ELEMENT_KIND = 7;
const ELEMENT_IS_STATIC = 8;
const ELEMENT_KINDS = ['class', 'method', 'getter', 'setter'];

/** `__decorate(decorators, Class)` or `__decorate(decorators, holder, key)`. */
const legacy: Decorating = (reader, [decorators, target, key], scope, binding) => {
  const holder = target && reader.evaluate(target, scope, key ? undefined : binding);
  if (!holder) return undefined;
  if (key) return decorate(reader, decorators, scope, decoratedMember(settle(holder), keyOf(key, true)));
  decorate(reader, decorators, scope, settle(holder));
  return holder;
};

/** `__esDecorate(class, descriptor, decorators, { kind, name, static })`, inside the class or right after it. */
const standard: Decorating = (reader, [target, , decorators, context], scope) => {
  const given = target && reader.evaluate(target, scope);
  const found = given ?? lookUp(scope, 'this') ?? lookUp(scope, '_classThis') ?? lookUp(scope, '_a');
  if (!found) return undefined;
  const owner = settle(found);
  const field = (name: string): string | undefined => constantOf(propertiesOf(context).get(name)?.value);
  if (field('kind') === 'class') return decorate(reader, decorators, scope, owner);
  const holder = field('static') === 'true' ? owner : slotOf(owner, 'prototype');
  return decorate(reader, decorators, scope, decoratedMember(holder, field('name'), field('kind')));
};

/** `__decorateElement(state, flags, name, decorators, class)`. */
const element: Decorating = (reader, [, bits, key, decorators, target], scope) => {
  const found = target && reader.evaluate(target, scope);
  if (!found) return undefined;
  const [owner, flags] = [settle(found), Number(constantOf(bits))];
  const kind = ELEMENT_KINDS[flags & ELEMENT_KIND];
  if (kind === 'class') return decorate(reader, decorators, scope, owner);
  const holder = flags & ELEMENT_IS_STATIC ? owner : slotOf(owner, 'prototype');
  return decorate(reader, decorators, scope, decoratedMember(holder, keyOf(key, true), kind));
};

export const DECORATING: ReadonlyMap<string, Decorating> = new Map([
  ['__decorate', legacy],
  ['__decorateClass', legacy],
  ['_ts_decorate', legacy],
  ['__esDecorate', standard],
  ['__decorateElement', element],
]);

/** The legacy helpers give no `kind`. Of a getter and a setter, their decorators are written on the first. */
function decoratedMember(holder: Entity, key: string | undefined, kind?: string): Entity | undefined {
  if (key === undefined) return undefined;
  const [getter, setter] = [accessorName('get', key), accessorName('set', key)];
  if (kind === 'getter' || kind === 'setter')
    return key.startsWith('#') ? undefined : slotOf(holder, kind === 'getter' ? getter : setter);
  const names = kind === undefined ? [...(holder.properties?.keys() ?? [])] : [];
  return slotOf(holder, names.find((name) => name === key || name === getter || name === setter) ?? key);
}

function decorate(reader: Reader, list: Oxc.Node | undefined, scope: Scope, entity: Entity | undefined): undefined {
  const variable = list?.type === 'Identifier' ? lookUp(scope, list.name) : undefined;
  const array = variable ? reader.arrays.get(variable) : list;
  if (!entity || array?.type !== 'ArrayExpression') return;
  for (const node of array.elements) {
    const helper = node?.type === 'CallExpression' ? calledName(node) : '';
    if (!node || METADATA.has(helper)) continue;
    if (node.type === 'CallExpression' && ON_PARAMETER.has(helper)) {
      const [index, decorator] = node.arguments;
      const parameter = entity.signatures?.[0]?.parameters[Number(constantOf(index))];
      if (decorator) parameter?.annotations.push(...decoratorOf(reader, decorator, scope));
    } else annotate(entity, decoratorOf(reader, node, scope));
  }
}
