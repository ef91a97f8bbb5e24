import type * as Oxc from 'oxc-parser';
import { type Entity, innerScope, isDefined, linkTo, propertyOf, type Scope, settle, slotOf } from './entity.js';
import { applyDocBefore, evaluateAssignment } from './expressions.js';
import { readFunction, withTypeParameters } from './functions.js';
import { applyDoc } from './jsdoc-meaning.js';
import type { Doc } from './jsdoc.js';
import { readAssignedFields, readClass, readDeclaredShape, readInterface, readSignatures } from './members.js';
import { assign, type Binding, declare, type Reader, register, tokenAfter, writtenType } from './reader.js';
import { keyOf, referenceIn } from './references.js';

type Exporting = Oxc.ExportNamedDeclaration | Oxc.ExportDefaultDeclaration;

export function run(reader: Reader, statements: readonly Oxc.Node[], scope: Scope): Entity | undefined {
  let returned: Entity | undefined;
  for (const node of [...statements.filter(isHoisted), ...statements.filter((one) => !isHoisted(one))]) {
    returned = runStatement(reader, node, scope) ?? returned;
  }
  return returned;
}

function isHoisted(node: Oxc.Node): boolean {
  const { type } = isExporting(node) ? (node.declaration ?? node) : node;
  return type === 'FunctionDeclaration' || type === 'TSDeclareFunction' || type === 'ImportDeclaration';
}

function isExporting(node: Oxc.Node): node is Exporting {
  return node.type === 'ExportNamedDeclaration' || node.type === 'ExportDefaultDeclaration';
}

function runStatement(reader: Reader, node: Oxc.Node, scope: Scope): Entity | undefined {
  const { exports } = reader.outline;
  switch (node.type) {
    case 'ReturnStatement':
      return node.argument ? reader.evaluate(node.argument, scope) : undefined;
    case 'BlockStatement':
      return run(reader, node.body, scope);
    case 'IfStatement':
      return run(reader, node.alternate ? [node.consequent, node.alternate] : [node.consequent], scope);
    case 'TryStatement':
      return run(reader, node.block.body, scope);
    case 'ExpressionStatement':
      if (node.expression.type !== 'AssignmentExpression') reader.evaluate(node.expression, scope);
      else evaluateAssignment(reader, node.expression, scope, undefined, reader.docs.at(node.start));
      break;
    case 'ImportDeclaration':
      for (const one of node.specifiers) {
        const imported = one.type === 'ImportSpecifier' ? keyOf(one.imported, false)! : 'default';
        const path = one.type === 'ImportNamespaceSpecifier' ? [] : [imported];
        scope.names.set(one.local.name, { name: one.local.name, scope, link: { from: node.source.value, path } });
      }
      break;
    case 'ExportAllDeclaration': {
      const all = linkTo(scope, [], node.source.value);
      if (node.exported) slotOf(exports, keyOf(node.exported, false)!).value = all;
      else (exports.spreads ??= []).push(all);
      break;
    }
    case 'TSExportAssignment':
      assign(exports, reader.evaluate(node.expression, scope, { entity: exports, doc: [] }));
      break;
    case 'ExportNamedDeclaration':
    case 'ExportDefaultDeclaration':
      runExport(reader, node, scope);
      break;
    default:
      readDeclaration(reader, node, scope, node.start);
  }
  return undefined;
}

function runExport(reader: Reader, node: Exporting, scope: Scope): void {
  const { exports } = reader.outline;
  const namespace = scope.namespace;
  if (node.type === 'ExportDefaultDeclaration') {
    const entity = slotOf(exports, 'default');
    register(reader, 'default', entity);
    if (/Declar/.test(node.declaration.type)) {
      return assign(entity, readDeclaration(reader, node.declaration, scope, node.start)[0]?.[1]);
    }
    const binding = { entity, doc: reader.docs.at(node.start) };
    applyDoc(entity, binding.doc, scope);
    return assign(entity, reader.evaluate(node.declaration, scope, binding));
  }
  const declared = node.declaration ? readDeclaration(reader, node.declaration, scope, node.start) : [];
  // What a namespace declares is its property already.
  if (!namespace) for (const [name, entity] of declared) assign(slotOf(exports, name), entity);
  for (const { local, exported } of node.specifiers) {
    const [inner, outer] = [keyOf(local, false)!, keyOf(exported, false)!];
    if (namespace && inner === outer && scope.names.has(inner)) continue;
    const from = namespace && inner === outer ? scope.parent! : scope;
    slotOf(namespace ?? exports, outer).value = linkTo(from, [inner], node.source?.value);
  }
}

/** Gives the names that a statement declares. Its comment stands before `start`. */
function readDeclaration(reader: Reader, node: Oxc.Node, scope: Scope, start: number): [string, Entity][] {
  const bindingOf = (id: Oxc.BindingIdentifier | null, doc = reader.docs.at(start)): Binding => {
    let entity = id ? declare(reader, scope, id.name) : slotOf(reader.outline.exports, 'default');
    // Blocks share their scope here, so two of them may each define the name.
    if (/^(Function|Class)Declaration$/.test(node.type) && isDefined(entity)) {
      entity = { name: entity.name, scope };
      register(reader, entity.name, entity);
    }
    applyDoc(entity, doc, scope);
    return { entity, doc };
  };
  let binding: Binding;
  switch (node.type) {
    case 'VariableDeclaration':
      return node.declarations.flatMap((one, index) =>
        readVariable(reader, one, scope, reader.docs.at(index === 0 ? start : one.start, one.start)),
      );
    case 'FunctionDeclaration':
    case 'TSDeclareFunction':
      binding = bindingOf(node.id);
      readFunction(reader, node, scope, binding);
      if (node.body) readAssignedFields(reader, node, scope, binding.entity);
      break;
    case 'ClassDeclaration': {
      const gaps = node.decorators.flatMap((one) => [one.start, tokenAfter(reader, one)]);
      readClass(reader, node, scope, (binding = bindingOf(node.id, reader.docs.at(start, ...gaps))));
      break;
    }
    case 'TSInterfaceDeclaration':
      readInterface(reader, node, scope, (binding = bindingOf(node.id)));
      break;
    case 'TSTypeAliasDeclaration':
      readAlias(reader, node, scope, (binding = bindingOf(node.id)));
      break;
    case 'TSEnumDeclaration':
      binding = bindingOf(node.id);
      binding.entity.kind = 'enum';
      break;
    case 'TSImportEqualsDeclaration': {
      const { moduleReference: target } = node;
      const isRequire = target.type === 'TSExternalModuleReference';
      binding = bindingOf(node.id);
      binding.entity.link = isRequire
        ? { from: target.expression.value, path: [] }
        : { path: referenceIn(target) ?? [''] };
      break;
    }
    case 'TSModuleDeclaration':
      return readNamespace(reader, node, scope);
    default:
      return [];
  }
  return [[binding.entity.name, binding.entity]];
}

function readVariable(
  reader: Reader,
  { id, init }: Oxc.VariableDeclarator,
  scope: Scope,
  doc: Doc,
): [string, Entity][] {
  if (id.type !== 'Identifier') return destructure(id, init ? reader.evaluate(init, scope) : undefined, scope);
  if (id.name === 'exports') return init ? (reader.evaluate(init, scope), []) : [];
  const type = (id as Oxc.BindingIdentifier).typeAnnotation?.typeAnnotation;
  const binding = { entity: declare(reader, scope, id.name), doc, type };
  applyDocBefore(init, binding, scope);
  if (init) assign(binding.entity, reader.evaluate(init, scope, binding));
  else readDeclaredShape(reader, type, scope, binding);
  return [[id.name, binding.entity]];
}

function destructure(pattern: Oxc.Node, value: Entity | undefined, scope: Scope): [string, Entity][] {
  if (pattern.type === 'AssignmentPattern') return destructure(pattern.left, value, scope);
  if (pattern.type === 'Identifier') {
    const entity = { name: pattern.name, scope, value };
    scope.names.set(pattern.name, entity);
    return [[pattern.name, entity]];
  }
  if (pattern.type !== 'ObjectPattern') return [];
  return pattern.properties.flatMap((one) => {
    if (one.type !== 'Property') return [];
    const key = keyOf(one.key, one.computed);
    return destructure(one.value, value && key !== undefined ? propertyOf(settle(value), key) : undefined, scope);
  });
}

function readAlias(reader: Reader, node: Oxc.TSTypeAliasDeclaration, outer: Scope, { entity, doc }: Binding): void {
  const scope = withTypeParameters(reader, node.typeParameters, doc, outer);
  const type = node.typeAnnotation;
  entity.kind = type.type === 'TSTypeLiteral' ? 'interface' : 'alias';
  if (entity.kind === 'alias') entity.aliased = writtenType(reader, type, scope);
  if (scope !== outer) entity.typeParameters = [...scope.names.values()];
  for (const part of type.type === 'TSIntersectionType' ? type.types : [type]) {
    if (part.type === 'TSTypeLiteral') readSignatures(reader, part.members, scope, slotOf(entity, 'prototype'));
  }
}

function readNamespace(
  reader: Reader,
  node: Oxc.TSModuleDeclaration | Oxc.TSGlobalDeclaration,
  outer: Scope,
): [string, Entity][] {
  const statements = node.body?.body ?? [];
  const path = node.global ? undefined : referenceIn(node.id);
  if (!path) {
    // A `declare module "x"` in a file that imports or exports only adds to another module.
    if (node.global || !/^(import|export)\b/m.test(reader.text)) run(reader, statements, outer);
    return [];
  }
  let scope = outer;
  for (const name of path) {
    const [entity, parent] = [declare(reader, scope, name), scope.namespace];
    if (parent && !entity.kind) register(reader, (entity.name = `${parent.name}$${name}`), entity);
    entity.kind ??= 'object';
    scope = { ...innerScope(scope), names: (entity.properties ??= new Map()), namespace: entity };
  }
  run(reader, statements, scope);
  return [[path[0]!, outer.names.get(path[0]!)!]];
}
