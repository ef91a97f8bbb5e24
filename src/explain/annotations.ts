// The annotations that a pointcut asks for, and those that source files have.
import { tableOf } from '../loader/prepare.js';
import { clausesOf } from '../pointcut/clauses.js';
import { simpleNameOf } from '../pointcut/model.js';
import type { Pointcut, Requirement, TypePattern } from '../pointcut/syntax.js';
import type { SourceFile } from '../source/source-file.js';
import { createProgram } from '../weaver/program.js';

/** The simple names, which may hold wildcards. Those that must be absent are left out. */
export function annotationsWantedBy(pointcut: Pointcut): string[] {
  const clauses = clausesOf(pointcut);
  const negated = new Set(clauses.flatMap((clause) => (clause.kind === 'not' ? clausesOf(clause.operand) : [])));
  const names = clauses.filter((clause) => !negated.has(clause)).flatMap(wantedByClause);
  return [...new Set(names.map(simpleNameOf))].filter((name) => name !== '*');
}

function wantedByClause(clause: Pointcut): string[] {
  if ('annotation' in clause) return namesIn(clause.annotation);
  if (clause.kind === '@args')
    return clause.values.flatMap((one) => (one !== '..' && one.kind === 'name' ? one.name : []));
  if (clause.kind === 'within') return wantedByType(clause.type);
  if (clause.kind !== 'execution') return [];
  const { annotations, returnType, declaringType } = clause.method;
  const parameters = clause.method.parameters.filter((one) => one !== '..');
  const types = [returnType, ...(declaringType ? [declaringType] : []), ...parameters.map(({ type }) => type)];
  return [
    ...required([...annotations, ...parameters.flatMap((one) => one.annotations)]),
    ...types.flatMap(wantedByType),
  ];
}

function wantedByType(pattern: TypePattern): string[] {
  if (pattern.kind === 'annotated') return [...required(pattern.annotations), ...wantedByType(pattern.type)];
  return 'operands' in pattern ? pattern.operands.flatMap(wantedByType) : [];
}

function required(requirements: readonly Requirement[]): string[] {
  return requirements.flatMap(({ negated, type }) => (negated ? [] : namesIn(type)));
}

function namesIn(pattern: TypePattern): string[] {
  if (pattern.kind === 'name') return [pattern.name];
  return 'operands' in pattern ? pattern.operands.flatMap(namesIn) : [];
}

/** The simple names of the annotations on the files' classes, methods and parameters. */
export function annotationsIn(sources: readonly SourceFile[]): string[] {
  // Other files have no place here, but a simple name does not depend on one.
  const program = createProgram((file) => sources.find((source) => source.file === file)?.place);
  const annotations = sources.flatMap((source) => {
    try {
      return tableOf(source).rows.flatMap((row) => {
        const method = program.methodIn(source, row);
        const declaration = method.declaration();
        return [method.declaringType, declaration, ...declaration.parameters].flatMap((one) => one.annotations());
      });
    } catch {
      // A file that cannot be parsed has no names to offer.
      return [];
    }
  });
  return [...new Set(annotations.map(({ name }) => simpleNameOf(name)))];
}
