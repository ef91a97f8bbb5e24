// Reads a file's imports, exports and classes without a parse. It knows only the plainest statements, and trusts one
// only if the rest of the text cannot declare or assign the same name again.

/** A variable, or with `from` the module at that relative path, and then the keys that are read from it. */
export interface Reference {
  readonly from?: string | undefined;
  readonly names: readonly string[];
}

/** What a name stands for: something else, or a class that the file declares. */
type Binding = Reference | 'class';

/** Follows names such as `Base`, or `exports` and a key, to a class of the file or to an import. Nothing in doubt. */
export type Bindings = (names: readonly string[]) => Binding | undefined;

const NAME = String.raw`[\w$]+`;
const PATH = String.raw`['"](\.\.?/[\w./@-]*[\w-])['"]`;
/** Without a semicolon, the next line must not go on with the statement. */
const END = String.raw`(?:;|(?=\s*(?:\n[\w$]|\n/[/*]|(?![^]))))`;
const LIST = String.raw`\{([\w$\s,:]*)\}`;
const DECLARE = '(?:const|let|var) ';
const EXPORT = String.raw`(?:module\.exports|(?:module\.)?exports\.(${NAME})) = `;
/** Unless it may be only the start of an expression, as in `class {}.with(Mixin)`. */
const CLASS = String.raw`class\b(?: (?!extends\b)${NAME})?(?![^]*\}\s*[.[?])`;
const REQUIRE = String.raw`require\(${PATH}\)`;

/** `name`, `name.key` or the same with a `require()` in place of the name. `referenceOf` takes its three groups. */
export const REFERENCE: string = String.raw`(?:${REQUIRE}|(?!(?:module|exports)\b)(${NAME}))(?:\.(${NAME}))?`;

export function referenceOf([from, name, key]: readonly (string | undefined)[]): Reference {
  return { from, names: [name, key].filter((one) => one !== undefined) };
}

type Pairs = [name: string, binding: Binding][];

/** The two sides of each `a`, `a as b` or `a: b` in a list. */
function itemsOf(list: string = ''): [left: string, right: string][] {
  return Array.from(list.matchAll(/([\w$]+)(?:(?:\s+as\s+|\s*:\s*)([\w$]+))?/g), ([, a, b]) => [a!, b ?? a!]);
}

function exported(key: string | undefined): string {
  return key === undefined ? 'exports' : `exports.${key}`;
}

function variable(name: string): Reference {
  return { names: [name] };
}

function importsOf(list: string | undefined, from: string | undefined): Pairs {
  return itemsOf(list).map(([key, name]) => [name, { from, names: [key] }]);
}

/** Each statement's pattern, and what its groups bind. */
const FORMS: [string, (...groups: (string | undefined)[]) => Pairs][] = [
  [`class (${NAME})`, (name) => [[name!, 'class']]],
  [`${DECLARE}(${NAME}) = ${REFERENCE}${END}`, (name, ...value) => [[name!, referenceOf(value)]]],
  [`${DECLARE}${LIST} = ${REQUIRE}${END}`, importsOf],
  [`${EXPORT}${CLASS}`, (key) => [[exported(key), 'class']]],
  [`${EXPORT}${REFERENCE}${END}`, (key, ...value) => [[exported(key), referenceOf(value)]]],
  [`module\\.exports = ${LIST}${END}`, (list) => itemsOf(list).map(([key, name]) => [exported(key), variable(name)])],
  // What tsc puts in front of a module.
  [`Object\\.defineProperty\\(exports, "__esModule"|(?:exports\\.${NAME} = )+void 0;`, () => []],
  [`import (${NAME}) from ${PATH}`, (name, from) => [[name!, { from, names: ['default'] }]]],
  [`import \\* as (${NAME}) from ${PATH}`, (name, from) => [[name!, { from, names: [] }]]],
  [`import ${LIST} from ${PATH}`, importsOf],
  [`export default class(?= (?:extends |\\{))`, () => [[exported('default'), 'class']]],
  [
    `export (default )?class (${NAME})`,
    (isDefault, name) => [
      [name!, 'class'],
      [exported(isDefault ? 'default' : name), variable(name!)],
    ],
  ],
  [`export default (${NAME})${END}`, (name) => [[exported('default'), variable(name!)]]],
  [
    `export ${LIST}(?: from ${PATH})?${END}`,
    (list, from) => itemsOf(list).map(([name, key]) => [exported(key), { from, names: [name] }]),
  ],
];
const STATEMENTS = FORMS.map(([pattern, read]) => ({ pattern: new RegExp(pattern, 'y'), read }));
const STATEMENT_START = /\b(?:class|const|let|var|module|export|import|Object)(?<=(?:^|[;}] ?)\w+)/gm;

/** A comment that begins its line. A block must have a `*` in front of each further line. */
const COMMENT = /^[ \t]*(?:\/\/.*|\/\*(?:[^*\n]|\*(?!\/)|\n(?=[ \t]*\*))*\*\/)/gm;

/** It leaves what may hold code: inside a template, or after the end of another comment. */
export function withoutComments(text: string): string {
  return text.replace(COMMENT, (comment) => (/\$\{|`|\*\/./.test(comment) ? comment : ''));
}

export function bindingsIn(text: string): Bindings {
  /** By a variable's name, `exports` or `exports.key`. A name that is bound twice has nothing. */
  const bindings = new Map<string, Binding | undefined>();
  let rest = '';
  let end = 0;
  for (const { index } of text.matchAll(STATEMENT_START)) {
    for (const { pattern, read } of index < end ? [] : STATEMENTS) {
      pattern.lastIndex = index;
      const groups = pattern.exec(text)?.slice(1);
      if (!groups) continue;
      for (const [name, binding] of read(...groups)) bindings.set(name, bindings.has(name) ? undefined : binding);
      rest += `${text.slice(end, index)};`;
      end = pattern.lastIndex;
      break;
    }
  }
  rest += text.slice(end);

  function follow(names: readonly string[], steps: number): Binding | undefined {
    if (steps > bindings.size || !names.every((word) => isOnlyRead(word, rest))) return undefined;
    const isKey = names[0] === 'exports' && bindings.has(exported(names[1] ?? ''));
    // Which of the two is assigned later is not known.
    if (isKey && bindings.has('exports')) return undefined;
    const binding = bindings.get(isKey ? exported(names[1]) : names[0]!);
    // To an `import`, the default of a CommonJS module is the whole of it.
    const isWhole = !isKey && names.join('.') === exported('default');
    const keys = names.slice(isKey || isWhole ? 2 : 1);
    if (binding === undefined || binding === 'class') return keys.length === 0 ? binding : undefined;
    const further = [...binding.names, ...keys];
    if (binding.from === undefined) return follow(further, steps + 1);
    return isWhole ? undefined : { from: binding.from, names: further };
  }
  return (names) => follow(names, 0);
}

const READ_BEFORE = /(?<=\b(?:extends|new|instanceof) (?:[\w$]+\.)?|[\w$])/y;
const READ_AFTER = /[\w$]|\.[\w$#]/y;

/** Whether each use of a word is part of a longer one, or of a form that neither declares nor assigns it. */
function isOnlyRead(word: string, text: string): boolean {
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) {
    READ_BEFORE.lastIndex = at;
    READ_AFTER.lastIndex = at + word.length;
    if (!READ_BEFORE.test(text) && !READ_AFTER.test(text)) return false;
  }
  return true;
}
