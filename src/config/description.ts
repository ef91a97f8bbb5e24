// The one description of heddle.json. `schema.json` is written from it by `npm run schema`.
import { JOIN_POINT_KINDS } from '../pointcut/model.js';
import { DEFAULT_SOURCE_ROOTS } from '../source/places.js';
import { MAX_TIMER_MS } from '../system/clock.js';
import { CALL_NAMES, OUTCOME_NAMES } from '../system/expression.js';
import { POLICY_OPTIONS } from './policy-options.js';
import { milliseconds, type ObjectShape, type Shape } from './shape.js';

const TEXT: Shape = { type: 'string' };

const REDACT: Shape = { type: 'list', of: TEXT, description: 'More names of keys and parameters to mask.' };
const VALUES: Shape = { type: 'boolean', default: false, description: 'Also record arguments and results.' };

const REQUESTS: Shape = {
  type: 'boolean',
  default: false,
  description: 'Also record requests, queries and outgoing calls.',
};
const BUDGET: Shape = {
  type: 'number',
  minimum: 0,
  maximum: 1,
  description: "The share of the app's time that recording may take. Hot, tiny functions are muted to keep it.",
};

const TRACE_KEYS: ObjectShape['keys'] = {
  dir: { type: 'string', isPath: true, default: 'heddle-traces', description: 'The folder for recordings.' },
  values: VALUES,
  requests: REQUESTS,
  onlyMatching: {
    type: 'boolean',
    default: false,
    description: 'With requests: keep only the trees that hold a call which the pointcut selects.',
  },
  sample: { type: 'number', minimum: 0, maximum: 1, default: 1, description: 'The share of root calls to keep.' },
  slowerThan: milliseconds('Keep only the trees with a call that takes longer than this'),
  print: { type: 'boolean', default: false, description: 'Also print each tree on stderr.' },
  maxSize: { type: 'number', minimum: 1, description: 'Bytes to keep per process; the oldest data goes.' },
  budget: BUDGET,
  redact: REDACT,
};

/** The options of the built-ins that only watch. */
const OBSERVER_OPTIONS = {
  log: {
    type: 'object',
    keys: {
      format: { type: 'string', oneOf: ['text', 'json'], default: 'text', description: 'The form of each line.' },
      file: { type: 'string', isPath: true, description: 'The file to append to. Without it, stderr.' },
      logger: {
        type: 'string',
        isPath: true,
        excludes: 'file',
        description:
          "The module that exports the app's pino, winston or console-like logger, which then gets the lines.",
      },
      slowerThan: milliseconds('Log only calls that take longer than this'),
      when: {
        type: 'string',
        expressionOver: [...CALL_NAMES, ...OUTCOME_NAMES],
        description: 'Log only calls for which this JavaScript expression holds, such as result.length === 0.',
      },
      stack: { type: 'boolean', default: false, description: "Also show the app's functions that led to each call." },
      rate: { type: 'number', minimum: 1, description: 'The most lines a second; the rest are dropped and counted.' },
      maxSize: { type: 'number', minimum: 1, description: 'Bytes to keep of the file; the older half goes.' },
      redact: REDACT,
    },
  },
  trace: { type: 'object', keys: TRACE_KEYS },
  diagnose: {
    type: 'object',
    keys: { ...TRACE_KEYS, requests: { ...REQUESTS, default: true }, budget: { ...BUDGET, default: 0.05 } },
  },
  stats: {
    type: 'object',
    keys: {
      file: { type: 'string', isPath: true, description: 'A JSON file to write. Without it, a table on stderr.' },
      every: {
        type: 'number',
        minimum: 1,
        maximum: MAX_TIMER_MS,
        description: 'Also report this often, in milliseconds.',
      },
      top: { type: 'integer', minimum: 1, description: 'How many methods to show.' },
      budget: BUDGET,
    },
  },
  otel: {
    type: 'object',
    keys: {
      sdk: {
        type: 'boolean',
        default: false,
        description: 'Start an OpenTelemetry SDK, set by the OTEL_* variables, for an app that has none.',
      },
      metrics: { type: 'boolean', default: false, description: "Also record a histogram of each method's durations." },
      values: VALUES,
      redact: REDACT,
    },
  },
} satisfies Record<string, ObjectShape>;

export const BUILT_IN_OPTIONS = { ...OBSERVER_OPTIONS, ...POLICY_OPTIONS };

export type BuiltInName = keyof typeof BUILT_IN_OPTIONS;

export function isObserver(use: string): boolean {
  return Object.hasOwn(OBSERVER_OPTIONS, use);
}

export function isBuiltIn(use: string): use is BuiltInName {
  return Object.hasOwn(BUILT_IN_OPTIONS, use);
}

const COMPLETION_KINDS = ['promise', 'callback', 'thenable', 'iterator', 'observable', 'stream'] as const;

export type CompletionKind = (typeof COMPLETION_KINDS)[number];

export const ENTRY: ObjectShape = {
  type: 'object',
  required: ['use'],
  keys: {
    use: { type: 'string', description: 'A built-in, such as log or trace, a path or a package.' },
    pointcut: { type: 'string', mayBeEmpty: true, description: 'Which methods to advise, as an AspectJ pointcut.' },
    joinPoints: {
      type: 'list',
      of: { type: 'string', oneOf: JOIN_POINT_KINDS },
      default: ['method'],
      description: 'The kinds of function that the pointcut is asked about.',
    },
    completion: {
      type: 'list',
      of: { type: 'string', oneOf: COMPLETION_KINDS },
      default: [],
      description: 'How the methods end besides returning. After-advice and the built-ins wait for that end.',
    },
    options: { type: 'map', description: 'Passed to the aspect.' },
    order: { type: 'number', default: 0, description: 'The entry with the lower order is outermost.' },
    enabled: { type: 'boolean', default: true, description: 'With false, methods are made ready but no advice runs.' },
    required: {
      type: 'boolean',
      default: false,
      description:
        'Fail closed: it is a fault if nothing matches, or if the advice cannot be put on a selected function.',
    },
    reentrant: { type: 'boolean', default: false, description: 'Also advise the calls that the advice makes.' },
    inject: {
      type: 'map',
      of: TEXT,
      description: "Properties of the aspect, each with the name of one of the app's classes or exported objects.",
    },
    argNames: { type: 'list', of: TEXT, orText: true, description: 'Names that this(), target() and args() bind.' },
    returning: { type: 'string', description: 'A type pattern that the result must fit for afterReturning.' },
    throwing: { type: 'string', description: 'A type pattern that the error must fit for afterThrowing.' },
  },
};

export const CONFIGURATION: ObjectShape = {
  type: 'object',
  keys: {
    $schema: TEXT,
    extends: {
      type: 'list',
      of: TEXT,
      orText: true,
      description: 'The configuration files that this one adds to and overrides.',
    },
    root: { type: 'string', default: '.', description: "The app's folder." },
    include: { type: 'list', of: TEXT, default: ['**'], description: 'Globs of the files to weave, under root.' },
    exclude: { type: 'list', of: TEXT, default: [], description: 'Globs of files to leave alone, under root.' },
    sourceRoots: {
      type: 'list',
      of: { type: 'string', mayBeEmpty: true },
      default: DEFAULT_SOURCE_ROOTS,
      description: 'Leading folders that are no part of a package name.',
    },
    basePackage: { type: 'string', mayBeEmpty: true, description: "Put in front of the app's package names." },
    dependencies: { type: 'list', of: TEXT, default: [], description: 'Packages and core modules to weave too.' },
    watch: { type: 'boolean', default: false, description: 'Apply edits of this file to the running app.' },
    pointcuts: {
      type: 'map',
      of: { type: 'string', mayBeEmpty: true },
      description: 'Named pointcuts, which others use as name().',
    },
    aspects: { type: 'list', of: ENTRY, description: 'What advice goes on which methods.' },
  },
};
