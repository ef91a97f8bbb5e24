import { mistakeIn } from '../system/expression.js';
import { suggest } from '../system/suggestion.js';
import type { Document } from './document.js';
import { excerpt } from './fault.js';
import type { JsonPath, ObjectShape, Shape } from './shape.js';

export const EXPECTED: Readonly<Record<Shape['type'], string>> = {
  any: 'a value',
  boolean: 'true or false',
  string: 'text',
  number: 'a number',
  integer: 'a whole number',
  list: 'a list',
  map: 'an object',
  object: 'an object',
};

/** Throws the first fault of a value against its shape. */
export function validate(value: unknown, shape: Shape, path: JsonPath, document: Document): void {
  const refuse = (rule: string, hint?: string): never => {
    throw document.fault({ path }, `${nameOf(path)} ${rule}`, hint ?? shape.description);
  };
  if (!hasType(value, shape)) refuse(`must be ${EXPECTED[shape.type]}, not ${describe(value)}`, retyped(value, shape));
  switch (shape.type) {
    case 'any':
    case 'boolean':
      return;
    case 'string':
      if (value === '' && !shape.mayBeEmpty) refuse('is empty');
      if (shape.oneOf?.includes(value as string) === false) {
        refuse(`cannot be ${describe(value)}`, suggest(value as string, shape.oneOf));
      }
      if (shape.expressionOver) validateExpression(value as string, shape.expressionOver, path, document);
      return;
    case 'number':
    case 'integer':
      if ((value as number) < (shape.minimum ?? -Infinity)) refuse(`must be at least ${shape.minimum}`);
      if ((value as number) > (shape.maximum ?? Infinity)) refuse(`must be at most ${shape.maximum}`);
      return;
    case 'list':
      if (Array.isArray(value)) value.forEach((item, index) => validate(item, shape.of, [...path, index], document));
      return;
    case 'map':
      for (const [key, item] of Object.entries(value as object)) {
        if (shape.of) validate(item, shape.of, [...path, key], document);
      }
      return;
    case 'object':
      return validateKeys(value as object, shape, path, document);
  }
}

function validateExpression(text: string, names: readonly string[], path: JsonPath, document: Document): void {
  const { message, at = 0, hint } = mistakeIn(text, names) ?? {};
  if (message !== undefined) throw document.fault({ path, at }, message, ...excerpt(text, at), hint);
}

function validateKeys(value: object, shape: ObjectShape, path: JsonPath, document: Document): void {
  for (const [key, item] of Object.entries(value)) {
    if (!Object.hasOwn(shape.keys, key)) {
      const message = `unknown ${path.at(-1) === 'options' ? 'option' : 'key'} ${describe(key)}`;
      throw document.fault({ path: [...path, key], inKey: true }, message, suggest(key, Object.keys(shape.keys)));
    }
    validate(item, shape.keys[key]!, [...path, key], document);
    const { excludes } = shape.keys[key]!;
    if (excludes !== undefined && Object.hasOwn(value, excludes)) {
      const message = `"${key}" and "${excludes}" cannot go together`;
      throw document.fault({ path: [...path, key], inKey: true }, message, 'keep one, or write an entry for each');
    }
  }
  const missing = shape.required?.find((key) => !Object.hasOwn(value, key));
  if (missing) throw document.fault({ path }, `${nameOf(path)} needs "${missing}"`, shape.keys[missing]!.description);
}

function hasType(value: unknown, shape: Shape): boolean {
  switch (shape.type) {
    case 'any':
      return true;
    case 'boolean':
    case 'string':
      return typeof value === shape.type;
    case 'number':
      return Number.isFinite(value);
    case 'integer':
      return Number.isInteger(value);
    case 'list':
      return Array.isArray(value) || (shape.orText === true && typeof value === 'string');
    case 'map':
    case 'object':
      return typeof value === 'object' && value !== null && !Array.isArray(value);
  }
}

/** The value as it was probably meant. */
function retyped(value: unknown, shape: Shape): string | undefined {
  if (shape.type === 'list' && hasType(value, shape.of)) return 'put it in brackets: [ ... ]';
  if (typeof value !== 'string') return undefined;
  const isQuoted = shape.type === 'boolean' ? /^(true|false)$/.test(value) : /^-?\d+(\.\d+)?$/.test(value);
  return isQuoted && shape.type !== 'object' && shape.type !== 'map' ? `write ${value} without quotes` : undefined;
}

export function nameOf(path: JsonPath): string {
  const last = path.at(-1);
  if (last === undefined) return 'the configuration';
  return typeof last === 'number' ? `an entry of ${nameOf(path.slice(0, -1))}` : describe(last);
}

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'a list' : 'an object';
}
