// Tells from the text alone whether a configuration that has a fault may hold a `required` entry.
import { readConfigurationText } from './decode.js';
import { expand, ownVariable } from './expansion.js';
import { Fault } from './fault.js';
import { findBase, MAX_BASES } from './layers.js';

const REQUIRED = /"required"\s*:\s*(?:true|"\$\{env:)/;
const EXTENDS = /"extends"\s*:\s*(\[[^\]]*\]|"(?:[^"\\]|\\.)*")/;
const STRING = /"(?:[^"\\]|\\.)*"/g;

export function mayHaveRequired(firstText: string, firstFile: string): boolean {
  const texts = new Map([[firstFile, firstText]]);
  for (const [file, text] of texts) {
    if (REQUIRED.test(text)) return true;
    for (const quoted of EXTENDS.exec(text)?.[1]?.match(STRING) ?? []) {
      try {
        const written = JSON.parse(quoted) as string;
        const base = findBase(expand(written, ownVariable, refuse)?.text ?? written, file, refuse);
        if (texts.size <= MAX_BASES && !texts.has(base)) texts.set(base, readConfigurationText(base));
      } catch {
        // A base that cannot be read asks for nothing.
      }
    }
  }
  return false;
}

function refuse(): never {
  throw new Fault('the base cannot be named');
}
