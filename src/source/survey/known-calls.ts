// The language's and compilers' own ways to put a function somewhere.
import type * as Oxc from 'oxc-parser';
import { isCompilerHelper } from './compiler-names.js';
import { privateNameOf } from './lowered-privates.js';
import { calleeName, functionIn, keyName, textOf } from './nodes.js';
import type { Path } from './survey.js';
import { define, enclose, partOf, pathOf, type Surveyor, type Target } from './surveyor.js';

type Property = Exclude<Oxc.ObjectPropertyKind, Oxc.SpreadElement>;

/** Tells whether the call was one of them. */
export function readKnownCall(surveyor: Surveyor, node: Oxc.CallExpression, target: Target): boolean {
  const name = calleeName(node);
  const [first, second, third] = node.arguments;
  const read = (value: Oxc.Node | undefined, to: Target): true => (value && surveyor.readValue(value, to), true);
  switch (name) {
    case 'Object.freeze':
    case 'Object.seal':
    case 'Object.preventExtensions':
      return read(first, partOf(target));
    case '__runInitializers':
      return read(node.arguments.at(-1), partOf(target));
    default:
      if (target.instanceOf) return isCompilerHelper(name);
  }
  const holder = pathOf(surveyor, first);
  const at = (key: string | undefined, path = holder): Path | undefined =>
    path && key !== undefined ? [...path, key] : undefined;
  switch (name) {
    case 'Object.assign':
    case '__assign':
    case '__spreadValues':
    case '__spreadProps':
    case '_extends':
    case '_objectSpread':
      return node.arguments.every((argument) => read(argument, { path: holder ?? target.path }));
    case 'Object.defineProperty':
    case 'Reflect.defineProperty':
      readDescriptor(surveyor, third, at(textOf(second)));
      return read(first, { path: target.path });
    case 'Object.defineProperties':
    case 'Object.create': {
      const path = name === 'Object.create' ? target.path : (holder ?? target.path);
      for (const [key, { value }] of propertiesOf(second)) readDescriptor(surveyor, value, at(key, path ?? []));
      return read(first, { path: target.path });
    }
    case '__publicField':
    case '_defineProperty':
    case '_define_property':
      return read(third, { path: at(textOf(second)) });
    case '__awaiter':
    case '__async': {
      // The body of an `async` function that is called at once.
      const body = functionIn(node.arguments.at(-1) ?? node)?.body;
      if (body?.type === 'BlockStatement') surveyor.readScope(body.body, { prefix: [], result: {} });
      return true;
    }
    case '__privateAdd':
      return read(third, { path: at(privateNameOf(second, holder?.at(-1))) });
    case '_createClass':
    case '_create_class':
      if (first && functionIn(first)) read(first, { path: target.path });
      readListedMembers(surveyor, second, at('prototype', holder ?? target.path));
      readListedMembers(surveyor, third, holder ?? target.path);
      return true;
    default:
      return name === 'require' || isCompilerHelper(name);
  }
}

function propertiesOf(node: Oxc.Node | null | undefined): Map<string | undefined, Property> {
  const properties = node?.type === 'ObjectExpression' ? node.properties : [];
  const plain = properties.filter((one) => one.type === 'Property');
  return new Map(plain.map((one) => [keyName(one.key, one.computed), one]));
}

function readDescriptor(surveyor: Surveyor, descriptor: Oxc.Node | null | undefined, path: Path | undefined): void {
  const property = propertiesOf(descriptor).get('value');
  if (!property || !path || property.kind !== 'init') return;
  if (!property.method) return surveyor.readValue(property.value, { path, inferredName: 'value' });
  // A method cannot be enclosed, so the walk finds it in the descriptor.
  enclose(surveyor, descriptor!, path, {});
  define(surveyor, functionIn(property.value)!, path, { start: property.start });
}

/** Babel's `[{ key: "name", value: function () {} }]`. */
function readListedMembers(surveyor: Surveyor, members: Oxc.Node | undefined, holder: Path | undefined): void {
  for (const descriptor of members?.type === 'ArrayExpression' && holder ? members.elements : []) {
    const key = textOf(propertiesOf(descriptor).get('key')?.value);
    if (key !== undefined) readDescriptor(surveyor, descriptor, [...holder!, key]);
  }
}
