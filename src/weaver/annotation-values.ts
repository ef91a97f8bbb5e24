// An annotation with its values. The declarations tell that it is there, and the running file what it was called with.
import util = require('node:util');
import type { Annotation } from '../advice/aspect.js';
import { simpleNameOf, type Type } from '../pointcut/model.js';
import { attempt } from '../source/attempt.js';
import { literalArgumentsOf } from '../source/declarations/literals.js';
import { functionAt, typesNamed } from '../source/declarations/lookup.js';
import { writtenAnnotation } from '../source/declarations/method-declaration.js';
import type { Entity, Module, Outline, WrittenCall } from '../source/declarations/outline/entity.js';
import { outlineOf } from '../source/declarations/outline/outline.js';
import type { SourceFile } from '../source/source-file.js';
import { appRealm } from '../system/realms.js';
import { decoratorCallsIn, MAX_RUNS } from './decorator-calls.js';
import type { SourceMethod } from './program.js';

/** Gives the annotation as it is now, or throws if its values cannot be known. */
export type AnnotationReader = () => Annotation | undefined;

/** The method, its class, or its parameter of this index. */
type Holder = 'method' | 'class' | number;

/** The helpers of Babel and of SWC's standard decorators, whose output the outline does not read. */
const UNREAD_DECORATORS = /_applyDecoratedDescriptor|_applyDecs|_apply_decs|_decorate\(\[[^]*_initialize\b/;

const builtOutlines = new WeakMap<SourceFile, Outline | undefined>();

/** Without a `parameter`, it reads the annotation of the method, or else of its class. */
export function annotationReader(method: SourceMethod, given: string, parameter?: number): AnnotationReader {
  const name = simpleNameOf(given.replace(/^@/, ''));
  const { source, row } = method;
  const refusal = (cause: string, advice: string): AnnotationReader => {
    const subject = `@${name} on ${method.declaringType.name}.${method.name}`;
    return () => {
      throw new (appRealm().Error)(`heddle: cannot tell the values of ${subject}: ${cause}; ${advice}`);
    };
  };
  for (const holder of parameter === undefined ? (['method', 'class'] as const) : [parameter]) {
    const written = writtenAnnotation(annotationsOn(method, holder), name);
    if (written) return valuesReader(method, holder, name, written, refusal);
  }
  // Where it might be there unseen, "none" would pass for an answer.
  if (row.text !== undefined && source.text.includes(name))
    return refusal('its file cannot be parsed', 'mend what keeps Heddle from editing the file');
  if (!source.origin().hasSource && source.text.includes(name) && UNREAD_DECORATORS.test(source.text))
    return refusal('the build has lost its decorators', 'build with source maps, and keep the sources');
  return () => undefined;
}

function annotationsOn(method: SourceMethod, holder: Holder): readonly Type[] {
  if (holder === 'class') return method.declaringType.annotations();
  const declaration = method.declaration();
  return (holder === 'method' ? declaration : declaration.parameters[holder])?.annotations() ?? [];
}

function valuesReader(
  method: SourceMethod,
  holder: Holder,
  name: string,
  written: Entity,
  refusal: (cause: string, advice: string) => AnnotationReader,
): AnnotationReader {
  const { source } = method;
  const isTag = written.call !== undefined && written.call.arguments === undefined;
  // The source may have been edited since the build, so what runs is asked first.
  const built = isTag ? undefined : builtAnnotation(method, holder, [name, written.name]);
  const { call } = built ?? written;
  const literals = call ? literalArgumentsOf(call.text) : [];
  const constant = literals && Object.freeze({ name, args: Object.freeze(literals) });
  const otherwise = constant
    ? () => constant
    : isTag
      ? refusal('its arguments are not all literals', 'a JSDoc tag is never run, so write the values out')
      : refusal(
          'Heddle did not see its decorator run',
          'start the app with the agent, and with this entry or "watch": true',
        );
  const differing = refusal('its class has been made with different values', 'give each class a text of its own');
  let runs: readonly (readonly unknown[])[] | undefined;
  let last: Annotation | undefined;
  if (!call?.arguments) return otherwise;
  return () => {
    runs ??= runsOf(source, call.arguments!, built !== undefined);
    const args = runs?.[0];
    if (!args) return otherwise();
    // Literals give equal values each time, however often a factory makes the class.
    if (!constant && runs!.length > 1 && !areAlike(runs!)) return differing();
    return last?.args === args ? last : (last = Object.freeze({ name, args }));
  };
}

function areAlike(runs: readonly (readonly unknown[])[]): boolean {
  return runs.length < MAX_RUNS && runs.every((one) => util.isDeepStrictEqual(one, runs[0]));
}

/** Finds a decorator by where its arguments stand in the text that runs, or else in the source. */
function runsOf(
  source: SourceFile,
  { start, end }: NonNullable<WrittenCall['arguments']>,
  isInBuild: boolean,
): readonly (readonly unknown[])[] | undefined {
  const calls = decoratorCallsIn(source);
  if (isInBuild) return calls.get(start);
  const isThere = (offset: number = -1): boolean => offset >= start && offset < end;
  const { hasSource, sourceOffset } = source.origin();
  const offsets = [...calls.keys()].filter((at) => isThere(hasSource ? sourceOffset(at) : at));
  return calls.get(Math.min(...offsets));
}

/** The same decorator in the text that runs, if the outline can read that compiler's output. */
function builtAnnotation({ source, row }: SourceMethod, holder: Holder, names: readonly string[]): Entity | undefined {
  const outline = builtOutlineOf(source);
  const classes = holder === 'class' && row.owner !== undefined ? typesNamed(outline, row.owner) : [];
  const member = outline && holder !== 'class' ? functionAt(outline, row.head) : undefined;
  const parameter = typeof holder === 'number' ? member?.signatures?.[0]?.parameters[holder] : member;
  const { annotations = [] } = (classes.length === 1 ? classes[0] : parameter) ?? {};
  return annotations.find(({ name, call }) => names.includes(name) && call?.arguments !== undefined);
}

function builtOutlineOf(source: SourceFile): Outline | undefined {
  if (!builtOutlines.has(source)) {
    const { file, text } = source;
    const module: Module = { sourceFile: file, runFile: file, code: () => undefined, typings: () => undefined };
    builtOutlines.set(
      source,
      attempt(() => outlineOf(module, file, text)),
    );
  }
  return builtOutlines.get(source);
}
