// What the decorators of an `@Aspect` class would note. The class is read and not run, since it may import the app.
import type * as Oxc from 'oxc-parser';
import type { Note } from '../aspects/decorators.js';
import type { MethodNote } from '../aspects/user/decorated-aspect.js';
import { readSourceMap, soleSource, soleSourceText } from '../source/maps/source-map.js';
import { languageOf, parseSource, walk } from '../source/parse.js';
import { readText } from '../system/intrinsics.js';

const DECORATOR = /^(Pointcut|Around|Before|After|AfterReturning|AfterThrowing)$/;

/** None, unless every pointcut is a constant. */
export function notesIn(file: string): MethodNote[] {
  const built = readText(file) ?? '';
  const map = readSourceMap(file, built);
  const written = soleSourceText(map);
  if (!(written ?? built).includes('@')) return [];
  const notes: MethodNote[] = [];
  const constants = new Map<string, unknown>();
  const { program } = parseSource(written ?? built, languageOf(written === undefined ? file : soleSource(map)!));
  walk(program, (node) => {
    if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init) {
      constants.set(node.id.name, constantOf(node.init, constants));
    }
    if (node.type !== 'MethodDefinition' || node.key.type !== 'Identifier') return;
    const parameters = node.value.params.map((one) => (one.type === 'Identifier' ? one.name : 'destructured'));
    for (const { expression } of node.decorators) {
      const note = noteOf(expression, constants);
      if (note) notes.push({ note, methodName: node.key.name, parameters });
    }
  });
  return notes.every(({ note }) => typeof (note.pointcut ?? note.value) === 'string') ? notes : [];
}

function noteOf(call: Oxc.Expression, constants: ReadonlyMap<string, unknown>): Note | undefined {
  if (call.type !== 'CallExpression' || !call.arguments[0]) return undefined;
  const callee = call.callee.type === 'MemberExpression' ? call.callee.property : call.callee;
  if (callee.type !== 'Identifier' || !DECORATOR.test(callee.name)) return undefined;
  const kind = (callee.name.charAt(0).toLowerCase() + callee.name.slice(1)) as Note['kind'];
  const given = constantOf(call.arguments[0], constants);
  return typeof given === 'string' ? { kind, pointcut: given } : { ...(given as object), kind };
}

function constantOf(node: Oxc.Node | null, constants: ReadonlyMap<string, unknown>): unknown {
  const inner = (other: Oxc.Node | null): unknown => constantOf(other, constants);
  switch (node?.type) {
    case 'Literal':
      return node.value;
    case 'Identifier':
      return constants.get(node.name);
    case 'TemplateLiteral': {
      const parts = node.quasis.flatMap(({ value, tail }, index) => [
        value.cooked,
        tail ? '' : inner(node.expressions[index]!),
      ]);
      return parts.every((part) => typeof part === 'string') ? parts.join('') : undefined;
    }
    case 'ArrayExpression':
      return node.elements.map(inner);
    case 'ObjectExpression':
      return Object.fromEntries(
        node.properties.flatMap((one) =>
          one.type === 'Property' && one.key.type === 'Identifier' ? [[one.key.name, inner(one.value)]] : [],
        ),
      );
    default:
      return undefined;
  }
}
