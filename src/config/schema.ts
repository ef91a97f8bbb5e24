import { BUILT_IN_OPTIONS, CONFIGURATION, ENTRY } from './description.js';
import type { Shape } from './shape.js';

type Schema = Record<string, unknown>;

const HAS_VARIABLE = '\\$\\{env:';
const IS_VARIABLE = '^\\$\\{env:.+\\}$';

/** The JSON Schema of heddle.json. */
export function configurationSchema(): Schema {
  const dialect = 'http://json-schema.org/draft-07/schema#';
  return { $schema: dialect, title: 'Heddle configuration', allowTrailingCommas: true, ...schemaOf(CONFIGURATION) };
}

function schemaOf(shape: Shape): Schema {
  return {
    description: shape.description,
    default: shape.default,
    ...(shape === CONFIGURATION ? rulesOf(shape) : orVariable(rulesOf(shape))),
    ...(shape === ENTRY && perUse()),
  };
}

/** A `pattern` holds only for a string, and the other rules only for their own type. */
function orVariable(rules: Schema): Schema {
  const { type, enum: words } = rules;
  if (words) return { type, anyOf: [{ enum: words }, { pattern: HAS_VARIABLE }] };
  return type === undefined || type === 'string' ? rules : { ...rules, type: [type, 'string'], pattern: IS_VARIABLE };
}

function rulesOf(shape: Shape): Schema {
  switch (shape.type) {
    case 'any':
      return {};
    case 'boolean':
      return { type: 'boolean' };
    case 'string':
      return { type: 'string', enum: shape.oneOf, minLength: shape.mayBeEmpty || shape.oneOf ? undefined : 1 };
    case 'number':
    case 'integer':
      return { type: shape.type, minimum: shape.minimum, maximum: shape.maximum };
    case 'list': {
      const list = { type: 'array', items: schemaOf(shape.of) };
      return shape.orText ? { anyOf: [list, { type: 'string' }] } : list;
    }
    case 'map':
      return { type: 'object', additionalProperties: shape.of && schemaOf(shape.of) };
    case 'object': {
      const properties = Object.fromEntries(Object.entries(shape.keys).map(([key, one]) => [key, schemaOf(one)]));
      return { type: 'object', properties, required: shape.required, additionalProperties: false };
    }
  }
}

/** A built-in needs a pointcut, and has options of its own. */
function perUse(): Schema {
  const allOf = Object.entries(BUILT_IN_OPTIONS).map(([name, options]) => ({
    if: { type: 'object', properties: { use: { const: name } }, required: ['use'] },
    // oxlint-disable-next-line unicorn/no-thenable
    then: {
      properties: { pointcut: true, options: schemaOf(options) },
      required: name === 'diagnose' ? [] : ['pointcut'],
    },
  }));
  const { properties } = rulesOf(ENTRY) as { properties: Record<string, Schema> };
  return { properties: { ...properties, use: { ...properties.use, examples: Object.keys(BUILT_IN_OPTIONS) } }, allOf };
}
