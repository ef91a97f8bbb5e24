// From a written type to the types that it stands for.
import type * as Oxc from 'oxc-parser';
import type { Type, TypeChoice } from '../../pointcut/model.js';
import { globalType } from './built-ins.js';
import { type Entity, linkTo, type Scope, type WrittenType } from './outline/entity.js';
import { parseType } from './outline/parse-type.js';
import { referenceIn } from './outline/references.js';

/** What erasure needs of `types.ts`, which itself erases. */
export interface Naming {
  definitionOf(entity: Entity): Entity;
  typeOf(definition: Entity): Type;
}

interface Context {
  readonly scope: Scope;
  readonly dimensions: number;
  /** The aliases being followed, outermost first, each with the dimensions at which it was met. */
  readonly aliases: readonly { readonly entity: Entity; readonly dimensions: number }[];
  readonly typeArguments: ReadonlyMap<Entity, { readonly node: Oxc.TSType; readonly context: Context }>;
}

/** Aliases that each name the next twice would otherwise take exponential time. */
const MAX_STEPS = 5000;

const DOTTED_NAME = /^[\p{L}_$][\p{L}\p{N}_$]*(\.[\p{L}_$][\p{L}\p{N}_$]*)*$/u;
const COMPUTED = /^(Partial|Required|Pick|Omit|Record|Exclude|Extract|ReturnType|InstanceType|Parameters|Awaited)$/;

export function choicesOf(written: WrittenType, naming: Naming): TypeChoice[] {
  const choices: TypeChoice[] = [];
  /** The type parameters whose bounds are being followed. */
  const bounds = new Set<Entity>();
  let steps = 0;

  function add(type: Type, { dimensions }: Context): void {
    if (!choices.some((one) => one.type === type && one.dimensions === dimensions)) choices.push({ type, dimensions });
  }

  /** A shape has no name but that of an alias. */
  function addShape(alias: Entity | undefined, context: Context, otherwise = 'Object'): void {
    add(alias ? naming.typeOf(alias) : globalType(otherwise), context);
  }

  function eraseText({ text, scope }: WrittenType, outer: Context): void {
    const context = { ...outer, scope };
    if (DOTTED_NAME.test(text) && !/^(true|false)$/.test(text)) {
      return eraseName(linkTo(scope, text.split('.')), [], context);
    }
    const node = parseType(text)?.node;
    if (node) erase(node, context);
    else add(globalType(text), context);
  }

  function erase(node: Oxc.Node, context: Context): void {
    if (steps++ > MAX_STEPS) return;
    switch (node.type) {
      case 'TSTypeReference':
        return eraseName(
          linkTo(context.scope, referenceIn(node.typeName) ?? ['']),
          node.typeArguments?.params ?? [],
          context,
        );
      case 'TSImportType': {
        const link = linkTo(context.scope, (node.qualifier && referenceIn(node.qualifier)) ?? [], node.source.value);
        return eraseName(link, node.typeArguments?.params ?? [], context);
      }
      case 'TSThisType':
        return eraseName(linkTo(context.scope, ['this']), [], context);
      case 'TSArrayType':
        return erase(node.elementType, { ...context, dimensions: context.dimensions + 1 });
      case 'TSTupleType':
        return add(globalType('Object'), { ...context, dimensions: context.dimensions + 1 });
      case 'TSUnionType':
        return node.types
          .filter((one) => !/^TS(Null|Undefined)Keyword$/.test(one.type))
          .forEach((one) => erase(one, context));
      case 'TSIntersectionType': {
        const named = node.types.filter((one) => one.type !== 'TSTypeLiteral');
        for (const one of named) erase(one, context);
        if (named.length === 0 || aliasesOf(context).length > 0) addShape(aliasesOf(context).at(-1), context);
        return;
      }
      case 'TSTypeOperator':
        if (node.operator === 'keyof') return addShape(aliasesOf(context)[0], context);
        return erase(node.typeAnnotation, context);
      case 'TSFunctionType':
      case 'TSConstructorType':
        return add(globalType('Function'), context);
      case 'TSTypePredicate':
        return add(globalType(node.asserts ? 'void' : 'boolean'), context);
      case 'TSLiteralType':
        return add(globalType(primitiveOf(node.literal)), context);
      case 'TSTemplateLiteralType':
        return add(globalType('string'), context);
      case 'TSTypeLiteral':
        return addShape(aliasesOf(context).at(-1), context);
      default: {
        const keyword = /^TS(\w+)Keyword$/.exec(node.type)?.[1];
        return keyword ? add(globalType(keyword.toLowerCase()), context) : addShape(aliasesOf(context)[0], context);
      }
    }
  }

  function eraseName(name: Entity, args: readonly Oxc.TSType[], context: Context): void {
    if (steps++ > MAX_STEPS) return;
    const entity = naming.definitionOf(name);
    if (entity.link && entity.link.from === undefined && entity.link.path.length === 1) {
      return eraseGlobal(entity.name, args[0], context);
    }
    const given = context.typeArguments.get(entity);
    if (given) return erase(given.node, { ...given.context, dimensions: context.dimensions });
    if (entity.kind === 'type-parameter') {
      if (!entity.aliased || bounds.has(entity)) return add(globalType('Object'), context);
      bounds.add(entity);
      eraseText(entity.aliased, context);
      return void bounds.delete(entity);
    }
    if (!entity.aliased || context.aliases.some((one) => one.entity === entity))
      return add(naming.typeOf(entity), context);
    const parameters = (entity.typeParameters ?? []).slice(0, args.length);
    const typeArguments = new Map(parameters.map((one, index) => [one, { node: args[index]!, context }]));
    eraseText(entity.aliased, {
      ...context,
      aliases: [...context.aliases, { entity, dimensions: context.dimensions }],
      typeArguments,
    });
  }

  function eraseGlobal(name: string, argument: Oxc.TSType | undefined, context: Context): void {
    if (name === 'Array' || name === 'ReadonlyArray') {
      const element = { ...context, dimensions: context.dimensions + 1 };
      return argument ? erase(argument, element) : add(globalType('Object'), element);
    }
    if (argument && (name === 'Readonly' || name === 'NonNullable')) return erase(argument, context);
    const instance = name === 'InstanceType' && argument?.type === 'TSTypeQuery' && referenceIn(argument.exprName);
    if (instance) return eraseName(linkTo(context.scope, instance), [], context);
    if (argument && COMPUTED.test(name)) return addShape(aliasesOf(context)[0], context, name);
    add(globalType(name), context);
    if (argument && context.dimensions === 0 && /^Promise(Like)?$/.test(name)) erase(argument, context);
  }

  eraseText(written, { scope: written.scope, dimensions: 0, aliases: [], typeArguments: new Map() });
  return choices;
}

/** The aliases that stand for the type at hand, and not for an array of it. */
function aliasesOf({ aliases, dimensions }: Context): Entity[] {
  return aliases.filter((one) => one.dimensions === dimensions).map(({ entity }) => entity);
}

function primitiveOf(literal: Oxc.Node): string {
  if (literal.type === 'UnaryExpression') return primitiveOf(literal.argument);
  if (literal.type !== 'Literal') return 'string';
  return 'bigint' in literal ? 'bigint' : typeof literal.value;
}
