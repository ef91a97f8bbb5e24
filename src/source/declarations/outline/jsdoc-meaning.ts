// What JSDoc tags add to an outline.
import { detached, type Entity, innerScope, linkTo, type Scope } from './entity.js';
import { jsdocType } from './jsdoc-type.js';
import { type Doc, isAnnotation, type Tag, tagsNamed } from './jsdoc.js';
import { annotate } from './reader.js';

const NAME = /^[\p{L}_$][\p{L}\p{N}_$.]*/u;

export function annotationsIn(doc: Doc, scope: Scope): Entity[] {
  return doc
    .filter((tag) => isAnnotation(tag.name))
    .map((tag) => {
      const link = linkTo(scope, tag.name.split('.'));
      if (tag.arguments) link.call = { text: detached(tag.name + tag.arguments), arguments: undefined };
      return link;
    });
}

export function applyDoc(entity: Entity, doc: Doc, scope: Scope): void {
  annotate(entity, annotationsIn(doc, scope));
  for (const tag of doc) {
    const word = tag.name === 'access' ? NAME.exec(tag.text)?.[0] : tag.name;
    if (word === 'private' || word === 'protected') entity.visibility ??= word;
    if (word === 'throws' || word === 'exception') {
      const type = jsdocType(tag.type ?? bareErrorIn(tag), scope);
      if (type) (entity.throws ??= []).push(type);
    }
    if (word === 'implements') {
      const type = jsdocType(tag.type ?? NAME.exec(tag.text)?.[0], scope);
      if (type) (entity.interfaces ??= []).push(type);
    }
  }
}

/** `@throws {@link NotFound}` and `@throws NotFoundError if…` name a type; `@throws If it is missing` does not. */
function bareErrorIn({ text }: Tag): string | undefined {
  const match = /^\{@link\s+([\w$.]+)/.exec(text) ?? /^((?:[A-Z][\w$]*)?(?:Error|Exception)\b|[A-Z][\w$]*$)/.exec(text);
  return match?.[1];
}

/** The scope in which a comment's `@template` names stand for their bounds. */
export function withTemplates(doc: Doc, outer: Scope): Scope {
  const tags = tagsNamed(doc, 'template');
  if (tags.length === 0) return outer;
  const scope = innerScope(outer);
  for (const { type, text } of tags) {
    const names = /^\[?([\w$]+(?:\s*,\s*[\w$]+)*)/.exec(text)?.[1]?.split(/\s*,\s*/) ?? [];
    for (const [index, name] of names.map(detached).entries()) {
      const aliased = index === 0 ? jsdocType(type, scope) : undefined;
      scope.names.set(name, { name, scope, kind: 'type-parameter', aliased });
    }
  }
  return scope;
}
