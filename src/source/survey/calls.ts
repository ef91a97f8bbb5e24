// Calls that a file makes while it loads: what they are given, and what they return.
import type * as Oxc from 'oxc-parser';
import { readImmediateCall } from './immediate-calls.js';
import { readKnownCall } from './known-calls.js';
import { bare, boundFunctionOf, inlineFunctionOf, lastNameOf } from './nodes.js';
import type { Path } from './survey.js';
import { define, enclose, list, type Surveyor, type Target } from './surveyor.js';

type Call = Oxc.CallExpression | Oxc.NewExpression;

export function readCall(surveyor: Surveyor, node: Call, target: Target): void {
  if (node.type === 'CallExpression' && readKnownCall(surveyor, node, target)) return;
  if (!target.instanceOf && readImmediateCall(surveyor, node, target)) return;
  const { path } = target;
  if (path) readResult(surveyor, node, path, target);
  if (target.instanceOf) return;
  const callee = bare(node.callee);
  if (callee.type === 'ClassExpression') surveyor.readValue(callee, { path });
  else if (!(path && boundFunctionOf(node)) && !isBareAfterNew(surveyor, node)) surveyor.readValue(callee, {});
  for (const argument of node.arguments) {
    surveyor.readValue(argument, bare(argument).type === 'ObjectExpression' ? { path } : {});
  }
}

/** A site is a call, which `new` would take for its own. */
function isBareAfterNew({ text }: Surveyor, node: Call): boolean {
  return node.type === 'NewExpression' && !text.slice(node.start, node.callee.start).includes('(');
}

/** The result may be a handler around an inline function, or hold functions that the call made. */
function readResult(surveyor: Surveyor, node: Call, path: Path, target: Target): void {
  const inline = inlineFunctionOf(node) ?? boundFunctionOf(node);
  if (!inline) return void (target.instanceOf || surveyor.isInLoop || enclose(surveyor, node, path, target));
  const named = path.length > 0 ? path : ['default'];
  const obstacle = target.obstacle ?? (isHeldByCallee(surveyor, node, named.at(-1)!) ? 'shared' : undefined);
  const site = enclose(surveyor, node, path, target);
  list(define(surveyor, inline, named, { wrapped: true, obstacle }), site, target);
}

/** `find` returns what a list still holds. And a result that is compared, but never handed on, must be known already. */
function isHeldByCallee({ usage }: Surveyor, { callee }: Call, name: string): boolean {
  if (callee.type === 'MemberExpression' && /^find(Last)?$/.test(lastNameOf(callee)!)) return true;
  return usage.has(name, 'compared') && !usage.has(name, 'passed', 'stored', 'keyed');
}
