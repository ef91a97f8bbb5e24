import { splitName } from '../../system/units.js';
import type { Method } from './data.js';

/** From the shortest to the longest. */
const FORMS: readonly ((method: Method) => string)[] = [
  ({ name }) => splitName(name)[1],
  ({ name }) => name,
  ({ name, place }) => (place === '' ? name : `${name} (${place})`),
];

/** For each method, the shortest label that no other method has. */
export function labelsOf(methods: readonly Method[]): string[] {
  const identityOf = FORMS.at(-1)!;
  const distinct = [...new Map(methods.map((method) => [identityOf(method), method])).values()];
  const uses = FORMS.map((form) => {
    const counts = new Map<string, number>();
    for (const label of distinct.map(form)) counts.set(label, (counts.get(label) ?? 0) + 1);
    return counts;
  });
  return methods.map((method) => FORMS.find((form, index) => uses[index]!.get(form(method)) === 1)!(method));
}
