// Looks for a pointcut's clues in a file's text. Every file that the app loads passes through here.
import type { Clue } from '../pointcut/clues.js';
import { compileGlob } from '../pointcut/glob.js';
import { compileName } from '../pointcut/name-pattern.js';
import { memoize } from '../system/memo.js';
import { type FileTest, hasComputedName, hasSupertype } from './text-signs.js';

type NameClue = Extract<Clue, { name: string }>;
type NameKind = NameClue['kind'];

const NAME_KINDS: readonly NameKind[] = ['annotation', 'type', 'method'];
const FEW_CLUES = 3;

/** Stands for a supertype among the names of types. */
const SUPERTYPE = '+';

/** The test errs towards true. */
export function compileClue(clue: Clue): FileTest {
  if (typeof clue === 'boolean') return () => clue;
  switch (clue.kind) {
    case 'all':
      return every(clue.clues.map(compileClue));
    case 'any':
      return clue.clues.length > FEW_CLUES ? anyOfMany(clue.clues) : some(clue.clues.map(compileClue));
    case 'path':
      return (source) => source.paths().some(compileGlob(clue.glob)) !== clue.negated;
    case 'supertype':
      return hasSupertype;
    default:
      return compileNameClue(clue);
  }
}

function compileNameClue({ kind, name }: NameClue): FileTest {
  const pieces = piecesOf(name).filter((piece) => kind !== 'method' || isAlwaysWritten(piece));
  if (kind === 'annotation') return (source) => pieces.every((piece) => source.mentions(piece));
  const isWritten = every(pieces.map(isInText));
  const fits = compileName(name);
  if (kind === 'method') return fits('default') ? () => true : some([isWritten, hasComputedName]);
  const piece = pieces[0] ?? '';
  return (source) => isWritten(source) || (source.file.includes(piece) && fits(source.place.moduleName));
}

/** With many entries, one search for all their names of a kind rules most files out at once. */
function anyOfMany(clues: readonly Clue[]): FileTest {
  const groups = new Map<string, { kinds: NameKind[]; members: Clue[] }>();
  for (const clue of clues) {
    const kinds = NAME_KINDS.filter((kind) => neededWords(clue, kind));
    if (!groups.has(kinds.join())) groups.set(kinds.join(), { kinds, members: [] });
    groups.get(kinds.join())!.members.push(clue);
  }
  return some(
    [...groups.values()].map(({ kinds, members }) => {
      const wordsOf = (kind: NameKind): Set<string> => new Set(members.flatMap((clue) => neededWords(clue, kind)!));
      return every([...kinds.map((kind) => searchFor(wordsOf(kind), kind)), some(members.map(compileClue))]);
    }),
  );
}

/** Words of which a file must have one for the clue to hold, or nothing if it needs no name of this kind. */
function neededWords(clue: Clue, kind: NameKind): readonly string[] | undefined {
  if (typeof clue === 'boolean' || clue.kind === 'path') return undefined;
  if (clue.kind === 'supertype') return kind === 'type' ? [SUPERTYPE] : undefined;
  if ('clues' in clue) {
    const lists = clue.clues.map((inner) => neededWords(inner, kind));
    if (clue.kind === 'all') return lists.find((list) => list !== undefined);
    return lists.includes(undefined) ? undefined : (lists as string[][]).flat();
  }
  if (clue.kind !== kind || (kind === 'method' && compileName(clue.name)('default'))) return undefined;
  const longest = piecesOf(clue.name)
    .filter((piece) => kind !== 'method' || isAlwaysWritten(piece))
    .reduce((a, b) => (b.length > a.length ? b : a), '');
  return longest === '' ? undefined : [longest];
}

function searchFor(words: Set<string>, kind: NameKind): FileTest {
  const mayInherit = words.delete(SUPERTYPE);
  if (words.size === 0) return hasSupertype;
  const anyWord = new RegExp([...words].join('|'));
  if (kind === 'annotation') return (source) => source.mentions(anyWord);
  if (kind === 'method') return (source) => anyWord.test(source.text) || hasComputedName(source);
  return (source) => anyWord.test(source.text) || anyWord.test(source.file) || (mayInherit && hasSupertype(source));
}

function some(tests: readonly FileTest[]): FileTest {
  return tests.length === 1 ? tests[0]! : (source) => tests.some((test) => test(source));
}

function every(tests: readonly FileTest[]): FileTest {
  return tests.length === 1 ? tests[0]! : (source) => tests.every((test) => test(source));
}

/** Heddle makes up some parts of a name, as in `save$return$2` and `Cart.new`. */
function isAlwaysWritten(piece: string): boolean {
  return !/^\d+$/.test(piece) && !'new return call function default'.includes(piece);
}

function isInText(piece: string): FileTest {
  return ({ text }) => text.includes(piece);
}

/** The parts of a name that must be in the text as they are. A letter with an accent may be spelt in two ways. */
const piecesOf = memoize((name: string): readonly string[] => (/[^ -~]/.test(name) ? [] : (name.match(/\w+/g) ?? [])));
