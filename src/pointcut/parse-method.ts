import { closest } from '../system/suggestion.js';
import {
  checkDottedName,
  parseAnnotatedType,
  parseAnnotations,
  parseJunctions,
  parseSingleType,
  parseTypePattern,
  refuseValue,
} from './parse-type.js';
import type { Scanner } from './scanner.js';
import {
  ELLIPSIS,
  type Ellipsis,
  type MethodPattern,
  type ModifierPattern,
  type ParameterPattern,
  type Requirement,
  type TypePattern,
} from './syntax.js';

// Java's other modifiers are accepted so that a pasted `!final` works; no JavaScript method has one.
const MODIFIERS = 'public protected private static async abstract final native synchronized strictfp'.split(' ');

/** Parses what stands between the parentheses of `execution()`. */
export function parseMethodPattern(scanner: Scanner): MethodPattern {
  const annotations = parseAnnotations(scanner);
  const modifiers = parseModifiers(scanner);
  const isConstructor = seesConstructor(scanner);
  const first = scanner.peek();
  const returnType: TypePattern = isConstructor
    ? { kind: 'name', name: '*', subtypes: false, dimensions: 0, at: first.at }
    : parseTypePattern(scanner);
  const { declaringType, name } = parseName(scanner);
  if (!scanner.take('(')) {
    const modifier = scanner.peek().kind === 'word' ? closest(first.text, MODIFIERS) : undefined;
    if (modifier) scanner.fail(`unknown modifier "${first.text}"`, `did you mean "${modifier}"?`, first.at);
    const isLast = scanner.sees(')') || scanner.peek().kind === 'end';
    scanner.unexpected("a parameter list after the method's name", isLast ? scanner.tryInserting('(..)') : undefined);
  }
  const parameters = scanner.list((index) => parseParameter(scanner, index));
  const throws: Requirement[] = [];
  if (scanner.take('throws')) {
    do throws.push({ negated: scanner.takeOperator('!', 'not'), type: parseTypePattern(scanner) });
    while (scanner.take(','));
  }
  if (scanner.sees('||') || scanner.sees('&&')) {
    scanner.fail(
      'execution() takes one method pattern',
      scanner.tryInserting(`) ${scanner.peek().text} execution(`, scanner.peek().at, 2),
    );
  }
  const pattern = { annotations, modifiers, returnType, declaringType, name, parameters, throws };
  return isConstructor ? { ...pattern, isConstructor } : pattern;
}

function parseModifiers(scanner: Scanner): ModifierPattern[] {
  const modifiers: ModifierPattern[] = [];
  for (;;) {
    const negated = scanner.seesOperator('!', 'not');
    const name = MODIFIERS.find((modifier) => scanner.sees(modifier, negated ? 1 : 0));
    if (name === undefined) return modifiers;
    if (negated) scanner.next();
    scanner.next();
    modifiers.push({ negated, name });
  }
}

/** How far ahead the parenthesis stands that closes the one at `open`. */
function closingOf(scanner: Scanner, open: number): number {
  let ahead = open;
  for (let depth = 1; depth > 0 && scanner.peek(ahead).kind !== 'end';) {
    ahead++;
    if (scanner.sees('(', ahead)) depth++;
    if (scanner.sees(')', ahead)) depth--;
  }
  return ahead;
}

/**
 * Only a constructor has no return type, and any other such pattern is refused. In `execution(Cart.add(..))` the
 * parameter list would otherwise be read as a declaring type in parentheses.
 */
function seesConstructor(scanner: Scanner): boolean {
  const { kind, text, at } = scanner.peek();
  if (scanner.sees(')')) scanner.unexpected('a method pattern', scanner.tryInserting('* *(..)'));
  if (scanner.sees('(')) {
    const after = closingOf(scanner, 0) + 1;
    return scanner.sees('.new', scanner.sees('+', after) ? after + 1 : after);
  }
  const ahead = scanner.sees('+', 1) && scanner.peek(2).text.startsWith('.') ? 3 : 1;
  const name = scanner.peek(ahead - 1).text;
  if (kind !== 'word' || scanner.seesOperator('!', 'not') || !scanner.sees('(', ahead)) return false;
  const after = closingOf(scanner, ahead) + 1;
  if (scanner.sees('+', after) || scanner.peek(after).text.startsWith('.')) return false;
  if (name === 'new' || name.endsWith('.new')) return true;
  const isStarJoined = /^\*[^.]+\..*\./.test(text);
  const hint = isStarJoined ? scanner.tryInserting(' ', at + 1) : scanner.tryInserting('* ');
  return scanner.fail('execution() needs a return type before the method name', hint);
}

function parseName(scanner: Scanner): { declaringType: TypePattern | undefined; name: string } {
  if (scanner.peek().kind === 'word' && !scanner.sees('+', 1)) return parseDottedName(scanner);
  if (scanner.sees(')')) scanner.unexpected("the method's name", scanner.tryInserting(' *(..)'));
  const declaringType = parseSingleType(scanner);
  const { kind, text, at } = scanner.peek();
  if (kind !== 'word' || !/^\.[^.]+$/.test(text)) scanner.unexpected("a dot and the method's name after the type");
  scanner.next();
  return { declaringType, name: checkMethodName(scanner, text.slice(1), at + 1) };
}

function parseDottedName(scanner: Scanner): { declaringType: TypePattern | undefined; name: string } {
  const { text, at } = scanner.next();
  const cut = text.lastIndexOf('.') + 1;
  const name = checkMethodName(scanner, text.slice(cut), at + cut);
  if (cut === 0) return { declaringType: undefined, name };
  checkDottedName(scanner, text.slice(0, cut) + name.replace('#', '_'), at);
  const typeName = text.slice(0, text[cut - 2] === '.' ? cut : cut - 1);
  return { declaringType: { kind: 'name', name: typeName, subtypes: false, dimensions: 0, at }, name };
}

function checkMethodName(scanner: Scanner, name: string, at: number): string {
  const index = name === '#' ? 0 : name.indexOf('#', 1);
  if (index >= 0)
    scanner.fail('"#" can only begin the name of a method', 'write Type.method, or Type.#method', at + index);
  return name;
}

function parseParameter(scanner: Scanner, index: number): ParameterPattern | Ellipsis {
  if (scanner.take(ELLIPSIS)) return ELLIPSIS;
  refuseValue(scanner, index);
  if (scanner.sees('...')) scanner.fail('"..." must follow a type', scanner.tryInserting('..', scanner.peek().at, 3));
  // `@A (T)` asks about the parameter, and `@A T` about its type.
  let leading: Requirement[] | undefined = parseAnnotations(scanner);
  const annotations = scanner.sees('(') ? leading.splice(0) : [];
  const type = parseJunctions(
    (symbol, word) => scanner.takeOperator(symbol, word),
    () => {
      const own = leading ?? parseAnnotations(scanner);
      leading = undefined;
      return parseAnnotatedType(scanner, own);
    },
  );
  const rest = scanner.take('...');
  if (rest && scanner.sees(',')) scanner.fail('a rest parameter must be the last one', 'write T[] for an array');
  return { annotations, type, rest };
}
