import { readConfigurationText } from './decode.js';
import { type Entry, readEntry, writtenAt } from './entry.js';
import { decidingLayer, type Inputs, type Layer, readLayers, writtenIn } from './layers.js';
import { type Definitions, readDefinitions, type Written } from './pointcuts.js';
import { readScope, type Scope } from './scope.js';

export type { Scope };

export interface Configuration {
  readonly file: string;
  /** The text of each file that it extends, by its path. */
  readonly bases: ReadonlyMap<string, string>;
  readonly scope: Scope;
  readonly watch: boolean;
  readonly definitions: Definitions;
  readonly entries: readonly Entry[];
}

/** Throws a `Fault` for whatever is wrong in the file. */
export function loadConfiguration(file: string, inputs: Inputs = {}): Configuration {
  return parseConfiguration(readConfigurationText(file), file, inputs);
}

/** `file` need not exist: it names the text in faults, and its folder is what paths are relative to. */
export function parseConfiguration(text: string, file: string, inputs: Inputs = {}): Configuration {
  const { layers, bases } = readLayers(text, file, inputs);
  const scope = readScope(layers);
  const definitions = readDefinitions(namedPointcutsOf(layers));
  const entries = layers.flatMap((layer) =>
    (writtenIn(layer).aspects ?? []).map((entry, index) =>
      readEntry(entry, ['aspects', index], { ...layer, definitions }),
    ),
  );
  return { file, bases, scope, watch: writtenIn(decidingLayer(layers, 'watch')).watch ?? false, definitions, entries };
}

/** A file's named pointcut replaces a base's of that name, also for the base's own entries. */
function namedPointcutsOf(layers: readonly Layer[]): [head: Written, body: Written][] {
  const nameOf = (head: string): string => head.split('(')[0]!.trim().normalize();
  let named: [Written, Written][] = [];
  for (const layer of layers) {
    const { document } = layer;
    const own = Object.entries(writtenIn(layer).pointcuts ?? {}).map(([head, body]): [Written, Written] => [
      { text: head, locate: () => document.locate({ path: ['pointcuts', head], inKey: true }) },
      writtenAt(document, ['pointcuts', head], body),
    ]);
    const names = new Set(own.map(([head]) => nameOf(head.text)));
    named = [...named.filter(([head]) => !names.has(nameOf(head.text))), ...own];
  }
  return named;
}
