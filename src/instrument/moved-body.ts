// A class and a `#private` accessor cannot be wrapped. For advice, their code moves into an inner function:
// `constructor(a) { … }` becomes `constructor($0) { return chain.invoke((a) => { … }, this, args) }`.
import type * as Oxc from 'oxc-parser';
import type { FunctionSyntax } from '../source/functions/visitor.js';
import { RUNTIME } from '../source/marks.js';
import { parametersOf } from '../source/syntax.js';
import { directivesIn, tokenAfter } from './bodies.js';
import type { Context } from './context.js';
import { Layer } from './insertions.js';
import { probeText } from './probe.js';

export function mustMove({ node, parent }: FunctionSyntax, isConstructor: boolean): boolean {
  const member = parent!.node;
  if (member.type !== 'MethodDefinition') return isConstructor && node.type !== 'ArrowFunctionExpression';
  return member.kind === 'constructor' || (member.kind !== 'method' && member.key.type === 'PrivateIdentifier');
}

function invocation({ id }: Context, row: number, isDerived: boolean): [string, string] {
  // A subclass has no `this` until it has called `super`.
  return [
    `return ${RUNTIME}.chain(${id},${row}).invoke(`,
    `,${isDerived ? 'void 0' : 'this'},${RUNTIME}.list(arguments))`,
  ];
}

export function moveBody(context: Context, fn: FunctionSyntax, row: number): void {
  const { text, edit, bodies } = context;
  const { node, parent, uses, steps } = fn;
  const member = parent!.node.type === 'MethodDefinition' ? parent!.node : undefined;
  const isDerived = member?.kind === 'constructor' && (parent!.parent!.parent!.node as Oxc.Class).superClass !== null;
  const body = node.body as Oxc.FunctionBody;
  const open = tokenAfter(text, (node.typeParameters ?? node.id)?.end ?? node.start, '(');
  const headEnd = node.returnType?.end ?? tokenAfter(text, node.params.at(-1)?.end ?? open, ')') + 1;

  const parameters = parametersOf(node);
  const optional = parameters.findIndex(({ type }) => type === 'AssignmentPattern' || type === 'RestElement');
  const length = member?.kind === 'set' ? 1 : optional < 0 ? parameters.length : optional;
  const outer = Array.from({ length }, (_, index) => `${RUNTIME}_${index}`).join();
  const directive = directivesIn(body.body).some((one) => one.directive === 'use strict') ? "'use strict';" : '';
  // An arrow function keeps `super` and `new.target`. A plain one keeps `arguments` tied to the parameters.
  const isArrow = member !== undefined || uses.has('new.target');
  const [before, after] = invocation(context, row, isDerived);
  edit.wrap(
    { start: open, end: node.end },
    `(${outer}){${directive}${before}${isArrow ? '' : 'function'}`,
    `${after}}`,
    Layer.Braces,
  );
  if (isArrow) edit.wrap({ start: open, end: headEnd }, '', '=>', Layer.Word);
  if (!isDerived) return;
  edit.wrap(bodies.ofBlock(body), '', ';return this', Layer.Probe);
  for (const { node: step } of steps) {
    const keyword = { start: step.start, end: step.start + 'return'.length };
    if (step.type === 'ReturnStatement' && !step.argument) edit.enclose(keyword, '', 'this', Layer.Word);
  }
}

/** Writes out the constructor that a class has by default, with a probe or with its body moved. */
export function addConstructor(context: Context, node: Oxc.Class, row: number, isMoved: boolean): void {
  const isDerived = node.superClass !== null;
  const all = `...${RUNTIME}_all`;
  const body = isDerived ? `super(${all})` : '';
  const [before, after] = isMoved
    ? invocation(context, row, isDerived)
    : probeText(context.id, row, { list: `${RUNTIME}_all` }, { isPlain: true });
  const inner = isMoved ? `(${all})=>(${body || 'this'})` : body;
  const members = { start: node.body.start + 1, end: node.body.end - 1 };
  context.edit.wrap(members, `constructor(${all}){${before}${inner}${after}}`, '', Layer.Hoisted);
}
