// Calls that a file makes while it loads: what they are given, and what they return.
import type * as Oxc from 'oxc-parser';
import { bare, boundFunctionOf, inlineArgumentOf, lastNameOf } from '../syntax.js';
import { readImmediateCall } from './immediate-calls.js';
import { readKnownCall } from './known-calls.js';
import { selfUseOf } from './self-use.js';
import type { Path } from './survey.js';
import { addSite, define, enclose, listAtSite, type Surveyor, type Target } from './surveyor.js';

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

/** In `new function () {}`, a site around the callee would become what is constructed. */
function isBareAfterNew({ text }: Surveyor, node: Call): boolean {
  return node.type === 'NewExpression' && !text.slice(node.start, node.callee.start).includes('(');
}

/** The result may be a handler around an inline function, or hold functions that the call made. */
function readResult(surveyor: Surveyor, node: Call, path: Path, target: Target): void {
  const { fn: inline = boundFunctionOf(node), argument } = inlineArgumentOf(node) ?? {};
  const runsOnce = !target.instanceOf && !surveyor.isInLoop;
  if (!inline) return void (runsOnce && enclose(surveyor, node, path, target));
  const named = path.length > 0 ? path : ['default'];
  // What `find` returns is still in its list.
  const isPicked = node.callee.type === 'MemberExpression' && /^find(Last)?$/.test(lastNameOf(node.callee)!);
  const obstacle = target.obstacle ?? (isPicked || isKnownToCallee(surveyor, named.at(-1)!) ? 'shared' : undefined);
  const definition = define(surveyor, inline, named, { wrapped: true, obstacle });
  listAtSite(definition, enclose(surveyor, node, path, target), target);

  if (!argument || !runsOnce || target.obstacle || isPicked) return;
  const add = (kind: 'inline' | 'argument', { start, end }: Oxc.Node): void =>
    void addSite(surveyor, { kind, start, end, endsStatement: false, path: named, definitions: [definition] });
  const outermost = node.arguments.find(({ end }) => end >= argument.end)!;
  if (outermost !== argument) add('argument', outermost);
  // Under another name, it is a definition of its own.
  const isThisOne = !inline.id || surveyor.marks.nameAsWritten(inline.id.name) === named.at(-1);
  if (isThisOne && selfUseOf(inline, surveyor.text) !== 'value') add('inline', argument);
}

/** A result that is compared, but never handed on, can only be compared with what the call has kept. */
function isKnownToCallee({ usage }: Surveyor, name: string): boolean {
  return usage.has(name, 'compared') && !usage.has(name, 'passed', 'stored', 'keyed');
}
