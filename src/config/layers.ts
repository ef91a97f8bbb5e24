// Reads a configuration file and the bases that it extends.
import Module = require('node:module');
import path = require('node:path');
import { existsSync, realpathSync } from '../system/intrinsics.js';
import { shortPath } from '../system/short-path.js';
import { readConfigurationText } from './decode.js';
import { CONFIGURATION } from './description.js';
import { type Document, parseDocument } from './document.js';
import type { WrittenEntry } from './entry.js';
import { ownVariable, type Variables } from './expansion.js';
import { Fault } from './fault.js';
import { resolvePath } from './paths.js';
import type { Scope } from './scope.js';
import { validate } from './validate.js';
import { withVariables } from './variables.js';

const MAX_DEPTH = 16;
export const MAX_BASES = 64;

interface WrittenConfiguration extends Partial<Scope> {
  readonly watch?: boolean;
  readonly pointcuts?: Readonly<Record<string, string>>;
  readonly aspects?: readonly WrittenEntry[];
}

/** One valid file. */
export interface Layer {
  readonly document: Document;
  /** What its paths are relative to. */
  readonly dir: string;
}

/** Where a configuration's other inputs come from. By default that is the disk and this process's environment. */
export interface Inputs {
  /** Gives nothing to have the file read from disk. */
  base?(file: string): string | undefined;
  readonly variable?: Variables;
}

export interface Layers {
  /** Each after those that it extends. A base that is reached twice counts once. */
  readonly layers: readonly Layer[];
  /** The text of each base, by its path. */
  readonly bases: ReadonlyMap<string, string>;
}

type Refusal = (message: string, hint: string | undefined) => Fault;

export function writtenIn({ document }: Layer): WrittenConfiguration {
  return document.value as WrittenConfiguration;
}

/** The last layer that has the key, or else the file itself. */
export function decidingLayer(layers: readonly Layer[], key: keyof WrittenConfiguration): Layer {
  return layers.findLast((layer) => writtenIn(layer)[key] !== undefined) ?? layers.at(-1)!;
}

export function readLayers(firstText: string, firstFile: string, { base, variable = ownVariable }: Inputs): Layers {
  const layers: Layer[] = [];
  const bases = new Map<string, string>();
  const seen = new Set<string>();

  /** `trail` has the files that led to this one, and ends with it. */
  function read(text: string, trail: readonly string[]): void {
    const file = trail.at(-1)!;
    const document = withVariables(parseDocument(text, file), variable);
    validate(document.value, CONFIGURATION, [], document);
    const { extends: names = [] } = document.value as { extends?: string | string[] };
    for (const [index, name] of [names].flat().entries()) {
      const spot = { path: Array.isArray(names) ? ['extends', index] : ['extends'] };
      const refusal: Refusal = (...words) => document.fault(spot, ...words);
      readBase(findBase(name, file, refusal), trail, refusal);
    }
    layers.push({ document, dir: path.dirname(file) });
  }

  function readBase(file: string, trail: readonly string[], refusal: Refusal): void {
    const identity = identityOf(file);
    const start = trail.map(identityOf).indexOf(identity);
    if (start >= 0) {
      const cycle = [...trail.slice(start), file].map(shortPath).join(' -> ');
      throw refusal(`"extends" forms a cycle: ${cycle}`, 'remove one of them');
    }
    if (seen.has(identity)) return;
    seen.add(identity);
    if (trail.length > MAX_DEPTH || seen.size > MAX_BASES) {
      throw refusal(`"extends" is past the limit of ${MAX_BASES} files, ${MAX_DEPTH} deep`, 'merge some of them');
    }
    bases.set(file, base?.(file) ?? textOf(file, refusal));
    read(bases.get(file)!, [...trail, file]);
  }

  read(firstText, [firstFile]);
  return { layers, bases };
}

/** A name that is no file beside the one that wrote it may be a file of a package. */
export function findBase(name: string, from: string, refusal: Refusal): string {
  if (/^https?:/i.test(name)) throw refusal('"extends" takes a file, not a URL', 'save a copy, and write its path');
  const file = resolvePath(path.dirname(from), name, refusal);
  if (name.startsWith('.') || existsSync(file)) return file;
  try {
    return Module.createRequire(path.resolve(from)).resolve(name);
  } catch {
    return file;
  }
}

function identityOf(file: string): string {
  return existsSync(file) ? realpathSync(file) : file;
}

function textOf(file: string, refusal: Refusal): string {
  try {
    return readConfigurationText(file);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const hint = existsSync(file) ? error.details[0] : 'write its path relative to this file, with its extension';
    throw refusal(`cannot extend ${error.message}`, hint);
  }
}
