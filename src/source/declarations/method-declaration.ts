import { type Declaration, type DeclaredType, type Parameter, simpleNameOf, type Type } from '../../pointcut/model.js';
import { lazy } from '../../system/memo.js';
import { attempt } from '../attempt.js';
import { choicesOf, type Naming } from './erasure.js';
import type { Entity, Signature, WrittenType } from './outline/entity.js';

/** What a `.d.ts` and the code say of one method. Types come from the first, and what it drops from the second. */
export function declarationOf(
  typed: Entity | undefined,
  coded: Entity | undefined,
  naming: Naming,
): Declaration | undefined {
  const signatures = typed?.signatures ?? coded?.signatures;
  if (!signatures) return undefined;
  const code = coded?.signatures?.[0];
  const throws = typed?.throws ?? coded?.throws ?? [];
  return {
    visibility: typed?.visibility ?? coded?.visibility ?? 'public',
    async: code?.async ?? false,
    parameters: parametersOf(signatures, code, naming),
    returnType:
      declaredType(
        signatures.map((one) => one.returnType),
        naming,
      ) ?? declaredType([code?.returnType], naming),
    throws: throws.map((written) => declaredType([written], naming)!),
    annotations: annotationsOf(() => [typed, coded], naming),
  };
}

/** By each list that `annotationsOf` has given. Pointcuts need only the types. */
const uses = new WeakMap<readonly Type[], readonly (readonly [Type, Entity])[]>();

/** How an annotation of this simple name in a list is written: the first decorator with arguments, or else the first. */
export function writtenAnnotation(annotations: readonly Type[], name: string): Entity | undefined {
  const named = uses.get(annotations)?.flatMap(([type, entity]) => (simpleNameOf(type.name) === name ? entity : []));
  return named?.find(({ call }) => call?.arguments) ?? named?.[0];
}

export function annotationsOf(
  holders: () => readonly ({ readonly annotations?: readonly Entity[] } | undefined)[],
  naming: Naming,
): () => readonly Type[] {
  const read = (): [Type, Entity][] =>
    holders()
      .flatMap((holder) => holder?.annotations ?? [])
      .map((annotation) => [naming.typeOf(naming.definitionOf(annotation)), annotation]);
  return lazy(() => {
    const all = attempt(read) ?? [];
    const types = [...new Set(all.map(([type]) => type))];
    if (all.length > 0) uses.set(types, all);
    return types;
  });
}

/** Overloads merge place by place, over the longest of them. */
function parametersOf(signatures: readonly Signature[], code: Signature | undefined, naming: Naming): Parameter[] {
  const longest = signatures.reduce((a, b) => (b.parameters.length > a.parameters.length ? b : a));
  return longest.parameters.map(({ name, rest }, index) => {
    const alike = signatures.map((one) => one.parameters[index]).filter((one) => one?.rest === rest);
    return {
      name,
      rest,
      type: declaredType(
        alike.map((one) => one?.type),
        naming,
      ),
      annotations: annotationsOf(() => [...alike, code?.parameters[index]], naming),
    };
  });
}

function declaredType(alternatives: readonly (WrittenType | undefined)[], naming: Naming): DeclaredType | undefined {
  const written = alternatives.filter((one) => one !== undefined);
  if (written.length === 0) return undefined;
  return {
    text: [...new Set(written.map(({ text }) => oneLine(text)))].join(' | '),
    choices: lazy(() => {
      const all = attempt(() => written.flatMap((one) => choicesOf(one, naming))) ?? [];
      return all.filter(
        (a, index) => all.findIndex((b) => a.type === b.type && a.dimensions === b.dimensions) === index,
      );
    }),
  };
}

function oneLine(text: string): string {
  return text
    .replace(/('[^'\n]*'|"[^"\n]*")|\/\*[^]*?\*\/|\/\/.*/g, '$1')
    .replace(/\s+/g, ' ')
    .replace(/^\| /, '');
}
