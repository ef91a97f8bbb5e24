import type * as Oxc from 'oxc-parser';
import { type FunctionNode, isFunction, walk } from '../../parse.js';
import { loweredBodyOf, parameterNameOf, parametersOf } from '../../syntax.js';
import { innerScope, type Scope, type Signature, type WrittenParameter, type WrittenType } from './entity.js';
import { annotationsIn, applyDoc, withTemplates } from './jsdoc-meaning.js';
import { jsdocType } from './jsdoc-type.js';
import { type Doc, nameIn, type Tag, tagsNamed } from './jsdoc.js';
import { type Binding, decoratorOf, type Reader, readerOfType, writtenType } from './reader.js';

type Callable = FunctionNode | Oxc.TSMethodSignature | Oxc.TSFunctionType;

/** The scope in which a declaration's type parameters stand for their bounds. */
export function withTypeParameters(
  reader: Reader,
  declared: Oxc.TSTypeParameterDeclaration | null | undefined,
  doc: Doc,
  outer: Scope,
): Scope {
  if (!declared) return withTemplates(doc, outer);
  const scope = innerScope(outer);
  for (const { name: id, constraint } of declared.params) {
    const aliased = writtenType(reader, constraint, scope);
    scope.names.set(id.name, { name: id.name, scope, kind: 'type-parameter', aliased });
  }
  return scope;
}

/** Gives the binding's entity a signature. A method's text starts before its function node does, at `start`. */
export function readFunction(reader: Reader, node: Callable, outer: Scope, binding: Binding, start = node.start): void {
  const { entity } = binding;
  const doc = binding.doc.length > 0 ? binding.doc : reader.docs.at(node.start);
  if (doc !== binding.doc) applyDoc(entity, doc, outer);
  const scope = withTypeParameters(reader, node.typeParameters, doc, outer);
  const code = isFunction(node) && node.body ? node : undefined;
  const lowered = code && loweredBodyOf(code);
  const isVoid = code && !code.generator && !returnsValue(lowered ?? code);
  const held = code && declaredFunctionType(reader, binding, scope);
  const signature = {
    async: code !== undefined && (code.async || lowered !== undefined),
    hasBody: code !== undefined,
    parameters: readParameters(reader, code ? reader.parametersOf(code) : node.params, doc, scope).map((own, index) => {
      const given = held?.parameters[index];
      return !own.type && given?.rest === own.rest ? { ...own, type: given.type } : own;
    }),
    returnType:
      writtenType(reader, node.returnType?.typeAnnotation, scope) ??
      jsdocType(tagsNamed(doc, 'returns', 'return')[0]?.type, scope) ??
      held?.returnType ??
      (isVoid ? { text: 'void', scope } : undefined),
  };
  if (code) {
    entity.signatures = [signature];
    reader.seen.add(code);
    reader.outline.functions.push({ start, end: code.body!.start, entity });
  } else if (!entity.signatures?.[0]?.hasBody) (entity.signatures ??= []).push(signature);
}

/** What `const f: (a: A) => B` or `@type {(a: A) => B}` says of the function that is assigned. */
function declaredFunctionType(
  reader: Reader,
  { type, doc }: Binding,
  outer: Scope,
): Pick<Signature, 'parameters' | 'returnType'> | undefined {
  const documented = jsdocType(tagsNamed(doc, 'type')[0]?.type, outer)?.text;
  const found = type ? { reader, node: type } : documented && readerOfType(reader, documented);
  if (!found || found.node.type !== 'TSFunctionType') return undefined;
  const scope = withTypeParameters(found.reader, found.node.typeParameters, [], outer);
  return {
    parameters: readParameters(found.reader, found.node.params, [], scope),
    returnType: writtenType(found.reader, found.node.returnType.typeAnnotation, scope),
  };
}

function returnsValue({ body }: FunctionNode): boolean {
  if (body?.type !== 'BlockStatement') return true;
  let found = false;
  walk(body, (node) => {
    found ||= node.type === 'ReturnStatement' && node.argument !== null;
    return !found && /Statement$|^SwitchCase$|^CatchClause$/.test(node.type);
  });
  return found;
}

function readParameters(reader: Reader, params: Oxc.ParamPattern[], doc: Doc, scope: Scope): WrittenParameter[] {
  const tags = tagsNamed(doc, 'param', 'arg', 'argument').filter((tag) => !nameIn(tag).includes('.'));
  const parameters = parametersOf({ params });
  const names = parameters.map(parameterNameOf);
  return parameters.map((node, index) => {
    const name = names[index];
    const rest = node.type === 'RestElement';
    const inline = reader.docs.at(node.start);
    const byPlace = tags[index] && (name === undefined || nameIn(tags[index]) === '') ? tags[index] : undefined;
    const unclaimed = byPlace && !names.includes(nameIn(byPlace)) ? byPlace : undefined;
    const tag = tagsNamed(inline, 'type')[0] ?? tags.find((one) => nameIn(one) === name) ?? unclaimed;
    return {
      name: name ?? `arg${index}`,
      rest,
      type: writtenType(reader, declaredTypeOf(node), scope) ?? documentedType(tag, rest, scope),
      annotations: [
        ...(node.decorators ?? []).flatMap((one) => decoratorOf(reader, one, scope)),
        ...annotationsIn(inline, scope),
      ],
    };
  });
}

function documentedType(tag: Tag | undefined, rest: boolean, scope: Scope): WrittenType | undefined {
  const type = jsdocType(tag?.type, scope);
  if (!type || !rest || !tag?.type?.startsWith('...')) return type;
  return { text: /^[\w$.]+$/.test(type.text) ? `${type.text}[]` : `(${type.text})[]`, scope };
}

function declaredTypeOf(node: Oxc.ParamPattern | Oxc.BindingPattern): Oxc.TSType | undefined {
  if (node.type === 'TSParameterProperty') return declaredTypeOf(node.parameter);
  return node.type === 'AssignmentPattern' ? declaredTypeOf(node.left) : node.typeAnnotation?.typeAnnotation;
}
