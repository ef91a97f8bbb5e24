// Finds a module's own text in what a runner gives to `vm`, in the form in which Node would have run it.
import { RUNTIME } from '../../source/marks.js';
import type { VmModule } from './vm-hook.js';

export interface ModuleText {
  /** What is to be parsed and edited. */
  readonly text: string;
  /** Where that begins in the runner's code. */
  readonly start: number;
}

/** As in `(function (exports, require) {`, `({"name":function(exports){` and `'use strict';async (exports)=>{{`. */
const WRAPPER_START = /^(?:'use strict';)?(?:\((?:\{"[^"\n]*":)?function ?\([^)\n]*\) ?\{|async \([^)\n]*\)=>\{\{)/;
const WRAPPER_END = /^\n\}+(?:\);?)?$/;

/** Vite writes each export as a getter: by a helper since version 7, and by `defineProperty` before. */
const VITE_EXPORT =
  /(?:__vite_ssr_exportName__\(|Object\.defineProperty\(__vite_ssr_exports__, )("[^"\n]*"), [^\n]{1,70}?\breturn ([^\s;]+) \}(?: catch \{\} \})?\}?\);/g;
const VITE_DEFAULT_NAME = /const __vite_ssr_export_default__ =(?= [\w$]+;?$)/m;
const OLD_VITE_DEFAULT = /__vite_ssr_exports__(?=\.default =)/;

/** Nothing for a script that is not one function around a module. */
export function moduleTextOf({ code, form }: VmModule): ModuleText | undefined {
  if (form !== 'script') return { text: code, start: 0 };
  const start = WRAPPER_START.exec(code)?.[0].length;
  const end = code.lastIndexOf('\n');
  if (start === undefined || !WRAPPER_END.test(code.slice(end))) return undefined;
  const text = code.slice(start, end);
  return { text: code.lastIndexOf('__vite_ssr_exports__', start) < 0 ? text : withExports(text), start };
}

/** Writes Vite's exports as `export` statements again, each as long as what it stands for, so that offsets hold. */
function withExports(text: string): string {
  // With a comment between the two words, the edit leaves the statement as it is.
  const named = text.replace(VITE_DEFAULT_NAME, (found) => 'export/**/default'.padEnd(found.length));
  return named
    .replace(OLD_VITE_DEFAULT, (found) => 'exports'.padEnd(found.length))
    .replace(VITE_EXPORT, (found, name: string, value: string) => {
      const isVariable = !value.includes('.') && !value.includes('[') && (named === text || name !== '"default"');
      return `export{${isVariable ? `${value} as ${name}` : ''}}`.padEnd(found.length - 1) + ';';
    });
}

/** The runner's code, with the insertions that `edited` has in the module's text. They are as `insertionsIn` gives them. */
export function withEdit(code: string, start: number, edited: string, insertions: Uint32Array): string {
  const pieces: string[] = [];
  let [taken, growth] = [0, 0];
  for (let index = 0; index < insertions.length; index += 2) {
    const [at, length] = [insertions[index]!, insertions[index + 1]!];
    pieces.push(code.slice(taken, start + at), edited.slice(at + growth, at + growth + length));
    [taken, growth] = [start + at, growth + length];
  }
  return pieces.join('') + code.slice(taken);
}

/** The runner's code for a CommonJS module, with a last line that hands over the module's exports. */
export function withTapCall(code: string, tail: number, file: string): string {
  const end = code.length - tail;
  return `${code.slice(0, end)}\n;${RUNTIME}.tap(${JSON.stringify(file)},module.exports);${code.slice(end)}`;
}
