// A function that no edit has marked belongs to the file whose source holds its text.
import { languageOf } from '../source/parse.js';
import type { SourceFile } from '../source/source-file.js';

/** Each offset at which the file holds a function's text. */
export function* offsetsOf(functionText: string, { file, text }: Pick<SourceFile, 'file' | 'text'>): Iterable<number> {
  // Node blanks out types, and leaves the rest where it was.
  const isStripped = languageOf(file) === 'ts' && !text.includes(functionText);
  const pieces = isStripped ? [...functionText.matchAll(/[^\s;()]+/g)] : [];
  const anchor = pieces.reduce((best, piece) => (piece[0].length > best[0].length ? piece : best), pieces[0]!);
  const [sought, lead] = anchor ? [anchor[0], anchor.index] : [functionText, 0];
  for (let at = text.indexOf(sought, lead); at >= 0; at = text.indexOf(sought, at + 1)) {
    if (pieces.every((piece) => text.startsWith(piece[0], at - lead + piece.index))) yield at - lead;
  }
}
