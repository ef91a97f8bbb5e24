// The language's and compilers' own ways to put a function somewhere.
import type * as Oxc from 'oxc-parser';
import { DEFINES_FIELD, isCompilerHelper, RUNS_ASYNC_BODY } from '../../compiler-names.js';
import { calleeName, chainOf, functionIn, propertiesOf, textOf } from '../../syntax.js';
import { accessorName, type Path } from '../table.js';
import { privateNameOf } from './lowered-privates.js';
import { define, partOf, pathOf, type Reader, type Target } from './reader.js';

/** Reads a call's arguments. `target` is where its result goes. */
type ArgumentReader = (reader: Reader, given: readonly Oxc.Node[], target: Target) => void;

/** These return an argument as it is. */
const PASSING = /^(Object\.(freeze|seal|preventExtensions)|__runInitializers)$/;

const READERS: readonly (readonly [callee: RegExp, read: ArgumentReader])[] = [
  [/^(Object\.assign|__assign|__spreadValues|__spreadProps|_extends|_objectSpread)$/, readMerge],
  [/^(Object|Reflect)\.defineProperty$/, readDefinedProperty],
  [/^Object\.defineProperties$/, readDefinedProperties],
  [/^Object\.create$/, (reader, [, descriptors], { path }) => readDescriptors(reader, descriptors, { path })],
  [DEFINES_FIELD, readStaticField],
  [/^__privateAdd$/, readPrivateStaticField],
  [RUNS_ASYNC_BODY, readLoweredAsync],
  [/^_create_?[cC]lass$/, readLoweredClass],
];

/** False if the call is none of these, and is still to be read. */
export function readKnownCall(reader: Reader, node: Oxc.CallExpression, target: Target): boolean {
  const name = calleeName(node) ?? '';
  if (PASSING.test(name)) {
    for (const argument of node.arguments.slice(-1)) reader.readValue(argument, partOf(target));
    return true;
  }
  const [, read] = (!target.isField && READERS.find(([callee]) => callee.test(name))) || [];
  read?.(reader, node.arguments, target);
  return read !== undefined || name === 'require' || isCompilerHelper(name);
}

/** The object that a call fills: a named one, a global one, or a new one that goes where the result does. */
function holderOf(reader: Reader, node: Oxc.Node | undefined, { path }: Target): Target {
  const declared = pathOf(reader, node);
  const undeclared = node && chainOf(node);
  if (declared || !undeclared) return { path: declared ?? path };
  return { path: undeclared, obstacle: undeclared.join() === 'module' ? undefined : 'global' };
}

function memberOf({ path = [], obstacle }: Target, key: string | undefined): Target {
  return { path: key === undefined ? undefined : [...path, key], obstacle };
}

function readMerge(reader: Reader, given: readonly Oxc.Node[], target: Target): void {
  const holder = holderOf(reader, given[0], target);
  for (const argument of given) reader.readValue(argument, holder);
}

function readDefinedProperty(reader: Reader, [object, key, descriptor]: readonly Oxc.Node[], target: Target): void {
  if (object) reader.readValue(object, { path: target.path });
  readDescriptor(reader, descriptor, memberOf(holderOf(reader, object, target), textOf(key)));
}

function readDefinedProperties(reader: Reader, [object, descriptors]: readonly Oxc.Node[], target: Target): void {
  if (object) reader.readValue(object, { path: target.path });
  readDescriptors(reader, descriptors, holderOf(reader, object, target));
}

function readDescriptors(reader: Reader, descriptors: Oxc.Node | undefined, holder: Target): void {
  for (const [key, { value }] of propertiesOf(descriptors)) readDescriptor(reader, value, memberOf(holder, key));
}

function readDescriptor(reader: Reader, descriptor: Oxc.Node | null | undefined, { path, obstacle }: Target): void {
  for (const [key, { kind, method, value }] of path ? propertiesOf(descriptor) : []) {
    const fn = kind === 'init' ? functionIn(value) : undefined;
    if (key === 'value' && kind === 'init') {
      if (method) define(reader, fn!, path!, { obstacle });
      else reader.readValue(value, { path, obstacle });
    } else if (fn && (key === 'get' || key === 'set')) {
      define(reader, fn, path!.with(-1, accessorName(key, path!.at(-1)!)), { obstacle }, 'accessor');
    }
  }
}

function readStaticField(reader: Reader, [owner, key, value]: readonly Oxc.Node[], target: Target): void {
  if (owner) reader.readValue(owner, { path: target.path });
  if (value) reader.readValue(value, memberOf(holderOf(reader, owner, target), textOf(key)));
}

function readPrivateStaticField(reader: Reader, [owner, variable, value]: readonly Oxc.Node[]): void {
  const path = pathOf(reader, owner);
  if (path && value) reader.readValue(value, memberOf({ path }, privateNameOf(variable, path.at(-1))));
}

/** The body of an `async` function that is called at once. */
function readLoweredAsync(reader: Reader, given: readonly Oxc.Node[]): void {
  const body = given.map(functionIn).at(-1)?.body;
  const { isInAsync } = reader;
  reader.isInAsync = true;
  if (body?.type === 'BlockStatement') reader.readScope(body.body, { prefix: [], result: {} });
  reader.isInAsync = isInAsync;
}

/** Babel's and SWC's `_createClass(Cart, [{ key: "add", value: function () {} }], statics)`. */
function readLoweredClass(reader: Reader, [constructor, methods, statics]: readonly Oxc.Node[], target: Target): void {
  if (constructor) reader.readValue(constructor, { path: target.path });
  const readMembers = (members: Oxc.Node | undefined, path: Path): void => {
    for (const descriptor of members?.type === 'ArrayExpression' ? members.elements : []) {
      readDescriptor(reader, descriptor, memberOf({ path }, textOf(propertiesOf(descriptor).get('key')?.value)));
    }
  };
  const path = pathOf(reader, constructor) ?? target.path ?? [];
  readMembers(methods, [...path, 'prototype']);
  readMembers(statics, path);
}
