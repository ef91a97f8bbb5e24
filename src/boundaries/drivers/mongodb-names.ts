// Names a MongoDB command by its collection and the shape of its filter: `find users {age: {$gt: ?}}`.
import util = require('node:util');
import { inheritedData, isObject, isProxy, ownValue } from '../../system/intrinsics.js';
import { isValue } from '../url-names.js';

/** Newer versions of the driver build the command from this only once they have a connection. */
export interface Operation {
  readonly commandName?: string;
  readonly command?: object;
  readonly ns?: { readonly collection?: string };
  readonly collection?: { readonly collectionName?: string };
  readonly [field: string]: unknown;
}

const MAX_LENGTH = 300;
const MAX_DEPTH = 8;
/** Of one list, and of all the fields and items of a command. */
const MAX_ITEMS = 20;
const MAX_VISITS = 400;

const HOUSEKEEPING = /^(?:hello|isMaster|endSessions|sasl\w+|authenticate)$/i;
/** The first value of any other command may be a user's name or a script. */
const ON_COLLECTION =
  /^(?:find|insert|update|delete|aggregate|count|distinct|findAndModify|mapReduce|killCursors|create|drop|coll[A-Z]\w+|\w+Indexes)$/;

const { keys } = Object;
const { isDate, isMap, isRegExp } = util.types;

/** As much of an operation's command as its name needs. */
export function commandOf(operation: Operation): object {
  const {
    command,
    commandName = '?',
    collectionName,
    target,
    name,
    ns,
    filter,
    query,
    pipeline,
    statements,
  } = operation;
  const given = collectionName ?? operation.collection?.collectionName ?? target ?? name ?? ns?.collection;
  const collection = given === '$cmd' ? undefined : given;
  return command ?? { [commandName]: collection, collection, filter, query, pipeline, updates: statements };
}

/** Nothing for a command that is not recorded. */
export function mongoName(command: object): string | undefined {
  const [verb = '?'] = keys(command);
  if (HOUSEKEEPING.test(verb)) return undefined;
  const collection =
    verb === 'getMore' ? ownValue(command, 'collection') : ON_COLLECTION.test(verb) && ownValue(command, verb);
  const filter = filterOf(command);
  const shape = isObject(filter) && shapeOf(filter, 0, { visits: 0 });
  const name = [verb, collection, shape].filter((part) => typeof part === 'string').join(' ');
  return name.length > MAX_LENGTH ? `${name.slice(0, MAX_LENGTH - 1)}…` : name;
}

/** A bulk write goes by its first statement. */
function filterOf(command: object): unknown {
  const field = (key: string): unknown => ownValue(command, key);
  const statements = field('updates') ?? field('deletes');
  return Array.isArray(statements)
    ? inheritedData(statements[0], 'q')
    : (field('filter') ?? field('query') ?? field('pipeline'));
}

/** Runs no getter and no proxy trap of the app's. */
function shapeOf(value: unknown, depth: number, budget: { visits: number }): string {
  if (!isStructure(value) || depth > MAX_DEPTH) return '?';
  const isList = Array.isArray(value);
  const parts = new Set<string>();
  for (const [key, item] of entriesOf(value)) {
    if (budget.visits++ >= MAX_VISITS) break;
    const shape = shapeOf(item, depth + 1, budget);
    parts.add(isList ? shape : `${fieldName(key)}: ${shape}`);
  }
  const inner = [...parts].join(', ');
  return !isList ? `{${inner}}` : inner === '' || inner === '?' ? '?' : `[${inner}]`;
}

function isStructure(value: unknown): value is object {
  if (!isObject(value) || isProxy(value) || isDate(value) || isRegExp(value) || ArrayBuffer.isView(value)) return false;
  return !('_bsontype' in value || 'toBSON' in value);
}

function entriesOf(value: object): Iterable<readonly [unknown, unknown]> {
  if (isMap(value)) return value;
  const names = Array.isArray(value)
    ? Array.from({ length: Math.min(value.length, MAX_ITEMS) }, (_, index) => index)
    : keys(value);
  return names.slice(0, MAX_VISITS).map((name) => [name, ownValue(value, name)]);
}

/** `votes.?` for `votes.5f0c6b1e8a1d`: a field may be named after a value. */
function fieldName(key: unknown): string {
  if (typeof key !== 'string' || key.includes('@')) return '?';
  return key.replace(/[^.]+/g, (part) => (isValue(part) ? '?' : part));
}
