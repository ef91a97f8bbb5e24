const MAX_COMPARED_LENGTH = 100;

/** Edits between two words, ignoring case, with a swap of neighbours counting as one. */
export function editDistance(first: string, second: string): number {
  const a = first.slice(0, MAX_COMPARED_LENGTH).toLowerCase();
  const b = second.slice(0, MAX_COMPARED_LENGTH).toLowerCase();
  let earlier: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let row = 1; row <= a.length; row++) {
    const current = [row];
    for (let column = 1; column <= b.length; column++) {
      const replaced = previous[column - 1]! + (a[row - 1] === b[column - 1] ? 0 : 1);
      const isSwap = row > 1 && column > 1 && a[row - 1] === b[column - 2] && a[row - 2] === b[column - 1];
      const swapped = isSwap ? earlier[column - 2]! + 1 : Infinity;
      current.push(Math.min(previous[column]! + 1, current[column - 1]! + 1, replaced, swapped));
    }
    [earlier, previous] = [previous, current];
  }
  return previous[b.length]!;
}

/** The known word that `word` is most likely a slip for. */
export function closest(word: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.max(1, Math.floor(word.length / 3)) + 1;
  for (const candidate of known) {
    const distance = editDistance(word, candidate);
    if (distance < limit) [best, limit] = [candidate, distance];
  }
  return best;
}

/** `did you mean "x"?` where a known word is close, and otherwise the list of them. */
export function suggest(word: string, known: readonly string[]): string {
  const best = closest(word, known) ?? known.find((other) => word.length > 2 && word.toLowerCase().startsWith(other));
  if (best !== undefined) return `did you mean "${best}"?`;
  return known.length > 0 ? `known here: ${known.slice(0, 20).join(', ')}` : 'none is defined here';
}
