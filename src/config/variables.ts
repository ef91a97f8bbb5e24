// Puts the values of variables into a document, each with the type that its key needs.
import { concealValue } from '../system/concealed.js';
import { BUILT_IN_OPTIONS, CONFIGURATION, ENTRY, isBuiltIn } from './description.js';
import { type Document, parseDocument, type Spot } from './document.js';
import { expand, type Expansion, hintOf, type Variables, withoutValues, writtenOffset } from './expansion.js';
import { Fault } from './fault.js';
import type { JsonPath, Shape } from './shape.js';
import { EXPECTED, nameOf } from './validate.js';

const BOOLEANS = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
]);
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** An item of a list with commas. A comma in a glob's braces, as in `*.{js,ts}`, does not end it. */
const ITEM = /(?:\{[^{}]*\}|[^,])+/g;

export function withVariables(document: Document, variable: Variables): Document {
  const expansions = new Map<string, Expansion>();

  function substitute(value: unknown, shape: Shape | undefined, path: JsonPath): unknown {
    if (typeof value === 'string') return path[0] === '$schema' ? value : substituteText(value, shape, path);
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) {
      return value.map((item, index) =>
        substitute(item, shape?.type === 'list' ? shape.of : undefined, [...path, index]),
      );
    }
    const use = shape === ENTRY ? substitute((value as { use?: unknown }).use, undefined, [...path, 'use']) : undefined;
    const members = Object.entries(value).map(([key, item]) => [
      key,
      substitute(item, shapeOfKey(key, shape, use), [...path, key]),
    ]);
    return Object.fromEntries(members);
  }

  function substituteText(written: string, shape: Shape | undefined, path: JsonPath): unknown {
    const expansion = expand(written, variable, (at, ...text) => {
      throw document.fault({ path, at }, ...text);
    });
    if (!expansion) return written;
    expansions.set(JSON.stringify(path), expansion);
    const value = shape && expansion.isWhole ? typed(expansion.text, shape) : expansion.text;
    if (value === undefined) {
      const message = `${nameOf(path)} must be ${EXPECTED[shape!.type]}, and ${written} is not`;
      throw document.fault({ path }, message, hintOf(expansion) ?? shape!.description);
    }
    if (!isKeyword(value, shape, path)) concealAll(value, expansion);
    return value;
  }

  /** A list or an object may come from one variable. */
  function expansionAt(path: JsonPath): Expansion | undefined {
    return expansions.get(JSON.stringify(path)) ?? (path.length > 0 ? expansionAt(path.slice(0, -1)) : undefined);
  }

  function asWritten(spot: Spot): Spot {
    const { path, at } = spot;
    const expansion = expansions.get(JSON.stringify(path));
    if (expansion) return { ...spot, text: undefined, at: at === undefined ? at : writtenOffset(expansion, at) };
    return expansionAt(path) ? asWritten({ path: path.slice(0, -1) }) : spot;
  }

  const value = substitute(document.value, CONFIGURATION, []);
  if (expansions.size === 0) return document;
  return {
    value,
    expansionAt,
    locate: (spot) => document.locate(asWritten(spot)),
    fault(spot, message, ...details) {
      const expansion = expansionAt(spot.path);
      if (!expansion?.values.size) return document.fault(asWritten(spot), message, ...details);
      const [safe, ...safeDetails] = [message, ...details].map(
        (text) => text && withoutValues(text, expansion, spot.inKey ? [] : spot.path),
      );
      // With `at`, the details begin with an excerpt, which may cut a value in two.
      return document.fault(asWritten(spot), safe!, ...(spot.at === undefined ? safeDetails : []), hintOf(expansion));
    },
  };
}

function shapeOfKey(key: string, shape: Shape | undefined, use: unknown): Shape | undefined {
  if (key === 'options' && typeof use === 'string' && isBuiltIn(use)) return BUILT_IN_OPTIONS[use];
  if (shape?.type === 'map') return shape.of;
  return shape?.type === 'object' && Object.hasOwn(shape.keys, key) ? shape.keys[key] : undefined;
}

/** Nothing if the text cannot be read as that type. */
function typed(text: string, shape: Shape): unknown {
  const trimmed = text.trim();
  switch (shape.type) {
    case 'any':
    case 'string':
      return text;
    case 'boolean':
      return BOOLEANS.get(trimmed.toLowerCase());
    case 'number':
    case 'integer': {
      const number = NUMBER.test(trimmed) ? Number(trimmed) : NaN;
      return (shape.type === 'integer' ? Number.isInteger : Number.isFinite)(number) ? number : undefined;
    }
    case 'list':
      if (trimmed.startsWith('[')) return parsed(trimmed);
      return shape.orText ? text : (trimmed.match(ITEM) ?? []).map((item) => item.trim()).filter(Boolean);
    case 'map':
    case 'object':
      return trimmed.startsWith('{') ? parsed(trimmed) : undefined;
  }
}

function parsed(json: string): unknown {
  try {
    return parseDocument(json, '').value;
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

/** One of Heddle's own words is no secret, and its messages need it. */
function isKeyword(value: unknown, shape: Shape | undefined, path: JsonPath): boolean {
  if (Array.isArray(value)) return shape?.type === 'list' && value.every((item) => isKeyword(item, shape.of, []));
  if (typeof value !== 'string') return typeof value !== 'object';
  return (shape?.type === 'string' && shape.oneOf?.includes(value)) || (path.at(-1) === 'use' && isBuiltIn(value));
}

function concealAll(value: unknown, expansion: Expansion): void {
  for (const [name, text] of expansion.values) concealValue(text, `\${env:${name}}`);
  const concealInside = (inner: unknown): void => {
    if (typeof inner === 'string') concealValue(inner, expansion.written);
    else if (typeof inner === 'object' && inner !== null) Object.values(inner).forEach(concealInside);
  };
  if (expansion.values.size > 0) concealInside(value);
}
