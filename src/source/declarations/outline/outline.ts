// What a file says of its types, signatures and annotations. Unlike the survey, which finds functions in the text that
// Node runs, this reads the original source or a `.d.ts`, with its comments, and only when a pointcut or advice asks.
import type * as Oxc from 'oxc-parser';
import { isFunction, languageOf, linesOf, type Parsed, parseSource, walk } from '../../parse.js';
import type { Module, Outline, Scope } from './entity.js';
import { evaluate } from './expressions.js';
import { readFunction } from './functions.js';
import { readDocs } from './jsdoc.js';
import { applyDoc } from './jsdoc-meaning.js';
import { readClass } from './members.js';
import { type Reader, register } from './reader.js';
import { run } from './statements.js';
import { readStandaloneDocs } from './typedefs.js';

/** Summarises what a text declares. Throws if it cannot be parsed. */
export function outlineOf(module: Module, file: string, text: string, lineOf = linesOf(text)): Outline {
  const { program, comments } = parse(file, text);
  const scope: Scope = { names: new Map(), parent: undefined, module, file };
  const outline: Outline = { scope, exports: { name: 'default', scope }, named: new Map(), functions: [] };
  const reader: Reader = {
    outline,
    text,
    docs: readDocs(text, comments),
    seen: new Set(),
    arrays: new Map(),
    lineOf,
    evaluate: (node, inner, binding) => evaluate(reader, node, inner, binding),
    run: (statements, inner) => run(reader, statements, inner),
  };
  run(reader, program.body, scope);
  register(reader, 'default', outline.exports);
  readStandaloneDocs(reader);
  if (languageOf(file) !== 'dts') readUnnamed(reader, program);
  return outline;
}

function parse(file: string, text: string): Parsed {
  const language = languageOf(file);
  return parseSource(text, language === 'js' ? 'jsx' : language);
}

/** Adds the functions and classes that no name leads to, such as those made in a loop or by a mixin. */
function readUnnamed(reader: Reader, program: Oxc.Program): void {
  const { scope } = reader.outline;
  walk(program, (node, parent) => {
    const isClass = node.type === 'ClassDeclaration' || node.type === 'ClassExpression';
    if ((!isClass && !isFunction(node)) || reader.seen.has(node)) return;
    const holder = parent && /^(AssignmentExpression|Property|MethodDefinition)$/.test(parent.type) ? parent : node;
    const binding = { entity: { name: '', scope }, doc: reader.docs.at(holder.start), at: holder.start };
    applyDoc(binding.entity, binding.doc, scope);
    if (isClass) readClass(reader, node, scope, binding);
    else if (isFunction(node)) readFunction(reader, node, scope, binding, holder.start);
  });
}
