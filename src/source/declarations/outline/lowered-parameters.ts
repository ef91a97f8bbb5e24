// A compiler that lowers `async` may move the parameters to a generator, and leave made-up ones such as `_x2` behind.
import type * as Oxc from 'oxc-parser';
import { lazy } from '../../../system/memo.js';
import { type FunctionNode, walk } from '../../parse.js';
import { bare, lastNameOf, returnedBy } from '../../syntax.js';
import { inlineFunctionOf, referenceIn } from './references.js';

/** The helpers of Babel, SWC, tsc and esbuild that take the generator. */
const LOWERING_HELPER = /^_+(?:async_?to_?generator|wrap_?async_?generator|awaiter|async|asyncGen(?:erator)?)\$?\d*$/i;

type Parameters = Oxc.ParamPattern[];

/** The generator in `_asyncToGenerator(function* (…) {…})`. */
function generatorIn(expression: Oxc.Node): FunctionNode | undefined {
  const node = bare(expression);
  const isLowering =
    node.type === 'CallExpression' && referenceIn(node.callee)?.some((one) => LOWERING_HELPER.test(one));
  return isLowering ? inlineFunctionOf(node) : undefined;
}

/** The call that a function ends with, if that passes on `arguments`. */
function forwardingCallOf({ body }: FunctionNode): Oxc.CallExpression | undefined {
  const call = body?.type === 'BlockStatement' ? returnedBy(body) : undefined;
  const passed = call?.type === 'CallExpression' ? call.arguments[1] : undefined;
  return passed?.type === 'Identifier' && passed.name === 'arguments' ? (call as Oxc.CallExpression) : undefined;
}

/** The generators that are assigned to each name, as in `_login = _asyncToGenerator(…)`. */
function generatorsIn(program: Oxc.Program): Map<string, FunctionNode[]> {
  const generators = new Map<string, FunctionNode[]>();
  const add = (target: Oxc.Node, value: Oxc.Node | null): void => {
    const generator = value && generatorIn(value);
    if (!generator || target.type !== 'Identifier') return;
    if (!generators.get(target.name)?.push(generator)) generators.set(target.name, [generator]);
  };
  walk(program, (node) => {
    if (node.type === 'VariableDeclarator') add(node.id, node.init);
    else if (node.type === 'AssignmentExpression') add(node.left, node.right);
  });
  return generators;
}

/** The `b` of `var b = arguments.length > 1 && arguments[1] !== undefined ? arguments[1] : ''`, after a function's `a`. */
function withLoweredDefaults(fn: FunctionNode): Parameters {
  const parameters = [...fn.params];
  for (const statement of fn.body?.type === 'BlockStatement' ? fn.body.body : []) {
    for (const { id, init } of statement.type === 'VariableDeclaration' ? statement.declarations : []) {
      const given = init?.type === 'ConditionalExpression' ? init.consequent : undefined;
      const isArgument = given?.type === 'MemberExpression' && lastNameOf(given.object) === 'arguments';
      if (isArgument && lastNameOf(given) === `${parameters.length}`) parameters.push(id as Oxc.ParamPattern);
    }
  }
  return parameters;
}

/** Gives the function that tells the parameters that a function of this program was written with. */
export function writtenParametersIn(program: Oxc.Program): (fn: FunctionNode) => Parameters {
  const generators = lazy(() => generatorsIn(program));

  function generatorOf(fn: FunctionNode): FunctionNode | undefined {
    const call = forwardingCallOf(fn);
    if (call?.callee.type !== 'MemberExpression' || lastNameOf(call.callee) !== 'apply')
      return call && generatorIn(call);
    const { object } = call.callee;
    if (object.type !== 'Identifier') return generatorIn(object);
    // A bundle may have the name in several of its modules. The generator stands next to its function.
    const distance = (other: FunctionNode): number => Math.max(other.start - fn.end, fn.start - other.end);
    return generators()
      .get(object.name)
      ?.reduce((a, b) => (distance(b) < distance(a) ? b : a));
  }

  return (fn) => {
    const generator = generatorOf(fn);
    if (!generator) return fn.params;
    const moved = withLoweredDefaults(generator);
    // tsc passes `arguments` also to a generator without parameters, whose body reads them.
    return moved.length >= fn.params.length ? moved : fn.params;
  };
}
