import { compileName, compileSegments, segmentsOf } from './name-pattern.js';
import { ANY_RUN } from './sequence.js';
import { isAnyType, type Pointcut, type Requirement, type TypeName, type TypePattern } from './syntax.js';
import { meansObject } from './type-pattern.js';

/**
 * What must be true of a file for a pointcut to match anything in it. It errs towards `true`,
 * and is cheap to check, so that most files need not be parsed.
 */
export type Clue =
  | boolean
  | { readonly kind: 'all' | 'any'; readonly clues: readonly Clue[] }
  /** A type, method or annotation in it has a name that fits. */
  | { readonly kind: 'type' | 'method' | 'annotation'; readonly name: string }
  /** A class in it has a supertype, which stands in a file for which the clue `of` holds. */
  | { readonly kind: 'supertype'; readonly of: ClueFinder }
  | { readonly kind: 'path'; readonly glob: string; readonly negated: boolean };

/** Gives the clue for the files of one package. `isFixed` marks one that gives the same for all. */
export type ClueFinder = ((packageNames: readonly string[]) => Clue) & { readonly isFixed?: true };

const ALWAYS = fixed(true);

export function joinClues(kind: 'all' | 'any', clues: readonly Clue[]): Clue {
  const decisive = kind === 'any';
  if (clues.includes(decisive)) return decisive;
  const open = new Set<Clue>();
  for (const clue of clues) {
    if (typeof clue !== 'boolean') for (const one of clue.kind === kind ? clue.clues : [clue]) open.add(one);
  }
  return open.size > 1 ? { kind, clues: [...open] } : ([...open][0] ?? !decisive);
}

export function joinFinders(kind: 'all' | 'any', finders: readonly ClueFinder[]): ClueFinder {
  if (finders.length === 1) return finders[0]!;
  let last: { readonly parts: readonly Clue[]; readonly clue: Clue } | undefined;
  // Most packages get the same answer, and as the same object it is compiled once.
  const find: ClueFinder = (packageNames) => {
    const parts = finders.map((finder) => finder(packageNames));
    if (!last?.parts.every((part, index) => part === parts[index])) last = { parts, clue: joinClues(kind, parts) };
    return last.clue;
  };
  return finders.every(({ isFixed }) => isFixed) ? fixed(find([])) : find;
}

export function cluesOf(pointcut: Pointcut, negated: boolean = false): ClueFinder {
  if (pointcut.kind === 'not') return cluesOf(pointcut.operand, !negated);
  if (pointcut.kind === 'and' || pointcut.kind === 'or') {
    const finders = pointcut.operands.map((operand) => cluesOf(operand, negated));
    return joinFinders((pointcut.kind === 'and') !== negated ? 'all' : 'any', finders);
  }
  if (pointcut.kind === 'file') return fixed({ kind: 'path', glob: pointcut.pattern, negated });
  if (negated) return ALWAYS;
  switch (pointcut.kind) {
    case 'within':
      return typeClues(pointcut.type);
    case 'execution': {
      const { name, declaringType, annotations } = pointcut.method;
      // An override matches through its supertypes, and can live anywhere.
      const declaring = declaringType ? orInherited(typeClues(declaringType)) : ALWAYS;
      return joinFinders('all', [declaring, fixed(named('method', name)), ...annotations.map(annotationClues)]);
    }
    case '@annotation':
    case '@within':
      return annotationClues({ negated: false, type: pointcut.annotation });
    default:
      return ALWAYS;
  }
}

function fixed(clue: Clue): ClueFinder {
  return Object.assign(() => clue, { isFixed: true as const });
}

function orInherited(finder: ClueFinder): ClueFinder {
  return joinFinders('any', [finder, fixed({ kind: 'supertype', of: finder })]);
}

function named(kind: 'type' | 'method' | 'annotation', name: string): Clue {
  return /^\*+$/.test(name) || { kind, name };
}

function annotationClues({ negated, type }: Requirement): ClueFinder {
  if (negated || type.kind !== 'name' || type.subtypes) return ALWAYS;
  return fixed(named('annotation', type.name.slice(type.name.lastIndexOf('.') + 1)));
}

function typeClues(pattern: TypePattern): ClueFinder {
  switch (pattern.kind) {
    case 'name':
      if (isAnyType(pattern) || (pattern.subtypes && meansObject(pattern))) return ALWAYS;
      return pattern.subtypes ? orInherited(nameClues(pattern)) : nameClues(pattern);
    case 'and':
    case 'or':
      return joinFinders(pattern.kind === 'and' ? 'all' : 'any', pattern.operands.map(typeClues));
    case 'annotated':
      return joinFinders('all', [typeClues(pattern.type), ...pattern.annotations.map(annotationClues)]);
    case 'not':
      return ALWAYS;
  }
}

function nameClues({ name }: TypeName): ClueFinder {
  const segments = segmentsOf(name);
  const isOpenEnded = segments.at(-1) === ANY_RUN;
  const last = isOpenEnded ? segments.length - 2 : segments.length - 1;
  const clue = named('type', segments[last]!);
  if (last === 1 && !isOpenEnded) return fixed(clue);
  const needed = segments.slice(0, last).findLast((segment) => segment !== ANY_RUN && !segment.includes('*'));
  const fitsPackage = compileSegments(segments.slice(0, last));
  const holdsEveryType = isOpenEnded ? compileSegments(segments) : undefined;
  return (packageNames) => {
    if (needed !== undefined && !packageNames.includes(needed)) return false;
    return holdsEveryType?.(packageNames) || (fitsPackage(packageNames) && clue);
  };
}

/** Whether a clue leaves room for a function of this name in a type of this simple name. Either may be unknown. */
export function allowsMember(clue: Clue, type: string | undefined, name: string | undefined): boolean {
  if (typeof clue === 'boolean') return clue;
  if (clue.kind === 'all') return clue.clues.every((inner) => allowsMember(inner, type, name));
  if (clue.kind === 'any') return clue.clues.some((inner) => allowsMember(inner, type, name));
  const known = clue.kind === 'method' ? name : clue.kind === 'type' ? type : undefined;
  return known === undefined || compileName((clue as { name: string }).name)(known);
}
