// Calls that a file makes while it loads: what they are given, and what they return.
import type * as Oxc from 'oxc-parser';
import { bare, boundFunctionOf, inlineArgumentOf, lastNameOf } from '../../syntax.js';
import type { Path } from '../table.js';
import { readImmediateCall } from './immediate-calls.js';
import { readKnownCall } from './known-calls.js';
import { addValue, definitionAt, type Reader, type Target } from './reader.js';

type Call = Oxc.CallExpression | Oxc.NewExpression;

export function readCall(reader: Reader, node: Call, target: Target): void {
  if (node.type === 'CallExpression' && readKnownCall(reader, node, target)) return;
  if (!target.isField && readImmediateCall(reader, node, target)) return;
  const { path } = target;
  if (path) readResult(reader, node, path, target);
  if (target.isField) return;
  const callee = bare(node.callee);
  if (callee.type === 'ClassExpression') reader.readValue(callee, { path });
  else if (!(path && boundFunctionOf(node))) reader.readValue(callee, {});
  for (const argument of node.arguments) {
    reader.readValue(argument, bare(argument).type === 'ObjectExpression' ? { path } : {});
  }
}

/** The result may be a handler around an inline function, or hold functions that the call made. */
function readResult(reader: Reader, call: Call, path: Path, target: Target): void {
  const { fn: inline = boundFunctionOf(call), argument } = inlineArgumentOf(call) ?? {};
  if (!target.isField && !reader.isInLoop) addValue(reader, call, path, target);
  if (!inline) return;
  const named = path.length > 0 ? path : ['default'];
  // What `find` returns is still in its list.
  const isPicked = call.callee.type === 'MemberExpression' && /^find(Last)?$/.test(lastNameOf(call.callee)!);
  const obstacle = target.obstacle ?? (isPicked || isKnownToCallee(reader, named.at(-1)!) ? 'shared' : undefined);
  const outermost = argument && call.arguments.find(({ end }) => end >= argument.end);
  const innerCall = outermost === argument ? undefined : outermost;
  const handler = { call, inline, innerCall, ...definitionAt(reader, named, { ...target, obstacle }, 'method') };
  reader.handlers.push(handler);
  reader.handlerNames.set(inline, handler.name);
}

/** A result that is compared, but never handed on, can only be compared with what the call has kept. */
function isKnownToCallee({ syntax }: Reader, name: string): boolean {
  return syntax.nameIs(name, 'compared') && !syntax.nameIs(name, 'passed', 'stored', 'keyed');
}
