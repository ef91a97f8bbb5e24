import { closest } from '../system/suggestion.js';
import { parseMethodPattern } from './parse-method.js';
import { parseAnnotationName, parseJunctions, parseTypePattern, refuseValue } from './parse-type.js';
import { Scanner } from './scanner.js';
import {
  ELLIPSIS,
  type Ellipsis,
  hasWildcard,
  isAnyType,
  type Pointcut,
  type TypeName,
  type TypePattern,
} from './syntax.js';

export const DESIGNATORS = [
  'execution',
  'within',
  'this',
  'target',
  'args',
  '@annotation',
  '@within',
  '@this',
  '@target',
  '@args',
  'cflow',
  'cflowbelow',
  'bean',
  'file',
  'regex',
  'if',
] as const;

type Designator = (typeof DESIGNATORS)[number];

const CONSTRUCTION = 'select the constructor, as in execution(Cart.new(..))';

function accessorAdvice(kind: 'get' | 'set'): string {
  return `fields are not join points, but a ${kind}ter is: write execution(* Cart.${kind}$total(..)), with "joinPoints": ["accessor"]`;
}

/** AspectJ's other designators, each with what to write instead. */
const UNSUPPORTED = new Map([
  ['call', 'write execution() with the same pattern'],
  ['get', accessorAdvice('get')],
  ['set', accessorAdvice('set')],
  ['handler', 'use afterThrowing advice on execution(), with "throwing" in the entry'],
  ['new', CONSTRUCTION],
  ['initialization', CONSTRUCTION],
  ['preinitialization', CONSTRUCTION],
  ['staticinitialization', "use the aspect's start(), or select a static method with execution()"],
  ['withincode', 'write cflowbelow(execution(...)) with the same pattern'],
  ['@withincode', 'write cflowbelow(@annotation(...))'],
  ['adviceexecution', 'leave it out: aspect modules are never woven'],
]);

export function isReservedName(name: string): boolean {
  return isDesignator(name) || UNSUPPORTED.has(name) || ['and', 'or', 'not'].includes(name);
}

/** Throws a `PointcutError` for anything that is not a pointcut. */
export function parsePointcut(text: string): Pointcut {
  const scanner = new Scanner(text);
  if (scanner.peek().kind === 'end') scanner.fail('the pointcut is empty', 'try: execution(* *(..))');
  const pointcut = parseExpression(scanner);
  if (scanner.sees(')')) scanner.fail('this ")" closes nothing', scanner.tryInserting('', scanner.peek().at, 1));
  if (scanner.peek().kind !== 'end') refuseMissingOperator(scanner);
  return pointcut;
}

/** Parses an entry's `returning` or `throwing`. */
export function parseTypeFilter(text: string): TypePattern {
  const scanner = new Scanner(text);
  const pattern = parseTypePattern(scanner);
  if (scanner.peek().kind !== 'end') scanner.unexpected('the end of the type pattern');
  return pattern;
}

function parseExpression(scanner: Scanner): Pointcut {
  return parseJunctions(
    (symbol, word) => scanner.take(symbol) || scanner.take(word),
    () => parseOperand(scanner),
  );
}

function refuseMissingOperator(scanner: Scanner): never {
  const { kind, text } = scanner.peek();
  if (/^(and|or)$/i.test(text)) scanner.fail('operators are lower case', `write "${text.toLowerCase()}"`);
  const startsOperand = kind === 'word' || ['!', '(', '@'].includes(text);
  return scanner.unexpected('&& or || between two pointcuts', startsOperand ? scanner.tryInserting('&& ') : undefined);
}

function parseOperand(scanner: Scanner): Pointcut {
  if (scanner.take('!') || scanner.take('not')) {
    return { kind: 'not', operand: scanner.nested(() => parseOperand(scanner)) };
  }
  if (scanner.take('(')) {
    const inner = scanner.nested(() => parseExpression(scanner));
    if (scanner.peek().kind !== 'end' && !scanner.sees(')')) refuseMissingOperator(scanner);
    scanner.expect(')', 'to close the group');
    return inner;
  }
  const { at } = scanner.peek();
  const prefix = scanner.take('@') ? '@' : '';
  if (scanner.peek().kind !== 'word') scanner.unexpected('a pointcut such as execution(...)');
  const name = prefix + scanner.next().text;
  const instead = UNSUPPORTED.get(name);
  if (instead) scanner.fail(`the ${name}() designator is unsupported`, instead, at);
  if (!isDesignator(name)) return parseReference(scanner, name, at);
  if (!scanner.take('(')) scanner.unexpected(`"(" after ${name}`);
  if (name === 'args' || name === '@args') return { kind: name, values: parseValues(scanner, name) };
  const pointcut = parseBody(scanner, name);
  if (scanner.sees(',')) scanner.fail(`${name}() takes a single pattern`, `join several with ${name}(A) || ${name}(B)`);
  scanner.expect(')', `to close ${name}(`);
  return pointcut;
}

function isDesignator(name: string): name is Designator {
  return (DESIGNATORS as readonly string[]).includes(name);
}

function parseBody(scanner: Scanner, kind: Exclude<Designator, 'args' | '@args'>): Pointcut {
  switch (kind) {
    case 'execution':
      return { kind, method: parseMethodPattern(scanner) };
    case 'within':
      return { kind, type: parseTypePattern(scanner) };
    case 'this':
    case 'target':
      return { kind, value: parseValue(scanner, kind) };
    case '@annotation':
    case '@within':
    case '@this':
    case '@target':
      return { kind, annotation: parseSoleAnnotation(scanner, kind) };
    case 'cflow':
    case 'cflowbelow':
      return { kind, inner: scanner.nested(() => parseExpression(scanner)) };
    case 'bean':
      if (scanner.peek().kind !== 'word')
        scanner.unexpected("a bean's name", 'try: bean(userService) or bean(*Service)');
      return { kind, name: scanner.next().text };
    case 'file':
    case 'regex': {
      const example = kind === 'file' ? 'file("src/**/*.js")' : 'regex(".*Service[.]find.*")';
      if (scanner.peek().kind !== 'string') scanner.unexpected('a pattern in quotes', `try: ${example}`);
      const { text, at } = scanner.next();
      return { kind, pattern: text, at };
    }
    case 'if': {
      if (scanner.peek().kind !== 'string') scanner.unexpected('an expression in quotes', "try: if('args[0] === 42')");
      const { text, at } = scanner.next();
      if (scanner.peek().kind !== 'end' && !scanner.sees(')')) {
        scanner.unexpected('")" after the expression', 'inside the expression, use the other kind of quote');
      }
      return { kind, expression: text, at };
    }
  }
}

function parseSoleAnnotation(scanner: Scanner, kind: string): TypeName {
  if (scanner.sees('@')) {
    scanner.fail(`${kind}() takes the name without "@"`, scanner.tryInserting('', scanner.peek().at, 1));
  }
  const annotation = parseAnnotationName(scanner);
  if (scanner.sees('||') || scanner.sees('&&')) {
    scanner.fail(`${kind}() takes a single annotation`, `write ${kind}(A) ${scanner.peek().text} ${kind}(B)`);
  }
  return annotation;
}

function parseValue(scanner: Scanner, kind: string): TypeName {
  const { at } = scanner.peek();
  const pattern = parseTypePattern(scanner);
  if (pattern.kind === 'name' && (isAnyType(pattern) || !hasWildcard(pattern.name))) return pattern;
  const hint = `name one type, whose subtypes match too, and join several ${kind}() with operators; patterns work in within() and execution()`;
  return scanner.fail(`${kind}() takes a type's name or a lone *, not a pattern`, hint, at);
}

function parseValues(scanner: Scanner, kind: 'args' | '@args'): (TypeName | Ellipsis)[] {
  let hasEllipsis = false;
  return scanner.list((index) => {
    if (!scanner.sees(ELLIPSIS)) {
      refuseValue(scanner, index);
      return kind === 'args' || scanner.sees('*') ? parseValue(scanner, kind) : parseSoleAnnotation(scanner, kind);
    }
    if (hasEllipsis) scanner.fail(`${kind}() allows only one ".."`, 'execution(* *(.., Type, ..)) allows several');
    hasEllipsis = true;
    scanner.next();
    return ELLIPSIS;
  });
}

function parseReference(scanner: Scanner, name: string, at: number): Pointcut {
  let ahead = 1;
  while (scanner.peek(ahead).kind === 'word' && scanner.sees(',', ahead + 1)) ahead += 2;
  const last = scanner.peek(ahead).text;
  const isValue = !hasWildcard(last) || (last === '*' && !closest(name, DESIGNATORS));
  const isCall = scanner.sees(')', ahead) || (isValue && scanner.sees(')', ahead + 1));
  if (scanner.sees('(') && isCall && !/[@*#]/.test(name)) {
    scanner.next();
    const values = scanner.list((index) => {
      refuseValue(scanner, index);
      return parseValue(scanner, name);
    });
    return { kind: 'reference', name, arguments: values, at };
  }
  const meant = closest(name, DESIGNATORS);
  if (meant) scanner.fail(`unknown designator "${name}"`, `did you mean "${meant}"?`, at);
  if (name.startsWith('@')) scanner.fail(`unknown designator "${name}"`, `try: @annotation(${name.slice(1)})`, at);
  if (/^[\w$]+$/.test(name) && scanner.sees('(')) {
    scanner.fail(`unknown designator "${name}"`, `the designators are ${DESIGNATORS.join(', ')}`, at);
  }
  const whole = scanner.text.trim().slice(0, 160);
  const isBare = scanner.peek().kind === 'end';
  const hint = isBare ? hintForBareName(name) : `try: execution(${whole})`;
  return scanner.fail('a pattern needs a designator around it', hint, at);
}

/** The command line takes a bare name for methods or types, so users write one in the file too. */
function hintForBareName(name: string): string {
  const methods = `try: execution(* ${name}(..))`;
  if (name === '*' || name.includes('#')) return methods;
  const either = `${methods} for methods, or within(${name}) for types`;
  return /[*.]/.test(name) ? either : `${either}, or ${name}() for a named pointcut`;
}
