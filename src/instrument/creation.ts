// Makes a file hand each function to the weaver as it is made, before anybody can hold it, and take a shell in return.
import type * as Oxc from 'oxc-parser';
import { expressionOf, inferredNameOf, isShorthand, memberOf, setsPrototype } from '../source/functions/holders.js';
import { DEFAULT_VARIABLE, type Definition } from '../source/functions/load-time/reader.js';
import type { FunctionSyntax, Position } from '../source/functions/visitor.js';
import { RUNTIME, tagOf } from '../source/marks.js';
import { chainOf, keyName } from '../source/syntax.js';
import { tokenAfter } from './bodies.js';
import { accessTo, type Context, quote } from './context.js';
import { Layer } from './insertions.js';
import type { Site } from './sites.js';

/** One function that is to be handed over. */
export interface Creation {
  readonly fn: FunctionSyntax;
  readonly row: number;
  readonly definition: Definition | undefined;
  readonly mayGetShell: boolean;
  /** Whether the variable or property that it is put in comes along, so that it can be replaced there. */
  readonly keepsSlot: boolean;
  readonly passesThis: boolean;
  /** The variable that tells it from the other functions which are made from the same text. */
  readonly scope: string | undefined;
}

export interface Creations {
  add(creation: Creation): void;
  /** Hands over a class, also if none of its members is. */
  addClass(at: Position<Oxc.Class>): void;
  finish(): void;
}

interface Holder {
  readonly at: Position;
  readonly rows: number[];
  scope: string | undefined;
}

export function createCreations(context: Context): Creations {
  const holders = new Map<Oxc.Node, Holder>();
  /** Of two declarations of one name in a block, only the later is ever made. */
  const declarations = new Map<string, Creation>();

  function holderAt(at: Position): Holder {
    if (!holders.has(at.node)) holders.set(at.node, { at, rows: [], scope: undefined });
    return holders.get(at.node)!;
  }

  /** A method cannot be put in a call. It is found in its class or object, once that is made, by a tag in its text. */
  function addMember({ fn, row, scope }: Creation, member: Position): void {
    const holder = holderAt(member.parent!.node.type === 'ClassBody' ? member.parent!.parent! : member.parent!);
    holder.rows.push(row);
    holder.scope ??= scope;
    context.edit.wrap(fn.node.body!, tagOf(context.id, row), '', Layer.Word);
  }

  return {
    add(creation) {
      const { fn, mayGetShell } = creation;
      if (fn.node.type === 'FunctionDeclaration') {
        return void declarations.set(
          `${blockOf(fn).node.start} ${blockOf(fn).node.type} ${fn.node.id?.name}`,
          creation,
        );
      }
      const expression = expressionOf(fn);
      const member = memberOf(expression);
      if (member?.type === 'MethodDefinition' && member.key.type === 'PrivateIdentifier') {
        return mayGetShell ? addPrivate(context, member, creation.row) : undefined;
      }
      const ownName = mayGetShell ? usedNameOf(fn, context.text) : undefined;
      // Node finds the exports of CommonJS by their text, as `{ value: …` in a call of `defineProperty`.
      const isInLiteral =
        member?.type === 'Property' && !setsPrototype(member) && keyName(member.key, member.computed) !== 'value';
      if (isShorthand(member) || (isInLiteral && ownName === undefined && !creation.passesThis)) {
        addMember(creation, expression.parent!);
      } else addExpression(context, creation, expression, ownName);
    },
    addClass: (at) => void holderAt(at),
    finish() {
      for (const creation of declarations.values()) addDeclaration(context, creation);
      for (const holder of holders.values()) addHolder(context, holder);
    },
  };
}

/** The name by which a function expression may refer to itself. */
function usedNameOf({ node }: FunctionSyntax, text: string): string | undefined {
  const name = node.id?.name;
  return name !== undefined && text.slice(node.id!.end, node.end).includes(name) ? name : undefined;
}

/** An optional call cannot stand after `new`, in front of a template, or in what is assigned to. */
export function parenthesesFor({ node, parent }: Position): [string, string] {
  const outer = parent!.node;
  const isHead = ('callee' in outer && outer.callee === node) || ('tag' in outer && outer.tag === node);
  return isHead || (outer.type === 'MemberExpression' && outer.object === node) ? ['(', ')'] : ['', ''];
}

/** `this`, or the function that gives the variable whose property is assigned. */
export function holderArgument(definition: Definition | undefined, passesThis: boolean, keepsSlot: boolean): string {
  return passesThis ? 'this' : keepsSlot && definition?.property ? `()=>${definition.property[0]}` : 'void 0';
}

function addExpression(context: Context, creation: Creation, expression: Position, ownName: string | undefined): void {
  const { edit, call } = context;
  const { fn, row, definition, scope, passesThis, keepsSlot } = creation;
  const site: Site = { kind: 'function', row, keys: keepsSlot ? definition?.property?.slice(1) : undefined };
  const name = ownName ?? (fn.node.id ? undefined : inferredNameOf(expression));
  // The engine names a function in stack traces after the property that it is assigned to, but not a call's last one.
  const last = name === undefined && !fn.node.id ? ',0&&(()=>0)' : '';
  let [before, after] = parenthesesFor(expression);
  if (ownName !== undefined) {
    // `(walk => walk = …)()` makes the shell what the function's own name means inside it.
    [before, after] = [`${before}(${ownName}=>${ownName}=`, `)()${after}`];
    edit.replace(fn.node.id!, '');
  }
  const rest = `,${scope ?? 'void 0'},${holderArgument(definition, passesThis, keepsSlot)}${last})`;
  edit.enclose(expression.node, `${before}${call(site)},`, rest + after, Layer.Creation);
  // A function takes its name from a property as it would from the variable or field.
  if (name === undefined) return;
  const key = quote(name);
  edit.wrap(fn.node, `{${name === '__proto__' ? `[${key}]` : key}:`, `}[${key}]`, Layer.Creation);
}

function blockOf(declaration: Position): Position {
  const parent = declaration.parent!;
  return /^(Export\w+Declaration|LabeledStatement|SwitchCase)$/.test(parent.node.type) ? blockOf(parent) : parent;
}

function addDeclaration(context: Context, { fn, row, scope, keepsSlot, mayGetShell }: Creation): void {
  const { text, edit, bodies, call } = context;
  const { id, start } = fn.node;
  const variable = id?.name ?? DEFAULT_VARIABLE;
  if (!id) {
    const open = fn.node.typeParameters?.start ?? tokenAfter(text, start, '(');
    edit.wrap({ start: open, end: fn.node.end }, variable, '', Layer.Name);
  }
  const isRewrapped = context.syntax.variableIs(variable, 'rewrapped');
  const handOver = `${call({ kind: 'declaration', row, isAnonymous: !id, isRewrapped })},${variable},${scope ?? 'void 0'}`;
  const statement = `;${mayGetShell ? `${variable}=` : ''}${handOver}${keepsSlot ? `,${accessTo(variable)}` : ''});`;
  const { node: block } = blockOf(fn);
  // Running may begin at any case. `if (a) function f() {}` means the same with braces.
  if (block.type === 'SwitchStatement') {
    for (const { consequent } of block.cases) if (consequent[0]) edit.wrap(consequent[0], statement, '', Layer.Hoisted);
  } else if (block.type === 'IfStatement') edit.wrap(fn.node, `{${statement}`, '}', Layer.Block);
  else edit.wrap(bodies.ofBlock(block as Oxc.BlockStatement), statement, '', Layer.Hoisted);
}

/** A `#private` method cannot be replaced, so it is renamed, and a getter of its name gives its shell. */
function addPrivate({ edit, call }: Context, member: Oxc.MethodDefinition, row: number): void {
  const name = keyName(member.key, false)!;
  const getter = `get ${name}(){return ${call({ kind: 'private', row })},this.${name}${RUNTIME})}`;
  edit.wrap(member, `;${member.static ? 'static ' : ''}${getter}`, '', Layer.Block);
  edit.replace(member.key, name + RUNTIME);
}

function addHolder({ edit, call, classNames, loadTime, table }: Context, { at, rows, scope }: Holder): void {
  const { node } = at;
  const className = classNames.get(node);
  const repeats = className === undefined ? rows.every((row) => table.rows[row]!.repeats) : !loadTime.classes.has(node);
  const start = call({ kind: 'members', rows, className, repeats });
  const end = scope === undefined ? ')' : `,${scope})`;
  if (node.type !== 'ObjectExpression') {
    const { body } = node as Oxc.Class;
    return edit.wrap({ start: body.start + 1, end: body.end - 1 }, `static{${start},this${end}}`, '', Layer.Scope);
  }
  const whole = exportingOf(at);
  const [open, close] = parenthesesFor(whole);
  edit.enclose(whole.node, `${open}${start},`, end + close, Layer.Creation);
}

/** Node finds the exports of CommonJS by the text `module.exports = {`, so that stays in one piece. */
export function exportingOf(value: Position): Position {
  const outer = value.parent!.node;
  const isExported = outer.type === 'AssignmentExpression' && chainOf(outer.left)?.join('.') === 'module.exports';
  return isExported && outer.operator === '=' ? value.parent! : value;
}
