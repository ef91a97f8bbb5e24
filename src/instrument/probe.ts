// Puts a probe into a function's own body. `advice/observation.ts` has the methods that it calls.
import type * as Oxc from 'oxc-parser';
import type { FunctionSyntax, Position } from '../source/functions/visitor.js';
import { RUNTIME } from '../source/marks.js';
import type { FunctionNode } from '../source/parse.js';
import { bare, chainOf, namesIn, keyName } from '../source/syntax.js';
import type { Context } from './context.js';
import { Layer } from './insertions.js';
import { type PassedArguments, passedArgumentsOf } from './passed-arguments.js';

const CALL = `${RUNTIME}_call`;
const RESULT = `${RUNTIME}_result`;
const ERROR = `${RUNTIME}_error`;

/** These are never promises. */
const PLAIN_VALUE = /^(Literal|TemplateLiteral|(Binary|Unary|Update|Array|Class|\w*Function)Expression)$/;

/** An object with one of these, or with a computed key, may do its work after the call has returned. */
const LATER_METHOD = /^(then|next|subscribe)$/;

function isPlainObject(node: Oxc.Node): boolean {
  const mayBeLater = (one: Oxc.ObjectPropertyKind): boolean =>
    one.type === 'Property' && (one.computed || LATER_METHOD.test(keyName(one.key, false) ?? ''));
  return node.type === 'ObjectExpression' && !node.properties.some(mayBeLater);
}

/** Whether a function's body means the same inside a `try`, and shows each place where it waits. */
export function canProbe({ syntax }: Context, { node, declared, uses, steps }: FunctionSyntax): boolean {
  if (uses.has('await using')) return false;
  // Inside `with (object)`, the object would be asked for the probe's variable.
  const hidesProbe = ({ start, end }: Oxc.Node): boolean =>
    start > node.start && steps.some((step) => step.node.start > start && step.node.end <= end);
  if (syntax.withStatements.some(hidesProbe)) return false;
  if (declared.length === 0) return true;
  const statements = node.body!.type === 'BlockStatement' ? node.body!.body : [];
  const functions = statements.flatMap((one) => declaredFunctionIn(one) ?? []);
  if (functions.length === 0) return true;
  // In a block, a function declaration is no longer the same variable as a `var`, a parameter or a twin of its name.
  const names = [...declared, ...node.params.flatMap(namesIn), 'arguments'];
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return !uses.has('eval') && functions.every((name) => counts.get(name) === 1);
}

function declaredFunctionIn(statement: Oxc.Node): string | undefined {
  if (statement.type === 'LabeledStatement') return declaredFunctionIn(statement.body);
  return statement.type === 'FunctionDeclaration' ? statement.id?.name : undefined;
}

interface ProbeForm {
  /** The variable that tells this function from its twins. */
  readonly scope?: string | undefined;
  /** Whether the function never waits. Such a one may be hot and tiny, so its probe makes no call while it is idle. */
  readonly isPlain: boolean;
  /** Whether it keeps its result in a variable. */
  readonly keepsResult?: boolean;
}

/** The text in front of a body and after it. */
export function probeText(id: number, row: number, passed: PassedArguments, form: ProbeForm): [string, string] {
  const { list, rest, copies = '' } = passed;
  const { scope, isPlain, keepsResult } = form;
  const enter = `${isPlain ? `${RUNTIME}.idle[${id}]?.[${row}]?void 0:` : ''}${RUNTIME}.enter(${id},${row}${scope ? `,${scope}` : ''})`;
  const leave = `${CALL}?.leaves(${keepsResult ? RESULT : ''})&&(${rest ? `${CALL}.rest=${rest},` : ''}${CALL}.passed=${list})`;
  return [
    `${copies};${keepsResult ? `var ${RESULT};` : ''}const ${CALL}=${enter};try{`,
    `}catch(${ERROR}){if(${CALL})${CALL}.error=${ERROR};throw ${ERROR}}finally{${leave}}`,
  ];
}

export function addProbe(context: Context, fn: FunctionSyntax, row: number, scope: string | undefined): void {
  const { edit, bodies, id, table } = context;
  const { node, steps } = fn;
  const body = bodies.ofFunction(node);
  const { form, joinPoint } = table.rows[row]!;
  const isPlain = (form === 'plain' || form === 'callback') && !node.async && !node.generator;
  const hasResult = !node.generator && joinPoint !== 'constructor';
  // A `finally` can cancel a `return`, so then every way out must be seen, whatever it gives.
  const hasFinally = steps.some((step) => step.node.type === 'TryStatement' && step.node.finalizer !== null);
  const showsEveryEnd = hasResult && hasFinally;
  const isShown = (value: Oxc.Node): boolean => {
    const { type } = bare(value);
    const isKnown = PLAIN_VALUE.test(type) || type === 'AwaitExpression' || (!node.async && isPlainObject(bare(value)));
    return node.generator ? node.async : showsEveryEnd || (hasResult && !isKnown);
  };
  // A class in the parameter list may have statements, which run before the probe.
  const inBody = steps.filter((step) => step.node.start >= body.start);
  const returns = inBody.map((step) => step.node).filter((one) => one.type === 'ReturnStatement');
  const values = node.body!.type === 'BlockStatement' ? returns.map((one) => one.argument) : [node.body];
  const results = values.filter((value): value is Oxc.Expression => value !== null && isShown(value));

  const keepsResult = isPlain && (showsEveryEnd || results.length > 0);
  edit.wrap(body, ...probeText(id, row, passedArgumentsOf(context, fn), { scope, isPlain, keepsResult }), Layer.Probe);
  for (const value of results) {
    if (isPlain) keep(context, value);
    else pass(context, value, node.generator ? 'yields' : 'returns');
  }
  for (const step of inBody) if (step.node.type !== 'ReturnStatement') addSuspension(context, step, node);
  if (!showsEveryEnd) return;
  const noResult = isPlain ? `${RESULT}=void 0` : `${CALL}.returns()`;
  for (const one of returns) if (!one.argument) edit.wrap(one, `{${noResult};`, '}', Layer.Block);
  edit.wrap(body, '', `;${noResult}`, Layer.Return);
}

/** The parentheses around the variable keep the engine from naming a function in the value after it. */
function keep({ edit }: Context, value: Oxc.Node): void {
  edit.enclose(value, `(${RESULT})=(`, ')', Layer.Operand);
}

/** The parentheses keep the method's name out of those that the engine infers for functions in the value. */
function pass({ edit }: Context, value: Oxc.Node, method: string, before: string = '', after: string = ''): void {
  const [open, close] = value.type === 'SequenceExpression' ? ['((', '))'] : ['(', ')'];
  edit.enclose(value, `${before}(${CALL}.${method})${open}`, close + after, Layer.Operand);
}

/** The engine quotes what it cannot iterate, unless that is an optional element. */
function passIterable(context: Context, value: Oxc.Node): void {
  pass(context, value, 'delegates', '[', ']?.[0]');
}

function addSuspension(context: Context, at: Position, fn: FunctionNode): void {
  const { edit, bodies } = context;
  const { node } = at;
  const resuming = (operand: string = ''): void => {
    const [open, close] = isIterated(at) ? ['[', ']?.[0]'] : ['', ''];
    edit.enclose(node, `${open}${CALL}?.resumes(`, `${operand})${close}`, Layer.Suspension);
  };
  switch (node.type) {
    case 'AwaitExpression':
      resuming();
      return pass(context, node.argument, 'awaits');
    case 'YieldExpression':
      resuming(node.argument ? '' : `(${CALL}.yields)()`);
      if (node.delegate) return passIterable(context, node.argument!);
      return node.argument ? pass(context, node.argument, 'yields') : undefined;
    case 'TryStatement': {
      if (!fn.async && !fn.generator) return;
      const { handler, finalizer } = node;
      const caught = handler?.param?.type === 'Identifier' ? `catches(${handler.param.name})` : 'wakes()';
      if (handler) edit.wrap(bodies.ofBlock(handler.body), `${CALL}.${caught};`, '', Layer.Probe);
      if (finalizer) edit.wrap(bodies.ofBlock(finalizer), `${CALL}.wakes();`, '', Layer.Probe);
      return;
    }
    default:
      return addLoop(context, at as Position<Oxc.ForOfStatement>);
  }
}

function isIterated({ node, parent }: Position): boolean {
  return parent!.node.type === 'ForOfStatement' && parent!.node.right === node;
}

/** A `for await` waits before each round, and may once more when it is left. */
function addLoop(context: Context, at: Position<Oxc.ForOfStatement>): void {
  const { right, body } = at.node;
  let labelled: Position = at;
  while (labelled.parent!.node.type === 'LabeledStatement') labelled = labelled.parent!;
  // A name stays as it is, for the engine to quote. A property is not read twice, since it may have a getter.
  const isName = chainOf(right) !== undefined;
  if (!isName) passIterable(context, right);
  context.edit.wrap(
    labelled.node,
    `try{${isName ? `${CALL}.delegates(${right.type === 'Identifier' ? right.name : ''});` : ''}`,
    `}finally{${CALL}.wakes()}`,
    Layer.Block,
  );
  context.edit.wrap(body, `{${CALL}.iterates();try{`, `}finally{${CALL}.delegates()}}`, Layer.Block);
}
