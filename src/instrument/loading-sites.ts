// The sites at which a loading file shows its values, so that the weaver can name closures, follow copies, and see
// that a method has been replaced.
import type * as Oxc from 'oxc-parser';
import { isCompilerHelper } from '../source/compiler-names.js';
import { exportsOf } from '../source/functions/exports.js';
import { DEFAULT_VARIABLE, type Handler } from '../source/functions/load-time/reader.js';
import { unexported } from '../source/functions/load-time/scopes.js';
import { bare, functionIn, mayBeFunction, namesIn } from '../source/syntax.js';
import { accessTo, type Context, quote } from './context.js';
import { exportingOf, holderArgument, parenthesesFor } from './creation.js';
import { Layer } from './insertions.js';

/** Puts an expression in a site's call. */
function show({ edit, syntax }: Context, node: Oxc.Node, call: string, rest: string, layer: Layer): void {
  const at = syntax.positionOf(node);
  const whole = node.type === 'ObjectExpression' ? exportingOf(at) : at;
  const [open, close] = parenthesesFor(whole);
  edit.enclose(whole.node, `${open}${call},`, `${rest})${close}`, layer);
}

function after({ edit }: Context, statement: { start: number; end: number }, text: string): void {
  edit.wrap(statement, '', `;${text};`, Layer.Statement);
}

export function addHandler(context: Context, handler: Handler, row: number, keepsSlot: boolean): void {
  const { call, innerCall, property, keyVariable, isField = false } = handler;
  const keys = keepsSlot ? property?.slice(1) : undefined;
  const site = context.call({ kind: 'handler', row, keys, isKeyed: keyVariable !== undefined });
  show(
    context,
    call,
    site,
    `,${keyVariable ?? 'void 0'},${holderArgument(handler, isField, keepsSlot)}`,
    Layer.Creation,
  );
  if (innerCall) show(context, bare(innerCall), context.call({ kind: 'argument' }), '', Layer.Argument);
}

export function addValues(context: Context): void {
  const { call, loadTime } = context;
  for (const { node, path, isExported } of loadTime.values)
    show(context, node, call({ kind: 'value', path, isExported }), '', Layer.Value);
  for (const { statement, root, keys, path } of loadTime.fills) {
    after(context, statement, `${call({ kind: 'filled', keys, path })},()=>${root})`);
  }
}

/** Variables that may hold a function. Without `isLive`, only those in which the file itself wraps one. */
export function addVariables(context: Context, isLive: boolean): void {
  const { text, edit, call, syntax } = context;
  const show = (statement: Oxc.Node, variable: string, before: string = ''): void =>
    after(
      context,
      statement,
      `${before}${call({ kind: 'variable', isRewrapped: syntax.variableIs(variable, 'rewrapped') })},${accessTo(variable)})`,
    );
  for (const statement of context.loadTime.statements) {
    const node = unexported(statement);
    if (isLive && statement.type === 'ExportDefaultDeclaration' && mayBeFunction(node)) {
      const keywords = /^export[ \t]+default/.exec(text.slice(statement.start, node.start))?.[0];
      if (!keywords) continue;
      edit.replace({ start: statement.start, end: statement.start + keywords.length }, `let ${DEFAULT_VARIABLE}=`);
      show(statement, DEFAULT_VARIABLE, `export{${DEFAULT_VARIABLE} as default};`);
    }
    if (node.type !== 'VariableDeclaration' || node.declare || node.kind.endsWith('using')) continue;
    // Assigning to a constant must still throw.
    const isAssigned = (name: string): boolean => syntax.variableIs(name, 'assigned');
    if (node.kind === 'const' && node.declarations.some(({ id }) => namesIn(id).some(isAssigned))) continue;
    const names = node.declarations
      .flatMap(({ id, init }) => (!init || mayBeFunction(init) ? namesIn(id) : []))
      .filter((name) => !isCompilerHelper(name) && (isLive || syntax.variableIs(name, 'rewrapped')));
    if (names.length > 0 && node.kind === 'const') edit.replace({ start: node.start, end: node.start + 5 }, 'let');
    for (const name of names) show(statement, name);
  }
}

/** After each statement that may replace a method, as a decorator does. `words` are those that lead to one. */
export function addStatements(context: Context, words: ReadonlySet<string>): void {
  for (const statement of words.size > 0 ? context.loadTime.statements : []) {
    if (!mayReplace(unexported(statement))) continue;
    const mentioned = context.text.slice(statement.start, statement.end).match(/[\w$\u0080-\uffff]+/g);
    const found = [...new Set(mentioned)].filter((word) => words.has(word));
    if (found.length > 0) after(context, statement, `${context.call({ kind: 'statement', words: found })})`);
  }
}

function mayReplace(statement: Oxc.Node): boolean {
  const defines = (value: Oxc.Node | null): boolean =>
    !value || functionIn(value) !== undefined || (value.type === 'AssignmentExpression' && defines(value.right));
  if (statement.type === 'ExpressionStatement')
    return !('directive' in statement && statement.directive) && !defines(statement.expression);
  if (statement.type === 'VariableDeclaration')
    return !statement.declare && !statement.declarations.every(({ init }) => defines(init));
  return /^(For\w*|(Do)?While|If)Statement$/.test(statement.type);
}

export function addStart({ program, loadTime, edit, bodies, call }: Context): void {
  const isLate = loadTime.values.some((value) => value.isLate);
  edit.wrap(bodies.ofBlock(program), `;${call({ kind: 'start', isLate })});`, '', Layer.Braces);
}

/** For `inject`, which may want an export while its file is still loading. */
export function addExports({ program, edit, bodies, call }: Context): void {
  const exported = exportsOf(program);
  const byDefault = program.body.find((node) => node.type === 'ExportDefaultDeclaration')?.declaration;
  if (byDefault?.type === 'Identifier') exported?.push(['default', byDefault.name]);
  // A function or a class would lose its name in a call.
  if (byDefault && /^(Object|New|Call|Await|Member)Expression$/.test(byDefault.type))
    edit.enclose(byDefault, `${call({ kind: 'default' })},`, ')', Layer.Operand);
  const readers = exported?.map(([name, variable]) => `[${quote(name)}]:()=>${variable}`);
  if (readers?.length === 0) return;
  const shown = readers ? `{${readers.join()}}` : '()=>module.exports';
  edit.wrap(bodies.ofBlock(program), `;${call({ kind: 'exports' })},${shown});`, '', Layer.Scope);
}

/** The last site, on a line of its own after the text. */
export function endOf({ program, call }: Context): string {
  const exported = exportsOf(program);
  const values = exported?.map(([name, variable]) => `[${quote(name)}]:${variable}`);
  return `\n;${call({ kind: 'end', exported })},()=>${values ? `({${values.join()}})` : 'module.exports'});`;
}
