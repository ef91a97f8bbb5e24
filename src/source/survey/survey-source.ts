import type * as Oxc from 'oxc-parser';
import { type Language, parseSource } from '../parse.js';
import { readNestedClass } from './classes.js';
import { namesIn } from './nodes.js';
import { renamesIn } from './renames.js';
import { readScope } from './scopes.js';
import type { Survey } from './survey.js';
import { addSite, type Surveyor } from './surveyor.js';
import { usageOf } from './usage.js';
import { readValue } from './values.js';

/** Throws with the cause if the text cannot be parsed. */
export function surveySource(text: string, language: Language): Survey {
  const { program } = parseSource(text, language);
  const surveyor: Surveyor = {
    text,
    usage: usageOf(program),
    renames: text.includes('__name(') ? renamesIn(program) : new Map(),
    definitions: [],
    sites: [],
    classes: [],
    classNames: new Set(),
    isInLoop: false,
    variables: new Map([['this', []]]),
    readValue: (node, target) => readValue(surveyor, node, target),
    readScope: (statements, scope) => readScope(surveyor, statements, scope),
  };
  readScope(surveyor, program.body, { prefix: [], result: {} });
  const { definitions, sites, classes, usage } = surveyor;
  const read = new Set(classes.map(({ start }) => start));
  for (const node of usage.classes) if (!read.has(node.start) && !node.declare) readNestedClass(surveyor, node);
  const at = program.body.at(-1)?.end;
  if (at !== undefined) addSite(surveyor, { kind: 'end', at, exported: exportsOf(program), path: [], definitions: [] });
  return { definitions, sites, classes };
}

/** The variables that an ES module declares and exports; nothing for a script. */
function exportsOf({ body }: Oxc.Program): [name: string, variable: string][] | undefined {
  const declaredBy = (node: Oxc.Node | null): string[] =>
    node?.type === 'VariableDeclaration' && !node.declare ? node.declarations.flatMap(({ id }) => namesIn(id)) : [];
  const statements = body.filter(({ type }) => /^(Import|Export\w+)Declaration$/.test(type));
  const variables = new Set(
    body.flatMap((node) => declaredBy(node.type === 'ExportNamedDeclaration' ? node.declaration : node)),
  );
  if (statements.every((node) => 'importKind' in node && node.importKind === 'type')) return undefined;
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
