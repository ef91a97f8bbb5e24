// The types that JSDoc comments import and declare.
import { detached, type Scope, slotOf } from './entity.js';
import { withTemplates } from './jsdoc-meaning.js';
import { jsdocType } from './jsdoc-type.js';
import { type Doc, nameIn, type Tag, tagsNamed } from './jsdoc.js';
import { readSignatures } from './members.js';
import { declare, type Reader, readerOfType } from './reader.js';

export function readStandaloneDocs(reader: Reader): void {
  for (const doc of reader.docs.standalone) {
    for (const [index, tag] of doc.entries()) {
      if (tag.name === 'import') readImportTag(tag, reader.outline.scope);
      if (!startsType(tag)) continue;
      const after = doc.slice(index + 1);
      const end = after.findIndex(startsType);
      readTypedef(reader, tag, withTemplates(doc, reader.outline.scope), end < 0 ? after : after.slice(0, end));
    }
  }
}

function startsType({ name }: Tag): boolean {
  return name === 'typedef' || name === 'callback';
}

function readTypedef(reader: Reader, tag: Tag, inner: Scope, details: Doc): void {
  const name = detached(nameIn(tag));
  const { scope, exports } = reader.outline;
  const existing = scope.names.get(name);
  if (name === '' || existing?.kind === 'class' || existing?.link) return;
  const entity = declare(reader, scope, name);
  const isStructure = tag.name === 'typedef' && /^([Oo]bject)?$/.test(tag.type ?? '');
  entity.kind = isStructure ? 'interface' : 'alias';
  if (!isStructure) entity.aliased = jsdocType(tag.name === 'callback' ? 'Function' : tag.type, inner);
  if (inner !== scope) entity.typeParameters = [...inner.names.values()];
  slotOf(exports, name).value ??= entity;

  const shapes = tagsNamed(details, 'property', 'prop').map((property) => {
    const type = jsdocType(property.type, inner)?.text.replace(/^Function$/, '(...args) => any');
    return type?.includes('=>') ? `{ ${nameIn(property)}: ${type} }` : '';
  });
  for (const shape of [...shapes, entity.aliased?.text ?? '']) {
    const written = shape.startsWith('{') ? readerOfType(reader, shape) : undefined;
    if (written?.node.type === 'TSTypeLiteral') {
      readSignatures(written.reader, written.node.members, inner, slotOf(entity, 'prototype'));
    }
  }
}

function readImportTag({ text }: Tag, scope: Scope): void {
  const [, clause, from] = /^([^'"]*)\bfrom\s*['"]([^'"]+)['"]/.exec(detached(text)) ?? [];
  if (clause === undefined) return;
  const [outside = '', braced = ''] = clause.split(/[{}]/);
  const bind = (list: string, pathOf: (imported: string) => string[]): void => {
    for (const item of list.split(',')) {
      const [imported, local = imported] = item.trim().split(/\s+as\s+/);
      if (local) scope.names.set(local, { name: local, scope, link: { from, path: pathOf(imported!) } });
    }
  };
  bind(outside, (imported) => (imported === '*' ? [] : ['default']));
  bind(braced, (imported) => [imported]);
}
