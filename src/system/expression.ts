// The JavaScript expressions of a configuration: the text of `if()`, of a log's `when` and of a cache's `key`.
import vm = require('node:vm');
import { withoutAdvice } from './guard.js';
import { type AnyFunction, apply, isNativePromise, whenSettled } from './intrinsics.js';

const MAX_EXPRESSION_LENGTH = 4096;

/** What an expression can read of any call. */
export const CALL_NAMES: readonly string[] = ['args', 'target', 'signature'];
/** What it can read once the call has ended. */
export const OUTCOME_NAMES: readonly string[] = ['result', 'error', 'duration'];

/** Takes a value for each name. No advice runs on what it calls, and what it throws passes through. */
export type Expression<Value = unknown> = (values: Readonly<Record<string, unknown>>) => Value;

export interface Mistake {
  readonly message: string;
  readonly hint: string;
  /** An offset in the expression. */
  readonly at: number;
}

const FILE_NAME = 'heddle-expression';
/** A template is left in, since it may hold code. */
const STRING = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g;
/** A name that is no property, with the members that follow it, and a `=` if they are assigned to. */
const VARIABLE = /(?<![\w$\x80-\uffff]|(?<!\.\.)\.)([\w$\x80-\uffff]+)(?=((?:\.[\w$]+|\[[^[\]]*\])*\s*=(?![=>]))?)/g;

const { runInThisContext, Script } = vm;
let depth = 0;

/** Whether an expression is on the stack. */
export function isEvaluating(): boolean {
  return depth > 0;
}

function variablesIn(text: string): RegExpExecArray[] {
  return [...text.replace(STRING, (literal) => ' '.repeat(literal.length)).matchAll(VARIABLE)];
}

/** Those of the names that the expression may read. */
export function namesUsedIn(text: string, names: readonly string[]): string[] {
  // A quote in a template or a regular expression would be taken for the start of a string.
  const found = /[`/]/.test(text) ? [...text.matchAll(VARIABLE)] : variablesIn(text);
  return [...new Set(names)].filter((name) => found.some((variable) => variable[1] === name));
}

/** What is wrong with an expression over these names, if anything. It does not run the expression. */
export function mistakeIn(text: string, names: readonly string[]): Mistake | undefined {
  const hint = 'write one JavaScript expression, such as args[0] === 42';
  if (text.trim() === '') return { message: 'the expression is empty', hint, at: 0 };
  if (text.length > MAX_EXPRESSION_LENGTH) {
    const message = `the expression is longer than the limit of ${MAX_EXPRESSION_LENGTH} characters`;
    return { message, hint: 'move it into an aspect', at: 0 };
  }
  // In parentheses alone, `a) || (b` would pass.
  for (const [open, close] of ['()', '[]']) {
    try {
      void new Script(`'use strict';${open}\n${text}\n${close}`, { filename: FILE_NAME });
    } catch (error) {
      const at = offsetOf(error as Error, text);
      const cause = at < text.length ? (error as Error).message : 'it ends too early';
      return { message: `the expression is not valid JavaScript: ${cause}`, hint, at };
    }
  }
  const assigned = variablesIn(text).find(([, name, assignment]) => assignment && names.includes(name!));
  if (!assigned) return undefined;
  const at = assigned.index + assigned[1]!.length + assigned[2]!.length - 1;
  return { message: 'the expression assigns, which would change the call', hint: 'to compare, write ===', at };
}

/** Node begins the stack of a syntax error with its line's number, the line, and carets beneath it. */
function offsetOf({ stack }: Error, text: string): number {
  const [, line = '2', indent = ''] = /^[^\n]*:(\d+)\n[^\n]*\n([ \t]*)/.exec(String(stack)) ?? [];
  const before = text.split('\n').slice(0, Math.max(0, Number(line) - 2));
  return Math.min(text.length, before.reduce((sum, one) => sum + one.length + 1, 0) + indent.length);
}

/** Compiles a text in which `mistakeIn` finds nothing. Its `this` is the value of `target`. */
export function compileExpression(text: string, names: readonly string[]): Expression {
  const source = `'use strict';(function ({ ${namesUsedIn(text, names).join()} }) { return (\n${text}\n); })`;
  const run = runInThisContext(source, { filename: FILE_NAME, lineOffset: -1 }) as AnyFunction;
  return (values) => {
    depth++;
    try {
      return withoutAdvice(() => apply(run, values.target, [values]));
    } finally {
      depth--;
    }
  };
}

/** As `compileExpression`, for a yes or no. A promise throws, since it would always count as yes. */
export function compileCondition(text: string, names: readonly string[]): Expression<boolean> {
  const evaluate = compileExpression(text, names);
  return (values) => {
    const value = evaluate(values);
    if (!isNativePromise(value)) return Boolean(value);
    void whenSettled(value, ignore, ignore);
    throw new TypeError('the condition gave a promise, and a condition cannot wait');
  };
}

function ignore(): void {}
