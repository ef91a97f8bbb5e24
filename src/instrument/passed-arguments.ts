// A probe hands over a call's arguments when it fails, so that a secret can be masked where the error repeats it.
import type * as Oxc from 'oxc-parser';
import type { FunctionSyntax } from '../source/functions/visitor.js';
import { RUNTIME } from '../source/marks.js';
import type { FunctionNode } from '../source/parse.js';
import { keyName, namesIn, namesInAll, parametersOf } from '../source/syntax.js';
import { directivesIn, tokenAfter } from './bodies.js';
import { type Context, quote } from './context.js';
import { Layer } from './insertions.js';

const REST = `${RUNTIME}_rest`;

/** The texts that give a call's arguments. */
export interface PassedArguments {
  readonly list: string;
  /** The variable with those beyond the list. */
  readonly rest?: string | undefined;
  /** The statements that copy parameters before the body can change them, as in `password = hash(password)`. */
  readonly copies?: string;
}

/**
 * Naming `arguments` would slow a sloppy function, so it gets a rest parameter where that is harmless. In a strict one,
 * `arguments` keeps what was passed and takes less of the stack.
 */
export function passedArgumentsOf(context: Context, { node, parent, declared, uses }: FunctionSyntax): PassedArguments {
  const parameters = parametersOf(node);
  const names = namesInAll(parameters);
  const isChanged = (name: string): boolean => context.syntax.variableIs(name, 'assigned') || declared.includes(name);

  const isArrow = node.type === 'ArrowFunctionExpression';
  const hasDirective = node.body!.type === 'BlockStatement' && directivesIn(node.body!.body).length > 0;
  const isStrict = hasDirective || (parent!.node.type === 'MethodDefinition' && parameters.length > 0);
  const mayUseArguments =
    !isArrow && (isStrict || uses.has('eval') || context.text.slice(node.start, node.end).includes('arguments'));
  const isIntact =
    !names.includes('arguments') && !declared.includes('arguments') && (isStrict || !names.some(isChanged));
  if (mayUseArguments && isIntact) return { list: 'arguments' };

  const changed = [...new Set(names)].filter(isChanged);
  const isAccessor = 'kind' in parent!.node && /^[gs]et$/.test(String(parent!.node.kind));
  // A function that declares nothing can pass nothing on.
  const isComplete = parameters.length === 0 || parameters.at(-1)!.type === 'RestElement';
  const hasTwins = new Set(names).size < names.length;
  const getsRest = !(isStrict || mayUseArguments || isAccessor || isComplete || hasTwins);
  if (getsRest) addRestParameter(context, node);
  const passedAs = (name: string): string => (changed.includes(name) ? `${RUNTIME}_${changed.indexOf(name)}` : name);
  return {
    list: `[${parameters.map((parameter) => valueText(parameter, passedAs)).join()}]`,
    rest: getsRest ? REST : undefined,
    copies: changed.map((name) => `;const ${passedAs(name)}=${name}`).join(''),
  };
}

function addRestParameter({ text, edit }: Context, fn: FunctionNode): void {
  const last = fn.params.at(-1)!;
  const close = tokenAfter(text, last.end, ')', '=>');
  if (text[close] === '=') return edit.wrap(last, '(', `,...${REST})`, Layer.Word);
  const comma = tokenAfter(text, last.end, ',', ')') === close ? ',' : '';
  edit.wrap({ start: close, end: close + 1 }, `${comma}...${REST}`, '', Layer.Word);
}

/** A parameter's value. A pattern is put together again. */
function valueText(parameter: Oxc.Node, passedAs: (name: string) => string): string {
  switch (parameter.type) {
    case 'Identifier':
      return passedAs(parameter.name);
    case 'AssignmentPattern':
      return valueText(parameter.left, passedAs);
    case 'TSParameterProperty':
      return valueText(parameter.parameter, passedAs);
    case 'ObjectPattern': {
      const keyOf = (one: Oxc.Node): string =>
        ('key' in one && keyName(one.key!, (one as Oxc.BindingProperty).computed)) || '';
      const parts = parameter.properties.map(
        (one) => `[${quote(keyOf(one))}]:${valueText('value' in one && one.value ? one.value : one, passedAs)}`,
      );
      return `{${parts.join()}}`;
    }
    default:
      return `[${namesIn(parameter).map(passedAs).join()}]`;
  }
}
