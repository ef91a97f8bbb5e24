// esbuild turns a name that shadows another into `name2`. Under tsx, `__name` still tells the one that was written.
import type * as Oxc from 'oxc-parser';
import { walk } from '../parse.js';
import { functionIn, givenName, lastNameOf } from '../syntax.js';

/** The written name of each function that was renamed. */
export function renamesIn(program: Oxc.Program): Map<string, string> {
  const renames = new Map<string, string>();
  walk(program, (node, parent) => {
    const written = node.type === 'CallExpression' ? givenName(node) : undefined;
    if (written === undefined) return;
    const [named] = (node as Oxc.CallExpression).arguments;
    const variable = functionIn(node)?.id ?? (parent?.type === 'VariableDeclarator' ? parent.id : named!);
    const name = lastNameOf(variable);
    if (name?.startsWith(written) && /^\d+$/.test(name.slice(written.length))) renames.set(name, written);
  });
  return renames;
}
