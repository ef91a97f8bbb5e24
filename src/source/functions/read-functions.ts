// Makes the table of a file's functions, from one parse of the text that Node runs. Types, comments and the original
// source are the business of `declarations/`.
import type * as Oxc from 'oxc-parser';
import { lazy } from '../../system/memo.js';
import { type FunctionNode, type Language, type Parsed, parseSource } from '../parse.js';
import { lastNameOf, parameterNameOf, parametersOf } from '../syntax.js';
import {
  type ClosureName,
  createNumbering,
  isCalledAtOnce,
  isInlineCallback,
  nameClosure,
  type Surroundings,
} from './closure-names.js';
import { compilerMarksIn } from './compiler-marks.js';
import { isHelper, isLowered, isScaffolding } from './generated.js';
import { destinationOf, isShorthand, memberOf, nameGivenTo, valueOf } from './holders.js';
import { classNameOf } from './load-time/classes.js';
import { readLoadTime } from './load-time/load-time.js';
import type { Definition, Handler, LoadTime } from './load-time/reader.js';
import { bareRow, CONSTRUCTOR_NAME, type Form, type FunctionTable, type Row, wordsOf } from './table.js';
import { type FunctionSyntax, type Position, type Syntax, visitProgram } from './visitor.js';

export { withStackReaders } from './stack-readers.js';

/** The syntax behind a row. */
export type RowSyntax =
  | { readonly fn: FunctionSyntax; readonly definition: Definition | undefined }
  | { readonly handler: Handler }
  | { readonly implicitIn: Oxc.Class };

/** A table with the syntax tree that it was read from, which must not outlive the file's load. */
export interface ReadFunctions {
  readonly table: FunctionTable;
  /** By row. */
  readonly rowSyntax: readonly RowSyntax[];
  readonly parsed: Parsed;
  readonly program: Oxc.Program;
  readonly syntax: Syntax;
  readonly loadTime: LoadTime;
  /** Of every class and constructor function, also of those inside functions. */
  readonly classNames: ReadonlyMap<Oxc.Node, string>;
}

const TOP_LEVEL: Surroundings = { owner: undefined, name: '', hasInstance: false };

/** What a function passes on to those inside it. */
interface Inside extends Surroundings {
  readonly isHelper?: boolean;
  /** The engine refuses any edit of asm.js. */
  readonly isAsm?: boolean;
}

/** Throws with the cause if the text cannot be parsed. */
export function readFunctions(text: string, language: Language): ReadFunctions {
  const parsed = parseSource(text, language);
  const { program } = parsed;
  const syntax = visitProgram(program);
  const marks = compilerMarksIn(text, program);
  const loadTime = readLoadTime(text, program, syntax, marks);
  const classNames = new Map(loadTime.classes);
  const context = { syntax, marks, classNames: new Set(classNames.values()) };
  const numbering = lazy(() => createNumbering([...loadTime.definitions.values(), ...loadTime.handlers]));
  const insides = new Map<FunctionSyntax | undefined, Inside>([[undefined, TOP_LEVEL]]);
  const rows: Row[] = [];
  const rowSyntax: RowSyntax[] = [];
  /** The rows of a compiler's functions, which must not change the numbers of the app's. */
  const numberedLast: number[] = [];
  const indexes = new Map<FunctionNode, number>();

  /** A class without a name goes by its variable, and a mixin's by the mixin. */
  function classNameAt(at: Position<Oxc.Class>): string {
    if (!classNames.has(at.node)) {
      const bound = nameGivenTo(valueOf(at)) ?? (insides.get(at.within)!.name || 'default');
      classNames.set(at.node, classNameOf(marks, at.node, bound));
    }
    return classNames.get(at.node)!;
  }

  function surroundingsOf(fn: FunctionSyntax): Inside {
    const outer = insides.get(fn.within)!;
    for (let at: Position = fn; at !== fn.within && at.parent; at = at.parent) {
      if (at.parent.node.type !== 'ClassBody') continue;
      const member = at.node as Partial<Oxc.PropertyDefinition>;
      const name = member.key
        ? wordsOf(lastNameOf(member.key) ?? (member.key as Oxc.PrivateIdentifier).name ?? '')
        : '';
      const owner = classNameAt(at.parent.parent as Position<Oxc.Class>);
      return { ...outer, owner, name, hasInstance: member.static === false };
    }
    return outer;
  }

  function readFunction(fn: FunctionSyntax): Inside {
    const around = surroundingsOf(fn);
    if (around.isAsm || isAsm(fn.node)) return { ...around, isAsm: true };
    const definition = loadTime.definitions.get(fn.node);
    if (!definition && isInlineCallback(fn)) return around;
    const isInHelper = !definition && (around.isHelper || isHelper(fn));
    const isGenerated = isInHelper || isScaffolding(fn, syntax);
    let named: ClosureName = definition ?? nameClosure(fn, around, context);
    if (named.joinPoint === 'constructor' && !definition && !memberOf(fn)) {
      classNames.set(fn.node, named.owner!);
      context.classNames.add(named.owner!);
    }
    const isNamedByPlace = named.name[around.name.length] === '$' && named.name.startsWith(around.name);
    const needsNumber = !definition && named.joinPoint !== 'constructor';
    if (needsNumber && isGenerated) numberedLast.push(rows.length);
    else if (needsNumber) named = { ...named, name: numbering()(named) };
    indexes.set(fn.node, rows.push(rowOf(fn, named, definition, isGenerated, syntax)) - 1);
    rowSyntax.push({ fn, definition });
    // What stands in a function that is called at once, or that a compiler has added, stands in the code around that.
    const isTransparent = isGenerated || (isNamedByPlace && isCalledAtOnce(valueOf(fn)));
    if (isTransparent) return { ...around, isHelper: isInHelper };
    return { owner: named.owner, name: wordsOf(named.name), hasInstance: named.kind === 'instance' };
  }

  for (const fn of syntax.functions) insides.set(fn, readFunction(fn));
  for (const index of numberedLast) rows[index] = { ...rows[index]!, name: numbering()(rows[index]!) };
  for (const handler of loadTime.handlers) {
    rows.push(handlerRowOf(handler, indexes.get(handler.inline), rows, syntax));
    rowSyntax.push({ handler });
  }
  for (const at of syntax.classes) {
    const owner = classNameAt(at);
    if (at.node.body.body.some((member) => 'kind' in member && member.kind === 'constructor')) continue;
    rows.push(implicitRowOf(at.node, owner));
    rowSyntax.push({ implicitIn: at.node });
  }
  const classes = Array.from(classNames, ([{ start, end }, name]) => ({ name, start, end }));
  return { table: { rows, classes }, rowSyntax, parsed, program, syntax, loadTime, classNames };
}

function isAsm({ body }: FunctionNode): boolean {
  const first = body?.type === 'BlockStatement' ? body.body[0] : undefined;
  return first !== undefined && 'directive' in first && first.directive === 'use asm';
}

function rowOf(
  fn: FunctionSyntax,
  { owner, name, kind, joinPoint }: ClosureName,
  definition: Definition | undefined,
  isGenerated: boolean,
  syntax: Syntax,
): Row {
  const { node } = fn;
  const value = node.type === 'FunctionDeclaration' ? fn : valueOf(fn);
  const member = memberOf(fn);
  const form = formOf(fn, value, syntax);
  const key = definition?.name ?? nameGivenTo(value) ?? node.id?.name;
  return {
    owner,
    name,
    kind,
    joinPoint,
    start: isShorthand(member) ? member!.start : node.start,
    head: node.start,
    end: node.end,
    nameAt: (destinationOf(value) ?? node.id ?? node).start,
    path: definition?.path,
    async: form === 'async' || form === 'lowered',
    parameters: form === 'lowered' ? undefined : parameterNamesOf(node),
    form,
    repeats: definition?.repeats ?? true,
    isCopied: key !== undefined && syntax.nameIs(key, 'passed', 'compared'),
    isOverwritten: definition !== undefined && syntax.isOverwritten(definition.path),
    isStorable: joinPoint === 'closure' && !isGenerated && isStorable(fn, value, syntax),
    isGenerated,
    obstacle: definition?.obstacle ?? shellObstacleOf(fn),
  };
}

function parameterNamesOf(node: FunctionNode): string[] {
  return parametersOf(node).map((one, index) => parameterNameOf(one) ?? `arg${index}`);
}

/** A promise's own methods adopt what their callbacks return. */
const ADOPTING_CALL = /^(then|catch|finally)$/;

function formOf(fn: FunctionSyntax, value: Position, syntax: Syntax): Form {
  if (fn.node.generator) return 'generator';
  if (fn.node.async) return 'async';
  if (isLowered(fn, syntax)) return 'lowered';
  const call = value.parent!.node;
  const isArgument = (call.type === 'CallExpression' || call.type === 'NewExpression') && !fn.node.id;
  return isArgument && !ADOPTING_CALL.test(lastNameOf(call.callee) ?? '') ? 'callback' : 'plain';
}

function isStorable(fn: FunctionSyntax, value: Position, syntax: Syntax): boolean {
  const parent = value.parent!.node;
  const variable = fn.node.type === 'FunctionDeclaration' ? fn.node.id : destinationOf(value);
  if (variable?.type === 'Identifier' && !memberOf(value)) {
    return syntax.variableIs(variable.name, 'stored', 'keyed', 'exported');
  }
  // `[key, fn]`, as `Object.fromEntries` takes it.
  if (parent.type === 'ArrayExpression') return parent.elements.length === 2 && parent.elements[1] === value.node;
  if (variable) return variable.type !== 'PrivateIdentifier';
  return parent.type === 'ReturnStatement' || parent.type === 'ArrowFunctionExpression';
}

/** A shell takes the place of the function's own name too, unless that is assigned to or cannot be a variable's. */
export function shellObstacleOf(fn: FunctionSyntax): Row['obstacle'] {
  if (fn.uses.has('arguments.callee')) return 'self-reference';
  if (fn.node.params.some(({ type }) => type === 'TSParameterProperty')) return 'parameter-property';
  const member = memberOf(fn);
  const isComputedField = member?.type === 'PropertyDefinition' && member.computed && nameGivenTo(fn) === undefined;
  if (isComputedField && !fn.node.id) return 'computed-name';
  const name = fn.node.type === 'FunctionExpression' ? fn.node.id?.name : undefined;
  const assignsItself = name !== undefined && fn.uses.has('assigns its name') && !fn.declared.includes(name);
  return assignsItself || name === 'await' || name === 'yield' ? 'self-reference' : undefined;
}

function handlerRowOf(handler: Handler, inline: number | undefined, rows: readonly Row[], syntax: Syntax): Row {
  const { name, path, repeats, obstacle, call, inline: node } = handler;
  return {
    ...bareRow(handler),
    start: node.start,
    head: node.start,
    end: node.end,
    nameAt: call.start,
    path,
    async: inline !== undefined && rows[inline]!.async,
    parameters: inline === undefined ? parameterNamesOf(node) : rows[inline]!.parameters,
    form: 'handler',
    repeats,
    isCopied: syntax.nameIs(name, 'passed', 'compared'),
    isOverwritten: syntax.isOverwritten(path),
    obstacle,
    inline,
  };
}

function implicitRowOf({ start, end }: Oxc.Class, owner: string): Row {
  const row = bareRow({ owner, name: CONSTRUCTOR_NAME, kind: 'instance' });
  return { ...row, joinPoint: 'constructor', start, head: start, end, nameAt: start, form: 'implicit' };
}
