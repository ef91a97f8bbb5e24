// Calls that define things at load time: `require`, IIFEs, wrappers, and what compilers emit for modules.
import type * as Oxc from 'oxc-parser';
import { type FunctionNode, isFunction } from '../../parse.js';
import { bare, lastOperandOf, propertiesOf, returnedBy } from '../../syntax.js';
import { DECORATING } from './compiled-decorators.js';
import { type Entity, innerScope, linkTo, type Scope, settle, slotOf } from './entity.js';
import { readObject } from './members.js';
import { assign, type Binding, type Reader, register } from './reader.js';
import { calledName, constantOf, inlineFunctionOf, keyOf, referenceIn } from './references.js';

export function evaluateCall(
  reader: Reader,
  call: Oxc.CallExpression,
  scope: Scope,
  binding?: Binding,
): Entity | undefined {
  const invoked = invokedBy(call);
  if (invoked) return runAtOnce(reader, invoked.fn, invoked.args, scope, binding);
  const [first, second, third] = call.arguments;
  if (!first) return undefined;
  const definitionOf = (node: Oxc.Node | undefined, at?: Binding): Entity | undefined => {
    const value = node && reader.evaluate(node, scope, at);
    return value && settle(value);
  };
  const name = calledName(call);
  const decorate = DECORATING.get(name);
  if (decorate) return decorate(reader, call.arguments, scope, binding);
  switch (name) {
    case 'require':
    case '__require': {
      const from = constantOf(first);
      return from === undefined ? undefined : linkTo(scope, [], from);
    }
    case '__importStar':
    case '__importDefault':
    case '__toESM':
    case '__toCommonJS':
    case '_interop_require_default':
    case '_interop_require_wildcard':
    case '_interopRequireDefault':
    case '_interopRequireWildcard':
    case 'Object.freeze':
    case 'Object.seal':
      return reader.evaluate(first, scope, binding);
    case '__name':
    case '__setFunctionName': {
      const [entity, given] = [definitionOf(first, binding), constantOf(second)];
      if (entity?.kind === 'class' && given) register(reader, (entity.name = given), entity);
      return entity;
    }
    case '__exportStar':
    case '_export_star':
      return spreadInto(definitionOf(second), definitionOf(first));
    case '__reExport':
      return spreadInto(definitionOf(first), definitionOf(second));
    case '__export':
    case '_export':
      return defineGetters(definitionOf(first), second, scope);
    case 'Object.defineProperty':
      return defineProperty(reader, definitionOf(first), second, third, scope);
    case 'Object.assign': {
      const target = definitionOf(first, binding);
      for (const source of call.arguments.slice(1).map(bare)) {
        if (target && source.type === 'ObjectExpression') readObject(reader, source, scope, target);
        else spreadInto(target, definitionOf(source));
      }
      return target;
    }
    case 'Object.create':
      if (binding) binding.entity.superclass = constructorOf(first, scope);
      return undefined;
    case 'Object.setPrototypeOf':
    case 'inherits':
    case '__extends': {
      const child = definitionOf(first);
      if (child && second) child.superclass ??= constructorOf(second, scope);
      return undefined;
    }
    default: {
      const inline = binding && inlineFunctionOf(call);
      return inline && reader.evaluate(inline, scope, binding);
    }
  }
}

function invokedBy(call: Oxc.CallExpression): { fn: FunctionNode; args: readonly Oxc.Node[] } | undefined {
  const callee = lastOperandOf(call.callee);
  if (isFunction(callee)) return { fn: callee, args: call.arguments };
  if (callee.type !== 'MemberExpression') return undefined;
  const [fn, how] = [bare(callee.object), keyOf(callee.property, callee.computed)];
  if (!isFunction(fn) || (how !== 'call' && how !== 'apply')) return undefined;
  return { fn, args: how === 'call' ? call.arguments.slice(1) : [] };
}

function runAtOnce(
  reader: Reader,
  fn: FunctionNode,
  args: readonly Oxc.Node[],
  outer: Scope,
  binding?: Binding,
): Entity | undefined {
  const scope = innerScope(outer);
  const factory = args.map(bare).find(isFunction);
  if (factory && /\bexports\b/.test(reader.text.slice(fn.start, fn.end))) {
    assign(reader.outline.exports, runAtOnce(reader, factory, [], outer));
    return undefined;
  }
  for (const [index, parameter] of fn.params.entries()) {
    if (parameter.type !== 'Identifier' || /^(exports|module)$/.test(parameter.name)) continue;
    const value = args[index] && reader.evaluate(args[index], outer);
    scope.names.set(parameter.name, { name: parameter.name, scope, value });
  }
  reader.seen.add(fn);
  if (fn.body?.type !== 'BlockStatement') return fn.body ? reader.evaluate(fn.body, scope, binding) : undefined;
  const result = reader.run(fn.body.body, scope);
  const definition = result && settle(result);
  if (binding && definition?.name === '') definition.name = binding.entity.name;
  return result;
}

/** `Base` for both `Base` and `Base.prototype`. */
function constructorOf(node: Oxc.Node, scope: Scope): Entity | undefined {
  const path = referenceIn(node);
  return path && linkTo(scope, path.at(-1) === 'prototype' ? path.slice(0, -1) : path);
}

function spreadInto(target: Entity | undefined, source: Entity | undefined): Entity | undefined {
  if (target && source) (target.spreads ??= []).push(source);
  return target;
}

function defineGetter(target: Entity, name: string | undefined, getter: Oxc.Node | undefined, scope: Scope): void {
  const result = isFunction(getter) ? returnedBy(getter.body!) : undefined;
  const path = result && referenceIn(result);
  if (name !== undefined && path) slotOf(target, name).value = linkTo(scope, path);
}

function defineGetters(target: Entity | undefined, getters: Oxc.Node | undefined, scope: Scope): undefined {
  if (target) for (const [name, { value }] of propertiesOf(getters)) defineGetter(target, name, value, scope);
}

function defineProperty(
  reader: Reader,
  target: Entity | undefined,
  key: Oxc.Node | undefined,
  descriptor: Oxc.Node | undefined,
  scope: Scope,
): Entity | undefined {
  const name = keyOf(key, true);
  if (!target || name === undefined) return target;
  defineGetter(target, name, propertiesOf(descriptor).get('get')?.value, scope);
  const value = propertiesOf(descriptor).get('value')?.value;
  if (value) {
    const entity = slotOf(target, name);
    assign(entity, reader.evaluate(value, scope, { entity, doc: [] }));
  }
  return target;
}
