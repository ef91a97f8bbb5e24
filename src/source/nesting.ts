// The parser is native code that recurses once for each level of a syntax tree, and it kills the process if its stack
// overflows. This estimates from the tokens alone, and on the high side, how much stack a text will take.
import threads = require('node:worker_threads');
import type { Language } from './parser.js';

// Bytes of stack, somewhat above what oxc-parser was measured to take. test/source/nesting.test.js checks them.
/** One more operand of a chain, as in `a + b + c` or `a.b().c()`. */
const LINK = 224;
/** What takes all that follows as its child, as in `a = b = c`, `a ? b : c ? d : e` or `else if`. */
const LEVEL = 2048;
const BRACKET = 3072;
const JSX_ELEMENT = 640;

/** Linux, macOS and Windows give Node's main thread 8 MiB. A quarter is left for the JavaScript that is running. */
const STACK = 0.75 * 1024 * 1024 * (threads.resourceLimits.stackSizeMb ?? 8);

/** Space and comments, and then a word, a string or a symbol. */
const TOKEN =
  /(\s*(?:(?:\/\/.*|\/\*[^]*?(?:\*\/|$))\s*)*)(?:([\w$#@\u0080-\u2027\u202a-\uffff]+|"[^"\\\n]*(?:\\\r?[^][^"\\\n]*)*"|'[^'\\\n]*(?:\\\r?[^][^'\\\n]*)*')|([=!]==?|=>|[<>]=|<<|\+\+|--|\*\*|&&|\|\||\?[?.]|<\/|[^]|$))/y;
const REGEX_REST = /(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\//y;
/** Up to the end of a template, or its next `${`. */
const TEMPLATE_TEXT = /[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*(\$\{)?/y;

/** The keywords that more must follow. One that is `infix` goes on with what stands before it. */
const KEYWORDS = new Map<string, 'statement' | 'prefix' | 'infix'>([
  ...['if', 'for', 'while', 'with', 'do'].map((word) => [word, 'statement'] as const),
  ...'new typeof void delete await yield keyof readonly case return throw'
    .split(' ')
    .map((word) => [word, 'prefix'] as const),
  ...'in instanceof of as satisfies extends is else'.split(' ').map((word) => [word, 'infix'] as const),
]);

/** Each token that may take more than a `LINK`, and their like in strings and comments. */
const COSTLY = new RegExp(`[[({<?:=]|\\*\\*|\\b(?:${[...KEYWORDS.keys()].join('|')})\\b`, 'g');

/** What stands between two brackets. Its items, such as statements or elements, are siblings: only the deepest counts. */
interface Group {
  readonly opener: 'bracket' | 'condition' | 'template';
  readonly outer: Group | undefined;
  /** The deepest of the finished items. */
  deepest: number;
  /** The current item's own tokens, and the deepest group in it. */
  own: number;
  inner: number;
  /** The part of `own` that a comma does not end: statements around it, and unclosed `<` of type arguments. */
  statements: number;
  angles: number;
  /** `own` at the last `if`, where an `else` goes on. */
  lastIf: number;
  hasQuestionMark: boolean;
}

function groupIn(outer: Group | undefined, opener: Group['opener']): Group {
  return { opener, outer, deepest: 0, own: 0, inner: 0, statements: 0, angles: 0, lastIf: 0, hasQuestionMark: false };
}

function endItem(group: Group): void {
  group.deepest = Math.max(group.deepest, group.own + group.inner);
  group.own = group.statements + group.angles * LEVEL;
  group.inner = 0;
  group.hasQuestionMark = false;
}

function endStatement(group: Group, statements: number = 0): void {
  group.statements = statements;
  group.angles = 0;
  endItem(group);
}

/** Gives the group around it. A bracket that closes nothing is the parser's to refuse. */
function close(group: Group): Group {
  endItem(group);
  const { outer } = group;
  if (!outer) return group;
  outer.own += LINK;
  outer.inner = Math.max(outer.inner, group.deepest + BRACKET);
  return outer;
}

export function isTooDeep(text: string, language: Language): boolean {
  // Most files are too short to overflow however their tokens nest, and counting is far quicker than reading them.
  if (text.length * (LINK + BRACKET) < STACK) return false;
  const links = text.length * LINK;
  if (links < STACK && links + (text.match(COSTLY)?.length ?? 0) * BRACKET < STACK) return false;
  return stackToParse(text, language) > STACK;
}

/** The bytes of stack that parsing the text may take. */
export function stackToParse(text: string, language: Language): number {
  const hasTypes = !language.startsWith('js');
  let group = groupIn(undefined, 'bracket');
  let at = 0;
  let previous = '';
  /** After an operand a `/` divides, and a word on a new line starts a statement. */
  let isAfterOperand = false;
  let closingTags = 0;

  function read(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  }

  // Each of these takes a token, and tells whether it ends an operand.

  function takeWord(word: string, space: string): boolean {
    const role = previous === '.' || previous === '?.' ? undefined : KEYWORDS.get(word);
    if (word === 'else' && role) endStatement(group, group.lastIf);
    else if (word === 'case' && role) endStatement(group);
    else if (role === 'infix') group.own += word === 'extends' ? LEVEL : LINK;
    else {
      if (isAfterOperand && (previous === '}' || /[\n\r\u2028\u2029]/.test(space))) endStatement(group);
      if (role) group.own += LEVEL;
      if (role === 'statement') group.statements = group.own;
      if (word === 'if' && role) group.lastIf = group.own;
    }
    return !role;
  }

  function takeTemplateText(): boolean {
    const isOpen = read(TEMPLATE_TEXT)![1] !== undefined;
    if (isOpen) group = groupIn(group, 'template');
    else at++;
    return !isOpen;
  }

  function takeSymbol(symbol: string): boolean {
    switch (symbol) {
      case '(':
      case '[':
      case '{':
        group = groupIn(group, symbol === '(' && KEYWORDS.get(previous) === 'statement' ? 'condition' : 'bracket');
        return false;
      case ')':
      case ']':
      case '}': {
        const { opener } = group;
        group = close(group);
        if (opener !== 'template') return opener === 'bracket';
        // The parts of one template are siblings.
        group.own -= LINK;
        return takeTemplateText();
      }
      case '`':
        group.own += LINK;
        return takeTemplateText();
      case ',':
        endItem(group);
        return false;
      case ';':
        endStatement(group);
        return false;
      case '?':
      case '=':
      case '=>':
      case '**':
        group.hasQuestionMark ||= symbol === '?';
        group.own += LEVEL;
        return false;
      case ':':
        // Without a `?` it may end a label.
        if (!group.hasQuestionMark) group.own += LEVEL;
        return false;
      case '<':
        if (hasTypes) group.angles++;
        group.own += language === 'js' ? LINK : LEVEL;
        return false;
      case '>':
        group.own += LINK;
        if (group.angles === 0) return false;
        group.angles--;
        return true;
      case '</':
        closingTags++;
        endStatement(group);
        return false;
      case '/':
        if (!isAfterOperand && read(REGEX_REST)) return true;
        if (text[at] === '>') endStatement(group);
        else group.own += LINK;
        return false;
      default:
        group.own += LINK;
        // These stand before or after an operand.
        return isAfterOperand && (symbol === '++' || symbol === '--' || symbol === '!');
    }
  }

  while (at < text.length) {
    const token = read(TOKEN)!;
    const word = token[2];
    isAfterOperand = word === undefined ? takeSymbol(token[3]!) : takeWord(word, token[1]!);
    previous = word ?? token[3]!;
  }
  while (group.outer) group = close(group);
  // The text between tags is no code, so elements are taken to be all inside one another.
  return close(group).deepest + closingTags * JSX_ELEMENT;
}
