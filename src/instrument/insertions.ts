// An edit only ever inserts text, and never a line break, so every line keeps its number. Each insertion stands
// between two marks, which are white space to the engine. The text as written can so be had from the edited text alone.
import type { Range } from '../source/functions/table.js';
import { endOfLine } from '../source/lines.js';
import { CLOSE, OPEN } from '../source/marks.js';

export interface Insertion {
  readonly at: number;
  readonly text: string;
}

/** Of two edits of the same range, the one of the earlier layer is the outer. */
export const enum Layer {
  Name,
  Braces,
  Scope,
  Probe,
  Hoisted,
  Return,
  Block,
  Statement,
  Semicolon,
  Operand,
  Argument,
  Value,
  Creation,
  Suspension,
  Word,
}

export interface Edit {
  wrap(range: Range, before: string, after: string, layer: Layer): void;
  /** As `wrap`, for an expression. If that ends a statement, a bracket on the next line must not continue it. */
  enclose(range: Range, before: string, after: string, layer: Layer): void;
  /** Turns the range into a comment. It must hold none, and no line break. */
  replace(range: Range, text: string): void;
  /** In the order of the text, with their marks. */
  insertions(): Insertion[];
}

interface Piece extends Insertion {
  readonly isEnd: boolean;
  /** The other end of its range. */
  readonly other: number;
  readonly layer: Layer;
  readonly order: number;
}

/** Node leaves a line that holds this out of the banner of an uncaught error, which must not show an edit. */
const NO_BANNER = '/*node-do-not-add-exception-line*/';

/** At one offset, what ends comes before what begins. The inner range ends first, and the outer begins first. */
function compare(a: Piece, b: Piece): number {
  const nesting = a.layer - b.layer || a.order - b.order;
  return a.at - b.at || Number(b.isEnd) - Number(a.isEnd) || b.other - a.other || (a.isEnd ? -nesting : nesting);
}

/** `statementEnds` gives the start of the innermost statement or field that ends at an offset. */
export function createEdit(text: string, statementEnds: ReadonlyMap<number, number>): Edit {
  const pieces: Piece[] = [];
  const semicolons = new Set<number>();

  function wrap({ start, end }: Range, before: string, after: string, layer: Layer): void {
    const order = pieces.length;
    if (start === end)
      return void pieces.push({ at: start, text: before + after, isEnd: false, other: end, layer, order });
    if (before !== '') pieces.push({ at: start, text: before, isEnd: false, other: end, layer, order });
    if (after !== '') pieces.push({ at: end, text: after, isEnd: true, other: start, layer, order });
  }

  return {
    wrap,
    enclose(range, before, after, layer) {
      wrap(range, before, after, layer);
      const { end } = range;
      if (!statementEnds.has(end) || semicolons.has(end)) return;
      semicolons.add(end);
      wrap({ start: statementEnds.get(end)!, end }, '', ';', Layer.Semicolon);
    },
    replace: (range, added) => wrap(range, `${added}/*`, '*/', Layer.Word),
    insertions() {
      const sorted = pieces.toSorted(compare);
      const insertions: Insertion[] = [];
      let lineEnd = -1;
      for (let index = 0; index < sorted.length;) {
        const { at } = sorted[index]!;
        let added = at > lineEnd ? NO_BANNER : '';
        if (at > lineEnd) lineEnd = endOfLine(text, at);
        for (; sorted[index]?.at === at; index++) added += sorted[index]!.text;
        insertions.push({ at, text: OPEN + added + CLOSE });
      }
      return insertions;
    },
  };
}

export function applyInsertions(text: string, insertions: readonly Insertion[]): string {
  const pieces: string[] = [];
  let from = 0;
  for (const { at, text: added } of insertions) {
    pieces.push(text.slice(from, at), added);
    from = at;
  }
  pieces.push(text.slice(from));
  return pieces.join('');
}
