// Signs in a file's text that it keeps a copy of a function. Calls of that pass by a later wrapper.

/** `users.show.bind(users)`, and `users.show` as a whole argument. */
const MEMBER = /\.([\w$]+)\.bind\(|[(,]\s*(?:[\w$]+\.)+([\w$]+)\s*(?=,|\)(?!\s*[({]))/g;

/** `const { a, b } = require('x')`, `const a = require('x')` and `const a = require('x').b`. */
const REQUIRED = /(?:\{([^{}]*)\}|\b([\w$]+))\s*=\s*require\(['"]([^'"]*)['"]\)(?:\.([\w$]+))?/g;
const IMPORTED = /\bimport\b([^'"();]*)\bfrom\b/g;
const ARGUMENT = /[(,]\s*([\w$]+)\s*(?=[,)])/g;
const NAME = /[\w$]+/g;

/** The names of the members that it binds or passes on. */
export function membersCopiedIn(text: string): string[] {
  return [...text.matchAll(MEMBER)].map(([, bound, passed]) => (bound ?? passed)!);
}

/**
 * The names that it takes from other files and keeps: all that it requires, with `orders.default` for the whole of
 * `./orders.js`, and what it imports and passes on.
 */
export function importsCopiedIn(text: string): string[] {
  const required = [...text.matchAll(REQUIRED)].flatMap(([, list, name, path, member]) => {
    if (list !== undefined) return list.match(NAME) ?? [];
    return member ?? [name!, `${path!.replace(/^.*\/|\.[cm]?[jt]s$/g, '')}.default`];
  });
  const imported = new Set([...text.matchAll(IMPORTED)].flatMap(([, list]) => list!.match(NAME) ?? []));
  const passed = imported.size === 0 ? [] : [...text.replace(IMPORTED, '').matchAll(ARGUMENT)].map(([, name]) => name!);
  return [...required, ...passed.filter((name) => imported.has(name))];
}
