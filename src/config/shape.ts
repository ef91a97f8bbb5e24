/** Describes a JSON value, for the validator and for the schema that editors read. */
export type Shape = {
  readonly description?: string;
  readonly default?: unknown;
  /** A key that cannot stand beside this one. */
  readonly excludes?: string;
} & (
  | { readonly type: 'any' }
  | { readonly type: 'boolean' }
  | {
      readonly type: 'string';
      readonly oneOf?: readonly string[];
      readonly isPath?: true;
      readonly mayBeEmpty?: true;
      /** The text is a JavaScript expression, which can read these names. */
      readonly expressionOver?: readonly string[];
    }
  | { readonly type: 'number' | 'integer'; readonly minimum?: number; readonly maximum?: number }
  | { readonly type: 'list'; readonly of: Shape; readonly orText?: true }
  | { readonly type: 'map'; readonly of?: Shape }
  | ObjectShape
);

export interface ObjectShape {
  readonly type: 'object';
  readonly keys: Readonly<Record<string, Shape>>;
  readonly required?: readonly string[];
}

/** The keys and indexes that lead to a value. */
export type JsonPath = readonly (string | number)[];

export function milliseconds(description: string): Shape & { type: 'number' } {
  return { type: 'number', minimum: 0, description: `${description}, in milliseconds.` };
}
