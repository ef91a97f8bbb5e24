// What a file says of its types, signatures and annotations. The table of functions reads the text that Node runs. This
// reads the original source or a `.d.ts`, with its comments, and only when a pointcut or advice asks.
import { keptTreeOf } from '../../loading-trees.js';
import { languageOf, type Parsed, parseSource } from '../../parse.js';
import type { Module, Outline, Scope } from './entity.js';
import { evaluate } from './expressions.js';
import { readDocs } from './jsdoc.js';
import { writtenParametersIn } from './lowered-parameters.js';
import { type Reader, register } from './reader.js';
import { run } from './statements.js';
import { readStandaloneDocs } from './typedefs.js';
import { readUnbound } from './unbound.js';

/** Summarises what a text declares. Throws if it cannot be parsed. */
export function outlineOf(module: Module, file: string, text: string): Outline {
  const { program, comments } = parse(file, text);
  const scope: Scope = { names: new Map(), parent: undefined, module, file };
  const outline: Outline = {
    scope,
    exports: { name: 'default', scope },
    named: new Map(),
    unbound: new Set(),
    functions: [],
  };
  const reader: Reader = {
    outline,
    text,
    docs: readDocs(text, comments),
    seen: new Set(),
    arrays: new Map(),
    parametersOf: writtenParametersIn(program),
    evaluate: (node, inner, binding) => evaluate(reader, node, inner, binding),
    run: (statements, inner) => run(reader, statements, inner),
  };
  run(reader, program.body, scope);
  register(reader, 'default', outline.exports);
  readStandaloneDocs(reader);
  if (languageOf(file) !== 'dts') readUnbound(reader, program);
  outline.functions.sort((a, b) => a.start - b.start);
  return outline;
}

function parse(file: string, text: string): Parsed {
  const language = languageOf(file);
  return keptTreeOf(text) ?? parseSource(text, language === 'js' ? 'jsx' : language);
}
