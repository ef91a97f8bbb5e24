import type * as Oxc from 'oxc-parser';
import type { CompilerMarks } from '../compiler-marks.js';
import type { Syntax } from '../visitor.js';
import type { LoadTime, Reader } from './reader.js';
import { readScope } from './scopes.js';
import { readValue } from './values.js';

/** Finds what a file defines while it loads. */
export function readLoadTime(text: string, program: Oxc.Program, syntax: Syntax, marks: CompilerMarks): LoadTime {
  const functions = new Map(syntax.functions.map((fn) => [fn.node, fn]));
  const reader: Reader = {
    definitions: new Map(),
    handlers: [],
    classes: new Map(),
    values: [],
    fills: [],
    statements: [],
    text,
    syntax,
    marks,
    classNames: new Set(),
    handlerNames: new Map(),
    lastClass: undefined,
    variables: new Map([['this', []]]),
    isInLoop: false,
    isInAsync: false,
    syntaxOf: (fn) => functions.get(fn),
    readValue: (node, target) => readValue(reader, node, target),
    readScope: (statements, scope) => readScope(reader, statements, scope),
  };
  readScope(reader, program.body, { prefix: [], result: {} });
  return reader;
}
