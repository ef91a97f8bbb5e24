import { readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';

const ENTRY = 'page/main.js';
const REQUIRE = /\brequire\("([^"]+)"\)/g;

function sourceOf(id: string): string {
  const isLibrary = id === 'd3-hierarchy';
  const file = isLibrary
    ? join(dirname(require.resolve(id)), '../dist/d3-hierarchy.min.js')
    : join(__dirname, '..', id);
  // The library's licence asks to travel with each copy.
  const licence = isLibrary ? `/*\n${readFileSync(join(dirname(file), '../LICENSE'), 'utf8')}*/\n` : '';
  return licence + readFileSync(file, 'utf8').replaceAll('\r\n', '\n');
}

/** Joins the page's compiled modules into one script, so that the build needs no bundler. */
export function bundleScript(): string {
  const ids = new Set([ENTRY]);
  let modules = '';
  for (const id of ids) {
    const source = sourceOf(id).replace(REQUIRE, (_, specifier: string) => {
      const required = specifier.startsWith('.') ? posix.join(posix.dirname(id), specifier) : specifier;
      ids.add(required);
      return `require("${required}")`;
    });
    modules += `"${id}"(module, exports) {\n${source}\n},\n`;
  }
  return `(() => {
const modules = {\n${modules}};
const loaded = {};
function require(id) {
  if (!loaded[id]) modules[id]((loaded[id] = { exports: {} }), loaded[id].exports);
  return loaded[id].exports;
}
require("${ENTRY}");
})();`;
}
