// `oxc-parser` is an addon beneath a dozen ES modules, which take four times as long to load as the addon itself.
// So where the addon's name is sure, it is loaded alone. test/source/parser.test.js compares it with the package.
import Module = require('node:module');
import path = require('node:path');
import type * as Oxc from 'oxc-parser';
import { existsSync, readText, realpathSync } from '../system/intrinsics.js';
import { lazy } from '../system/memo.js';

export type Language = 'js' | 'jsx' | 'ts' | 'tsx' | 'dts';

export type ParseResult = Pick<Oxc.ParseResult, 'program' | 'comments' | 'errors'>;

/** Each property can be read once. */
interface AddonResult extends Omit<ParseResult, 'program'> {
  readonly program: string;
}

interface Addon {
  parseSync(file: string, text: string, options: Oxc.ParserOptions): AddonResult;
}

const addon = lazy(() => addonForGlibc() ?? (require('oxc-parser/src-js/bindings') as Addon));

export function parseText(text: string, options: Oxc.ParserOptions): ParseResult {
  // Not lazily through getters: the engine keeps those of a literal, and so the whole tree, until a full collection.
  const { errors, comments, program } = addon().parseSync(`source.${options.lang}`, text, options);
  return { errors, comments, program: programOf(program) };
}

function addonForGlibc(): Addon | undefined {
  if (process.platform !== 'linux' || readText('/usr/bin/ldd')?.includes('musl') !== false) return undefined;
  try {
    // Resolving the package's own name would load Node's resolver for ES modules, which is as slow as the rest.
    const folders = Module.createRequire(__filename).resolve.paths('oxc-parser') ?? [];
    const manifest = folders
      .map((folder) => path.join(folder, 'oxc-parser/package.json'))
      .find((one) => existsSync(one));
    const name = `@oxc-parser/binding-linux-${process.arch}-gnu`;
    return require(Module.createRequire(realpathSync(manifest!)).resolve(name)) as Addon;
  } catch {
    // The package knows other places, and how to say what is wrong.
    return undefined;
  }
}

/** JSON has no big integers, so the addon lists the paths of their literals. A regular expression stays uncompiled. */
function programOf(json: string): Oxc.Program {
  const { node: program, fixes } = JSON.parse(json) as { node: Oxc.Program; fixes: string[][] };
  for (const keys of fixes) {
    const literal = keys.reduce<unknown>((node, key) => (node as Record<string, unknown>)[key], program) as Oxc.Node;
    if ('bigint' in literal) literal.value = BigInt(literal.bigint);
  }
  return program;
}
