// A class in a function has no site: it is woven only if a value that the file hands over leads to it.
import type * as Oxc from 'oxc-parser';
import { functionIn, keyName } from '../syntax.js';
import { classNameOf, pathOfMember } from './classes.js';
import type { Definition } from './survey.js';
import { addClass, define, type Surveyor } from './surveyor.js';

/** Reads the classes that the top level has not led to. */
export function readNestedClasses(surveyor: Surveyor): void {
  const { definitions, classes, usage } = surveyor;
  const read = new Set(classes.map(({ start }) => start));
  const nested = usage.classes.filter((node) => !read.has(node.start) && !node.declare);
  if (nested.length === 0) return;
  // One sweep through the text finds the definition around each class. Both lists are stacks.
  const ahead = definitions.toSorted((a, b) => a.start - b.start).reverse();
  const around: Definition[] = [];
  for (const node of nested) {
    while (ahead.length > 0 && ahead.at(-1)!.start < node.start) around.push(ahead.pop()!);
    while (around.length > 0 && around.at(-1)!.end < node.end) around.pop();
    const count = definitions.length;
    readNestedClass(surveyor, node, around.at(-1));
    for (const member of definitions.slice(count).reverse()) ahead.push(member);
  }
}

function readNestedClass(surveyor: Surveyor, node: Oxc.Class, maker: Definition | undefined): void {
  const variable = /([\w$]+)\s*=\s*$/.exec(surveyor.text.slice(Math.max(0, node.start - 100), node.start))?.[1];
  // A mixin's class goes by the mixin's name.
  const name = classNameOf(surveyor, node, variable ?? (node.id ? undefined : maker?.name) ?? 'default');
  addClass(surveyor, name, node);
  for (const member of node.body.body) {
    const isMethod = member.type === 'MethodDefinition' && member.kind === 'method';
    if (!isMethod && member.type !== 'PropertyDefinition') continue;
    const key = keyName(member.key, member.computed);
    const fn = member.value && functionIn(member.value);
    if (key === undefined || !fn?.body) continue;
    const start = isMethod ? member.start : undefined;
    define(surveyor, fn, pathOfMember(member, name, key), { start, obstacle: 'nested-class' });
  }
}
