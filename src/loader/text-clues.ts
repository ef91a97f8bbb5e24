// Looks for a pointcut's clues in a file's text. Every file that the app loads passes through here.
import { type Clue, type ClueFinder, joinFinders } from '../pointcut/clues.js';
import { compileGlob } from '../pointcut/glob.js';
import { compileName } from '../pointcut/name-pattern.js';
import { memoize } from '../system/memo.js';
import { type FileTest, hasComputedName } from './text-signs.js';

type NameClue = Extract<Clue, { name: string }>;
type NameKind = NameClue['kind'];

const NAME_KINDS: readonly NameKind[] = ['annotation', 'type', 'method'];
const FEW_CLUES = 3;

/** A word in the text, or a supertype from a file with this clue. */
type Sign = string | ClueFinder;

/** Gives the test of whether a file may inherit from one for which a clue holds. */
export type Inheritance = (clue: ClueFinder) => FileTest;

/** The test errs towards true. */
export function compileClue(clue: Clue, inherits: Inheritance): FileTest {
  if (typeof clue === 'boolean') return () => clue;
  const compile = (inner: Clue): FileTest => compileClue(inner, inherits);
  switch (clue.kind) {
    case 'all':
      return every(clue.clues.map(compile));
    case 'any':
      return clue.clues.length > FEW_CLUES ? anyOfMany(clue.clues, inherits) : some(clue.clues.map(compile));
    case 'path':
      return (source) => source.paths().some(compileGlob(clue.glob)) !== clue.negated;
    case 'supertype':
      return inherits(clue.of);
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
function anyOfMany(clues: readonly Clue[], inherits: Inheritance): FileTest {
  const groups = new Map<string, { kinds: NameKind[]; members: Clue[] }>();
  for (const clue of clues) {
    const kinds = NAME_KINDS.filter((kind) => neededSigns(clue, kind));
    if (!groups.has(kinds.join())) groups.set(kinds.join(), { kinds, members: [] });
    groups.get(kinds.join())!.members.push(clue);
  }
  return some(
    [...groups.values()].map(({ kinds, members }) => {
      const signsOf = (kind: NameKind): Sign[] => members.flatMap((clue) => neededSigns(clue, kind)!);
      const searches = kinds.map((kind) => searchFor(signsOf(kind), kind, inherits));
      return every([...searches, some(members.map((clue) => compileClue(clue, inherits)))]);
    }),
  );
}

/** Signs of which a file must have one for the clue to hold, or nothing if it needs no name of this kind. */
function neededSigns(clue: Clue, kind: NameKind): readonly Sign[] | undefined {
  if (typeof clue === 'boolean' || clue.kind === 'path') return undefined;
  if (clue.kind === 'supertype') return kind === 'type' ? [clue.of] : undefined;
  if ('clues' in clue) {
    const lists = clue.clues.map((inner) => neededSigns(inner, kind));
    if (clue.kind === 'all') return lists.find((list) => list !== undefined);
    return lists.includes(undefined) ? undefined : (lists as Sign[][]).flat();
  }
  if (clue.kind !== kind || (kind === 'method' && compileName(clue.name)('default'))) return undefined;
  const longest = piecesOf(clue.name)
    .filter((piece) => kind !== 'method' || isAlwaysWritten(piece))
    .reduce((a, b) => (b.length > a.length ? b : a), '');
  return longest === '' ? undefined : [longest];
}

function searchFor(signs: readonly Sign[], kind: NameKind, inherits: Inheritance): FileTest {
  const words = new Set(signs.filter((sign) => typeof sign === 'string'));
  const supertypes = signs.filter((sign) => typeof sign === 'function');
  const mayInherit = supertypes.length > 0 ? inherits(joinFinders('any', supertypes)) : () => false;
  if (words.size === 0) return mayInherit;
  const anyWord = new RegExp([...words].join('|'));
  if (kind === 'annotation') return (source) => source.mentions(anyWord);
  if (kind === 'method') return (source) => anyWord.test(source.text) || hasComputedName(source);
  return (source) => anyWord.test(source.text) || anyWord.test(source.file) || mayInherit(source);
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
