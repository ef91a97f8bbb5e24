// One source of a bundle as the edit reads a file: its table is the source's own, and its syntax is the bundle's.
import type * as Oxc from 'oxc-parser';
import { destinationOf, memberOf, nameGivenTo, valueOf } from '../functions/holders.js';
import type { Definition, Handler, LoadTime } from '../functions/load-time/reader.js';
import { type ReadFunctions, type RowSyntax, shellObstacleOf } from '../functions/read-functions.js';
import type { Form, Row } from '../functions/table.js';
import type { Position } from '../functions/visitor.js';
import { chainOf, keyName } from '../syntax.js';
import { inlinedRowsOf } from './inlined.js';
import type { ReadBundle } from './read-bundle.js';
import { holds, innermostAmong } from './shapes.js';
import { type BundledFunction, type MappedSource, sourceOffsetOf, startingIn } from './ties.js';
import { type TopLevel, topLevelOf } from './top-level.js';
import { callsAround, type WrittenClass, type WrittenFunction, type WrittenHandler } from './written.js';

export type BundledModule = ReadFunctions & Pick<TopLevel, 'block'>;

export function bundledModuleOf(read: ReadBundle, source: MappedSource): BundledModule {
  const functions = read.functionsOf(source);
  const classes = classesOf(read, source);
  const rows: Row[] = [];
  const rowSyntax: RowSyntax[] = [];
  const add = (row: Row, syntax: RowSyntax): number => (rowSyntax.push(syntax), rows.push(row) - 1);
  for (const fn of functions) {
    const { written } = read.ties.get(fn)!;
    const repeats = isMadeByCalls(read, fn, written);
    const row = written.row && rowOf(written.row, fn, repeats);
    const inline = row && add(row, { fn: fn.syntax, definition: definitionOf(row, written, fn) });
    for (const one of written.handlers) {
      const handler = handlerOf(one, fn, repeats);
      if (handler) add({ ...one.row, inline, repeats: handler.repeats, obstacle: handler.obstacle }, { handler });
    }
  }
  for (const [at, { implicit }] of classes) {
    if (!implicit || !at.node.type.startsWith('Class')) continue;
    // A compiler writes a constructor for the fields.
    const member = (at.node as Oxc.Class).body.body.find(isConstructor);
    const made = member && startingIn(read.functions, [member])[0]?.syntax;
    add(implicit, made ? { fn: made, definition: undefined } : { implicitIn: at.node as Oxc.Class });
  }

  const { block, ...topLevel } = topLevelOf(read, source);
  const namesOf = (list: (readonly [Position, WrittenClass])[]): Map<Oxc.Node, string> =>
    new Map(list.map(([at, { name }]) => [at.node, name]));
  const loadTime: LoadTime = {
    definitions: new Map(),
    handlers: [],
    classes: namesOf([...classes].filter(([, { isOnce }]) => isOnce)),
    ...topLevel,
  };
  const ownClasses = [...classes.keys()].filter((at): at is Position<Oxc.Class> => at.node.type.startsWith('Class'));
  return {
    table: {
      rows: [...rows, ...inlinedRowsOf(read, source)],
      classes: source.written.classes.map(({ name, start, end }) => ({ name, start, end })),
    },
    rowSyntax,
    parsed: read.parsed,
    program: programOf(read, loadTime.statements),
    syntax: { ...read.syntax, classes: ownClasses },
    loadTime,
    classNames: namesOf([...classes]),
    block,
  };
}

function programOf({ parsed }: ReadBundle, statements: readonly Oxc.Node[]): Oxc.Program {
  const [start = 0, end = 0] = [statements[0]?.start, statements.at(-1)?.end];
  return { ...parsed.program, start, end, body: statements as Oxc.Program['body'] };
}

function isConstructor(member: Oxc.Node): boolean {
  return member.type === 'MethodDefinition' && member.kind === 'constructor';
}

/** A minifier moves a function that is used once into the function that uses it. */
function isMadeByCalls(read: ReadBundle, fn: BundledFunction, written: WrittenFunction): boolean {
  const outer = read.tiedAt(fn.start - 1);
  if (!outer || !holds(outer, fn)) return false;
  const host = read.ties.get(outer)!;
  return host.source !== read.ties.get(fn)!.source || !holds(host.written, written);
}

function rowOf(row: Row, fn: BundledFunction, repeats: boolean): Row {
  // A compiler has made a parameter's property an assignment.
  const obstacle = (row.obstacle === 'parameter-property' ? undefined : row.obstacle) ?? shellObstacleOf(fn.syntax);
  return { ...row, form: formOf(row, fn), repeats: row.repeats || repeats, obstacle };
}

function formOf(row: Row, { isAsync, isGenerator }: BundledFunction): Form {
  if (isGenerator) return 'generator';
  if (isAsync) return 'async';
  return row.async ? 'lowered' : row.form === 'generator' ? 'plain' : row.form;
}

/** The variable and the keys of the property that a value is assigned to in the bundle. */
function propertyOf(value: Position): string[] | undefined {
  const destination = destinationOf(value);
  return destination?.type === 'MemberExpression' && !memberOf(value) ? chainOf(destination) : undefined;
}

function definitionOf(row: Row, { defined }: WrittenFunction, { syntax }: BundledFunction): Definition | undefined {
  if (!defined) return undefined;
  const property = defined.hasProperty ? propertyOf(valueOf(syntax)) : undefined;
  return { ...row, path: row.path!, isField: defined.isField, property };
}

/** The code that gives the key under which a value is put. A minifier may have put a constant in the variable's place. */
function keyTextOf(value: Position): string | undefined {
  const [member, destination] = [memberOf(value), destinationOf(value)];
  const place =
    member ?? (destination?.type === 'MemberExpression' ? { ...destination, key: destination.property } : undefined);
  if (!place) return undefined;
  return place.computed && place.key.type === 'Identifier'
    ? place.key.name
    : JSON.stringify(keyName(place.key, place.computed));
}

function handlerOf(written: WrittenHandler, fn: BundledFunction, repeats: boolean): Handler | undefined {
  const { row, depth, isField, hasProperty, isKeyed } = written;
  const calls = callsAround(fn.syntax);
  const [call, inner] = [calls[depth - 1], calls[depth - 2]?.node];
  if (!call || (call.node as Oxc.CallExpression).callee === fn.syntax.node) return undefined;
  const keyVariable = isKeyed ? keyTextOf(valueOf(call)) : undefined;
  const isBound = calls[0]!.node.start === fn.start;
  return {
    ...row,
    path: row.path!,
    repeats: row.repeats || repeats,
    obstacle: row.obstacle ?? (isKeyed && !keyVariable ? 'computed-name' : undefined),
    call: call.node,
    inline: fn.syntax.node,
    innerCall: isBound && depth === 2 ? undefined : inner,
    property: hasProperty ? propertyOf(valueOf(call)) : undefined,
    keyVariable,
    isField,
  };
}

/** A class is known by its methods, or else by where its first word comes from, or by its name. */
function classesOf(read: ReadBundle, source: MappedSource): Map<Position, WrittenClass> {
  const { classes } = source.written;
  const classAt = innermostAmong(classes);
  const found = new Map<Position, WrittenClass>();
  for (const fn of read.functionsOf(source)) {
    const { written } = read.ties.get(fn)!;
    const own = classAt(written.start);
    const member = fn.syntax.parent!;
    if (own && member.node.type === 'MethodDefinition') found.set(member.parent!.parent!, own);
    else if (own && written.row?.joinPoint === 'constructor') found.set(fn.syntax, own);
  }
  const taken = new Set(found.values());
  for (const { at } of classes.length > taken.size ? startingIn(read.classes, source.stretches) : []) {
    const from = sourceOffsetOf(source, at.node.start);
    const name = at.node.id?.name ?? nameGivenTo(valueOf(at));
    const own = source.hasColumns ? classAt(from) : classes.find((one) => one.name === name);
    if (own && !taken.has(own) && !found.has(at) && (!source.hasColumns || from < own.bodyStart)) found.set(at, own);
  }
  return found;
}
