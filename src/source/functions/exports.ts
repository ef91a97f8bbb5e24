import type * as Oxc from 'oxc-parser';
import { namesIn } from '../syntax.js';

/** The variables that an ES module declares and exports; nothing for a script. */
export function exportsOf({ body }: Oxc.Program): [name: string, variable: string][] | undefined {
  const statements = body.filter(({ type }) => /^(Import|Export\w+)Declaration$/.test(type));
  if (statements.every((node) => 'importKind' in node && node.importKind === 'type')) return undefined;
  const declaredBy = (node: Oxc.Node | null): string[] =>
    node?.type === 'VariableDeclaration' && !node.declare ? node.declarations.flatMap(({ id }) => namesIn(id)) : [];
  const variables = new Set(
    body.flatMap((node) => declaredBy(node.type === 'ExportNamedDeclaration' ? node.declaration : node)),
  );
  return statements.flatMap((node): [string, string][] => {
    if (node.type !== 'ExportNamedDeclaration' || node.source) return [];
    const listed = node.specifiers.flatMap(({ local, exported }): [string, string][] =>
      'name' in local && variables.has(local.name)
        ? [['name' in exported ? exported.name : exported.value, local.name]]
        : [],
    );
    return [...declaredBy(node.declaration).map((name): [string, string] => [name, name]), ...listed];
  });
}
