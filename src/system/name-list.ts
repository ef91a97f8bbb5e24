const NAMES_SHOWN = 5;

/** `a, b, c, d, e and 3 more` */
export function listOf(names: readonly (string | number)[]): string {
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : '';
  return names.slice(0, NAMES_SHOWN).join(', ') + more;
}
