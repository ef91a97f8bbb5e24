import { printPointcut } from './print.js';
import type { Scanner, Token } from './scanner.js';
import { hasWildcard, mapNames, type Requirement, type TypeName, type TypePattern } from './syntax.js';

/** Parses `a || b && c`, for pointcuts and for type patterns alike. */
export function parseJunctions<Node extends { kind: string }>(
  take: (symbol: string, word: string) => boolean,
  parseOperand: () => Node,
): Node {
  const parseAll = (kind: 'and' | 'or', symbol: string, parse: () => Node): Node => {
    const operands = [parse()];
    while (take(symbol, kind)) operands.push(parse());
    return operands.length === 1 ? operands[0]! : ({ kind, operands } as unknown as Node);
  };
  return parseAll('or', '||', () => parseAll('and', '&&', parseOperand));
}

export function parseTypePattern(scanner: Scanner): TypePattern {
  return parseJunctions(
    (symbol, word) => scanner.takeOperator(symbol, word),
    () => parseAnnotatedType(scanner, parseAnnotations(scanner)),
  );
}

export function parseAnnotatedType(scanner: Scanner, annotations: readonly Requirement[]): TypePattern {
  if (annotations.length === 0) return parseSingleType(scanner);
  if (scanner.sees(')')) scanner.unexpected('a type after the annotation', scanner.tryInserting(' *'));
  return { kind: 'annotated', annotations, type: parseSingleType(scanner) };
}

/** A name, a negation or a group: a pattern that needs no parentheses to stand beside an operator. */
export function parseSingleType(scanner: Scanner): TypePattern {
  if (scanner.takeOperator('!', 'not')) {
    return { kind: 'not', operand: scanner.nested(() => parseAnnotatedType(scanner, parseAnnotations(scanner))) };
  }
  if (!scanner.take('(')) return parseTypeName(scanner);
  const inner = scanner.nested(() => parseTypePattern(scanner));
  if (scanner.sees('=')) scanner.fail('the values of an annotation cannot be tested', 'name the annotation alone');
  scanner.expect(')', 'to close the type pattern');
  return scanner.take('+') ? mapNames(inner, (name) => ({ ...name, subtypes: true })) : inner;
}

export function parseAnnotations(scanner: Scanner): Requirement[] {
  const annotations: Requirement[] = [];
  while (scanner.sees('@') || (scanner.seesOperator('!', 'not') && scanner.sees('@', 1))) {
    const negated = scanner.takeOperator('!', 'not');
    scanner.next();
    annotations.push({ negated, type: scanner.sees('(') ? parseSingleType(scanner) : parseAnnotationName(scanner) });
  }
  return annotations;
}

/** In place of an argument's type, a value such as `42` would be read as a name, and never match. */
export function refuseValue(scanner: Scanner, index: number): void {
  const { kind, text, at, end } = scanner.peek();
  const isAlone = scanner.sees(',', 1) || scanner.sees(')', 1);
  if (!isAlone || (kind !== 'string' && !isLiteral(text))) return;
  const value = scanner.text.slice(at, end);
  const test = `args[${index}] === ${value}`;
  const condition = printPointcut({ kind: 'if', expression: test, at });
  const hint = `write * here and add && ${condition}, or test it in the advice: if (joinPoint.${test})`;
  scanner.fail(`${value} is a value, and only a type can stand here`, hint);
}

export function isLiteral(word: string): boolean {
  return /^(?:true|false|null|undefined|NaN|\d+n)$/.test(word) || !Number.isNaN(Number(word.replace(/(?<=\d)_/g, '')));
}

export function parseAnnotationName(scanner: Scanner): TypeName {
  if (scanner.peek().kind !== 'word') scanner.unexpected("an annotation's name");
  const { text, at } = scanner.next();
  if (hasWildcard(text)) {
    const hint = `to match a pattern, write execution(@(${text}) * *(..)) or within(@(${text}) *)`;
    scanner.fail("an annotation's name cannot hold a wildcard here", hint, at);
  }
  checkDottedName(scanner, text, at);
  return { kind: 'name', name: text, subtypes: false, dimensions: 0, at };
}

function parseTypeName(scanner: Scanner): TypePattern {
  if (scanner.peek().kind !== 'word') scanner.unexpected('a type pattern');
  const { text, at } = takeWordBeforeRestMark(scanner);
  checkDottedName(scanner, text, at);
  if (scanner.sees('<')) return parseTypeArgument(scanner, text, at);
  const subtypes = scanner.take('+');
  let dimensions = 0;
  for (; scanner.take('['); dimensions++) scanner.expect(']', 'to close the array type');
  return { kind: 'name', name: text, subtypes, dimensions, at };
}

/** `String...` scans as one word; the dots stay behind for the parameter's parser. */
function takeWordBeforeRestMark(scanner: Scanner): Token {
  const { text } = scanner.peek();
  if (text.length > 3 && text.endsWith('...')) scanner.splitWord(3);
  return scanner.next();
}

function parseTypeArgument(scanner: Scanner, name: string, at: number): TypePattern {
  if (name !== 'Promise') scanner.fail('type arguments are erased', `write ${name} alone, or T[] for an array`);
  scanner.next();
  const resolved = scanner.nested(() => parseTypePattern(scanner));
  scanner.expect('>', 'to close the type argument');
  return { kind: 'and', operands: [{ kind: 'name', name, subtypes: false, dimensions: 0, at }, resolved] };
}

export function checkDottedName(scanner: Scanner, name: string, at: number): void {
  const refuse = (index: number, message: string, hint: string): void => {
    if (index >= 0) scanner.fail(message, hint, at + index);
  };
  refuse(name.indexOf('...'), 'a name cannot hold three dots', 'write .. for any packages; T... is a rest parameter');
  refuse(name.indexOf('#'), '"#" can only begin the name of a method', 'write Type.method, or Type.#method');
  if (name.startsWith('.')) refuse(0, 'a name cannot start with a dot', scanner.tryInserting('*', at));
  if (!name.endsWith('.')) return;
  const isParted = /^\s+[^\s)]/.test(scanner.text.slice(at + name.length));
  const hint = isParted ? 'no space may part a dotted name' : scanner.tryInserting('*', at + name.length);
  refuse(name.length - 1, 'a name cannot end with a dot', hint);
}
