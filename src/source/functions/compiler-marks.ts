// What a compiler has left elsewhere in a file that tells how something was written. Each kind of mark is gathered
// once, at its first use: a search for each name would take quadratic time in a bundle.
import type * as Oxc from 'oxc-parser';
import { lazy } from '../../system/memo.js';
import { writtenNamesIn } from '../compiler-names.js';
import { walk } from '../parse.js';
import { functionIn, givenName, lastNameOf } from '../syntax.js';

export interface CompilerMarks {
  nameAsWritten(variable: string): string;
  /** Whether `Name = _Name` stands in the file, as esbuild writes for a class that refers to itself. */
  hasAlias(name: string): boolean;
  /** The set that a lowered `#private` method is checked against, as in `(this, _Cart_instances, total_fn)`. */
  brandOf(variable: string): string | undefined;
  hasEsbuildPrivates(): boolean;
}

/** istanbul may have put a counter in front of the value. */
const ALIAS = /\b(\w+)\s*=\s*(?:\(cov_\w+\(\)\.s\[\d+\]\+\+,\s*)?_\1\b/g;
const BRAND_CHECK = /(?<![\w$])([\w$]+),\s*(?:"m",\s*)?([\w$]+)\)/g;

export function compilerMarksIn(text: string, program: Oxc.Program): CompilerMarks {
  const renames = text.includes('__name(') ? renamesIn(program) : undefined;
  const writtenName = writtenNamesIn(text);
  const aliases = lazy(() => new Set(Array.from(text.matchAll(ALIAS), (match) => match[1])));
  const brands = lazy(
    () => new Map(Array.from(text.matchAll(BRAND_CHECK), (match) => [match[2], match[1]] as const).reverse()),
  );
  return {
    nameAsWritten: (variable) => renames?.get(variable) ?? writtenName(variable),
    hasAlias: (name) => aliases().has(name),
    brandOf: (variable) => brands().get(variable),
    hasEsbuildPrivates: lazy(() => text.includes('__privateAdd')),
  };
}

/** esbuild turns a name that shadows another into `name2`. Under tsx, `__name` still tells the one that was written. */
function renamesIn(program: Oxc.Program): Map<string, string> {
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
