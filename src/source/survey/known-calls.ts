// The language's and compilers' own ways to put a function somewhere.
import type * as Oxc from 'oxc-parser';
import { DEFINES_FIELD, isCompilerHelper, RUNS_ASYNC_BODY } from '../compiler-names.js';
import { calleeName, chainOf, functionIn, propertiesOf, textOf } from '../syntax.js';
import { privateNameOf } from './lowered-privates.js';
import type { Path } from './survey.js';
import { define, enclose, partOf, pathOf, type Surveyor, type Target } from './surveyor.js';

/** Reads a call's arguments. `target` is where its result goes. */
type ArgumentReader = (surveyor: Surveyor, given: readonly Oxc.Node[], target: Target) => void;

/** These return an argument as it is. */
const PASSING = /^(Object\.(freeze|seal|preventExtensions)|__runInitializers)$/;

const READERS: readonly (readonly [callee: RegExp, read: ArgumentReader])[] = [
  [/^(Object\.assign|__assign|__spreadValues|__spreadProps|_extends|_objectSpread)$/, readMerge],
  [/^(Object|Reflect)\.defineProperty$/, readDefinedProperty],
  [/^Object\.defineProperties$/, readDefinedProperties],
  [/^Object\.create$/, (surveyor, [, descriptors], { path }) => readDescriptors(surveyor, descriptors, { path })],
  [DEFINES_FIELD, readStaticField],
  [/^__privateAdd$/, readPrivateStaticField],
  [RUNS_ASYNC_BODY, readLoweredAsync],
  [/^_create_?[cC]lass$/, readLoweredClass],
];

/** False if the call is none of these, and is still to be read. */
export function readKnownCall(surveyor: Surveyor, node: Oxc.CallExpression, target: Target): boolean {
  const name = calleeName(node) ?? '';
  if (PASSING.test(name)) {
    for (const argument of node.arguments.slice(-1)) surveyor.readValue(argument, partOf(target));
    return true;
  }
  const [, read] = (!target.instanceOf && READERS.find(([callee]) => callee.test(name))) || [];
  read?.(surveyor, node.arguments, target);
  return read !== undefined || name === 'require' || isCompilerHelper(name);
}

/** The object that a call fills: a named one, a global one, or a new one that goes where the result does. */
function holderOf(surveyor: Surveyor, node: Oxc.Node | undefined, { path }: Target): Target {
  const declared = pathOf(surveyor, node);
  const undeclared = node && chainOf(node);
  return declared || !undeclared ? { path: declared ?? path } : { path: undeclared, obstacle: 'global' };
}

function memberOf({ path = [], obstacle }: Target, key: string | undefined): Target {
  return { path: key === undefined ? undefined : [...path, key], obstacle };
}

function readMerge(surveyor: Surveyor, given: readonly Oxc.Node[], target: Target): void {
  const holder = holderOf(surveyor, given[0], target);
  for (const argument of given) surveyor.readValue(argument, holder);
}

function readDefinedProperty(surveyor: Surveyor, [object, key, descriptor]: readonly Oxc.Node[], target: Target): void {
  if (object) surveyor.readValue(object, { path: target.path });
  readDescriptor(surveyor, descriptor, memberOf(holderOf(surveyor, object, target), textOf(key)));
}

function readDefinedProperties(surveyor: Surveyor, [object, descriptors]: readonly Oxc.Node[], target: Target): void {
  if (object) surveyor.readValue(object, { path: target.path });
  readDescriptors(surveyor, descriptors, holderOf(surveyor, object, target));
}

function readDescriptors(surveyor: Surveyor, descriptors: Oxc.Node | undefined, holder: Target): void {
  for (const [key, { value }] of propertiesOf(descriptors)) readDescriptor(surveyor, value, memberOf(holder, key));
}

function readDescriptor(surveyor: Surveyor, descriptor: Oxc.Node | null | undefined, { path, obstacle }: Target): void {
  const property = propertiesOf(descriptor).get('value');
  if (!property || !path || property.kind !== 'init') return;
  if (!property.method) return surveyor.readValue(property.value, { path, inferredName: 'value', obstacle });
  // A method cannot be enclosed, so the weaver finds it in the descriptor.
  enclose(surveyor, descriptor!, path, {});
  define(surveyor, functionIn(property.value)!, path, { start: property.start, obstacle });
}

function readStaticField(surveyor: Surveyor, [owner, key, value]: readonly Oxc.Node[], target: Target): void {
  if (owner) surveyor.readValue(owner, { path: target.path });
  if (value) surveyor.readValue(value, memberOf(holderOf(surveyor, owner, target), textOf(key)));
}

function readPrivateStaticField(surveyor: Surveyor, [owner, variable, value]: readonly Oxc.Node[]): void {
  const path = pathOf(surveyor, owner);
  if (path && value) surveyor.readValue(value, memberOf({ path }, privateNameOf(variable, path.at(-1))));
}

/** The body of an `async` function that is called at once. */
function readLoweredAsync(surveyor: Surveyor, given: readonly Oxc.Node[]): void {
  const body = given.map(functionIn).at(-1)?.body;
  if (body?.type === 'BlockStatement') surveyor.readScope(body.body, { prefix: [], result: {} });
}

/** Babel's and SWC's `_createClass(Cart, [{ key: "add", value: function () {} }], statics)`. */
function readLoweredClass(
  surveyor: Surveyor,
  [constructor, methods, statics]: readonly Oxc.Node[],
  target: Target,
): void {
  if (constructor) surveyor.readValue(constructor, { path: target.path });
  const readMembers = (members: Oxc.Node | undefined, path: Path): void => {
    for (const descriptor of members?.type === 'ArrayExpression' ? members.elements : []) {
      readDescriptor(surveyor, descriptor, memberOf({ path }, textOf(propertiesOf(descriptor).get('key')?.value)));
    }
  };
  const path = pathOf(surveyor, constructor) ?? target.path ?? [];
  readMembers(methods, [...path, 'prototype']);
  readMembers(statics, path);
}
