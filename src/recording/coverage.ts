/** Measures how much time is covered by intervals that may overlap, given their beginnings and ends in order. */
export interface Coverage {
  open: number;
  since: number;
  covered: number;
}

export function cover(coverage: Coverage, time: number): void {
  if (coverage.open++ === 0) coverage.since = time;
}

export function uncover(coverage: Coverage, time: number): void {
  if (--coverage.open === 0) coverage.covered += time - coverage.since;
}

export function coveredUntil({ open, since, covered }: Coverage, time: number): number {
  return open > 0 ? covered + time - since : covered;
}

/** The part of a call's time that none of its children covers. */
export function selfTime(children: Coverage, start: number, end: number): number {
  const self = end - start - coveredUntil(children, end);
  return self > 0 ? self : 0;
}
