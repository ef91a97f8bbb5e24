// Text in, text out: prepares the functions that pointcuts may select for probes and shells.
import type * as Oxc from 'oxc-parser';
import { isExportGetter } from '../source/functions/generated.js';
import type { Definition } from '../source/functions/load-time/reader.js';
import type { ReadFunctions } from '../source/functions/read-functions.js';
import type { FunctionTable, Row } from '../source/functions/table.js';
import { type FunctionSyntax, ownerAt, type Position } from '../source/functions/visitor.js';
import { CLOSE, insertionsIn, OPEN, RUNTIME } from '../source/marks.js';
import { walk } from '../source/parse.js';
import type { SourceFile } from '../source/source-file.js';
import { lazy } from '../system/memo.js';
import { type Context, createContext } from './context.js';
import { createCreations } from './creation.js';
import type * as DecoratorArguments from './decorator-arguments.js';
import { mayDecorate } from './decorator-signs.js';
import { applyInsertions, Layer } from './insertions.js';
import { addExports, addHandler, addStart, addStatements, addValues, addVariables, endOf } from './loading-sites.js';
import { addConstructor, moveBody, mustMove } from './moved-body.js';
import { addProbe, canProbe } from './probe.js';
import { shiftedMapComment } from './shifted-map.js';
import { type Instrumented, Ready, wordsFor } from './sites.js';

/** What the entries that may select a function need of it. */
export interface Needs {
  readonly probe: boolean;
  readonly shell: boolean;
  /** Whether a call that passes its shell by is a fault. */
  readonly isRequired?: boolean | undefined;
}

export interface Demands {
  needsOf(row: Row): Needs;
  /** The same for a closure, if the running file gave it a method's name. */
  readonly needsAsMethod: Needs;
  /** Whether entries may come later, so that every function must be ready for them. */
  readonly isLive: boolean;
  /** Whether a pointcut asks under which names objects are exported. */
  readonly asksForBeans: boolean;
  /** False if no entry can ask for an annotation's values. */
  readonly readsAnnotations?: boolean | undefined;
  /** Whether Node looks for the exports of CommonJS in the edited text. */
  readonly isSearchedForExports: boolean;
}

export interface Instrumentation {
  readonly instrumented: Instrumented;
  /** What is to run in place of the text. */
  readonly code: string;
}

const OUR_NAME = /^\$heddle(_(call|result|error|all|rest|default|scope\d+_\d+|\d+))?$/;
const NOTHING: Needs = { probe: false, shell: false };

function isAny({ probe, shell }: Needs): boolean {
  return probe || shell;
}

/** Gives nothing if the file can run as it is. Throws with the cause if it cannot be edited. */
export function instrument(
  { file, text }: SourceFile,
  functions: ReadFunctions,
  id: number,
  demands: Demands,
): Instrumentation | undefined {
  const { table } = functions;
  if (!needsEdit(table, demands)) return undefined;
  const context = createContext(text, functions, id);
  const { ready, needsStart } = editFunctions(context, demands);
  if (context.program.body.length > 0 && needsStart) addStart(context);
  if (context.program.body.length > 0 && (demands.isLive || demands.asksForBeans)) addExports(context);
  const { code, insertions } = finishEdit(file, context);
  return { instrumented: { id, table, isLive: demands.isLive, sites: context.sites, ready, insertions }, code };
}

export function needsEdit({ rows }: FunctionTable, demands: Demands): boolean {
  const isAsked = (row: Row): boolean =>
    isAny(demands.needsOf(row)) || (row.isStorable && isAny(demands.needsAsMethod));
  return demands.isLive || demands.asksForBeans || rows.some(isAsked);
}

/** Adds to the context's edit all but the first site and the last. In a bundle, several modules share one edit. */
export function editFunctions(context: Context, demands: Demands): { ready: Uint8Array; needsStart: boolean } {
  const { table, rowSyntax } = context;
  const { isLive, needsAsMethod } = demands;
  const own = table.rows.map((row) => demands.needsOf(row));
  /** By the row of an inline function, what is needed of the handler that is made of it. */
  const asHandler: (Needs | undefined)[] = [];
  table.rows.forEach(({ inline }, row) => void (inline !== undefined && (asHandler[inline] = own[row])));
  const showsValues =
    isLive || demands.asksForBeans || (isAny(needsAsMethod) && table.rows.some((row) => row.isStorable));

  const creations = createCreations(context);
  const scopeOf = createScopes(context);
  const ready = new Uint8Array(table.rows.length);
  const replaceable = new Set<string>();

  function prepare(fn: FunctionSyntax, index: number, definition: Definition | undefined): number {
    const row = table.rows[index]!;
    const needs = own[index]!;
    const stored = row.isStorable ? needsAsMethod : NOTHING;
    const handled = asHandler[index] ?? NOTHING;
    const wantsProbe = needs.probe || stored.probe || handled.probe;
    if (row.obstacle === 'global' || (demands.isSearchedForExports && isExportGetter(fn))) return 0;
    const movable = mustMove(fn, row.joinPoint === 'constructor');
    // Moving a body shows in stack traces, so it is not done for entries that may never come.
    const isAdvised = needs.shell || stored.shell || handled.shell || (isLive && !movable);
    // An import cycle can call a declaration before it has its shell, and only a probe sees that.
    const mayRunEarly =
      fn.node.type === 'FunctionDeclaration' && !row.repeats && context.program.sourceType === 'module';
    const hasProbe = (wantsProbe || isLive || (mayRunEarly && needs.isRequired === true)) && canProbe(context, fn);
    const needsShell = (isAdvised || (wantsProbe && !hasProbe)) && row.obstacle === undefined;
    const isOnce = !row.repeats;
    const isStored = row.isStorable && (isLive || isAny(stored));
    const isMoved = needsShell && movable;
    const scope = isStored && hasProbe ? scopeOf(fn) : undefined;
    if (isMoved) moveBody(context, fn, index);
    else if (hasProbe) addProbe(context, fn, index, scope);

    const mayGetShell = needsShell && !movable;
    const isClass = context.loadTime.classes.has(fn.node);
    const isShown = isClass || isStored || isAny(handled) || (showsValues && isOnce && !movable);
    const passesThis = mayGetShell && hasInstanceAt(fn, row, definition?.isField === true);
    const keepsSlot =
      mayGetShell &&
      isOnce &&
      (isLive || fn.node.type !== 'FunctionDeclaration' || context.syntax.variableIs(row.name, 'rewrapped'));
    const isHandedOver = mayGetShell || (isShown && row.obstacle !== 'computed-name');
    if (isHandedOver) creations.add({ fn, row: index, definition, mayGetShell, keepsSlot, passesThis, scope });
    if (keepsSlot) for (const word of wordsFor(row.path!)) replaceable.add(word);
    const kind = isMoved ? Ready.Moved : (hasProbe ? Ready.Probe : 0) | (mayGetShell ? Ready.Shell : 0);
    return kind | (isStored ? Ready.Stored : 0) | (passesThis ? Ready.Instance : 0);
  }

  rowSyntax.forEach((syntax, index) => {
    const needs = own[index]!;
    if ('fn' in syntax) ready[index] = prepare(syntax.fn, index, syntax.definition);
    else if ('implicitIn' in syntax) {
      if (isAny(needs)) addConstructor(context, syntax.implicitIn, index, needs.shell);
      ready[index] = needs.shell ? Ready.Moved : needs.probe ? Ready.Probe : 0;
    } else if (isAny(needs) || isLive) {
      addHandler(context, syntax.handler, index, !syntax.handler.repeats);
      ready[index] = Ready.Shell | (syntax.handler.isField ? Ready.Instance : 0);
    }
  });
  // Each class with an edited member is handed over too, so that the weaver sees its real superclass.
  const editedTypes = lazy(
    () => new Set(table.rows.filter((_, index) => ready[index] !== 0).map(({ owner }) => owner)),
  );
  for (const at of context.syntax.classes) {
    if (context.loadTime.classes.has(at.node) || editedTypes().has(context.classNames.get(at.node)))
      creations.addClass(at);
  }
  creations.finish();
  // Only what runs in a shell can ask for an annotation's values.
  const mayBeAsked = isLive || (demands.readsAnnotations !== false && own.some(({ shell }) => shell));
  if (mayBeAsked && mayDecorate(context.text, context.program))
    (require('./decorator-arguments.js') as typeof DecoratorArguments).addDecoratorArguments(context);
  if (showsValues) addValues(context);
  addVariables(context, isLive);
  addStatements(context, replaceable);
  for (const statement of context.syntax.withStatements) shadowRuntime(context, statement);
  // Nothing else announces an imported file to the weaver if it exits or throws before its first function.
  const needsStart = showsValues || replaceable.size > 0 || demands.isSearchedForExports;
  return { ready, needsStart };
}

/** Adds the last site, and makes the code. */
export function finishEdit(file: string, context: Context): { code: string; insertions: Uint32Array } {
  const { text, program } = context;
  if (usesOurNames(text, program)) throw new Error(`it uses the name ${RUNTIME}`);
  const insertions = context.edit.insertions();
  const edited = applyInsertions(text, insertions) + OPEN + endOf(context) + CLOSE;
  const isMapRead =
    process.sourceMapsEnabled || process.env.NODE_V8_COVERAGE || text.includes('sourceMappingURL=data:');
  const code = isMapRead ? edited + shiftedMapComment(file, text, insertions) : edited;
  return { code, insertions: insertionsIn(edited) };
}

function usesOurNames(text: string, program: Oxc.Program): boolean {
  let isUsed = false;
  if (text.includes(RUNTIME))
    walk(program, (node) => !(isUsed ||= node.type === 'Identifier' && OUR_NAME.test(node.name)));
  return isUsed;
}

/** Whether an arrow function's `this` is an instance, and can be read where the function is made. */
function hasInstanceAt(fn: FunctionSyntax, row: Row, isField: boolean): boolean {
  if (fn.node.type !== 'ArrowFunctionExpression' || row.kind !== 'instance') return false;
  if (row.path) return isField;
  const owner = ownerAt(fn);
  const member = owner?.parent!.node;
  if (member?.type !== 'MethodDefinition' || member.kind !== 'constructor') return true;
  if ((owner!.parent!.parent!.parent!.node as Oxc.Class).superClass === null) return true;
  // In a subclass's constructor, reading `this` throws until `super` has returned.
  const isSuperCall = (one: Oxc.Node): boolean =>
    one.type === 'ExpressionStatement' &&
    one.expression.type === 'CallExpression' &&
    one.expression.callee.type === 'Super';
  return ((owner!.node.body as Oxc.FunctionBody).body.find(isSuperCall)?.end ?? Infinity) <= fn.node.start;
}

/**
 * A factory's closures share one text but may get different names, as in `a = make()` and `b = make()`. So each run of
 * the block around them gets a variable by which a probe finds its name. Gives the function that declares it.
 */
function createScopes({ id, edit, bodies }: Context): (fn: FunctionSyntax) => string {
  const variables = new Map<Oxc.Node, string>();
  return (fn) => {
    let at: Position = fn;
    while (!opensScope(at.parent!.node, at.node)) at = at.parent!;
    const block = at.parent!.node;
    if (variables.has(block)) return variables.get(block)!;
    const variable = `${RUNTIME}_scope${id}_${variables.size}`;
    // In an import cycle a function may run before its module's first statement.
    const declaration = `;${block.type === 'Program' ? 'var' : 'const'} ${variable}=${RUNTIME}.scope(${id});`;
    if (block.type === 'ArrowFunctionExpression') edit.wrap(bodies.ofFunction(block), declaration, '', Layer.Scope);
    else if (isBlock(block)) edit.wrap(bodies.ofBlock(block), declaration, '', Layer.Scope);
    else edit.wrap(at.node, `{${declaration}`, '}', Layer.Block);
    variables.set(block, variable);
    return variable;
  };
}

function isBlock(node: Oxc.Node): node is Oxc.BlockStatement | Oxc.StaticBlock | Oxc.Program {
  return node.type === 'BlockStatement' || node.type === 'StaticBlock' || node.type === 'Program';
}

function opensScope(parent: Oxc.Node, child: Oxc.Node): boolean {
  const isRepeated = /^(ArrowFunctionExpression|(For\w*|(Do)?While|With)Statement)$/.test(parent.type);
  return isBlock(parent) || (isRepeated && (parent as Oxc.WhileStatement).body === child);
}

/** Inside `with (object)`, the object would be asked for the name `$heddle`. So its value is fetched without a name. */
function shadowRuntime({ edit, syntax }: Context, { body }: Oxc.WithStatement): void {
  const holdsFunction = syntax.functions.some(({ node }) => node.start >= body.start && node.end <= body.end);
  if (holdsFunction)
    edit.wrap(body, `{const ${RUNTIME}=(()=>0).constructor("return ${RUNTIME}")();`, '}', Layer.Braces);
}
