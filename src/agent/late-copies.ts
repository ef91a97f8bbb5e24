// A reload comes too late for the copies of a function that other files, or a framework, already hold.
import type { Signature } from '../advice/aspect.js';
import { loadedFilesOf } from '../explain/loaded-files.js';
import { simpleNameOf } from '../pointcut/model.js';
import { importsCopiedIn, membersCopiedIn } from '../source/copies.js';
import type { SourceFile } from '../source/source-file.js';
import { withoutAdvice } from '../system/guard.js';
import { memoize } from '../system/memo.js';
import { listOf } from '../system/name-list.js';
import { obstacleAdvice } from '../weaver/obstacles.js';
import type { Rule } from '../weaver/rule.js';
import type { Session } from './session.js';

/** A wrapper is kept when it is taken off, so a copy of it serves again when it is put back. */
const everWoven = new WeakSet<Signature>();

/**
 * Call before a reload. What it gives tells, afterwards, of copies of the methods that were woven for the first time,
 * or only of those that some required rules select.
 */
export function watchForLateCopies(session: Session): (required?: readonly Rule[]) => string[] {
  for (const signature of session.weaver.woven()) everWoven.add(signature);
  return (required) => {
    const late = session.weaver.woven(required).filter((signature) => !everWoven.has(signature));
    if (late.length === 0) return [];
    const lines = withoutAdvice(() => [...heldByApp(late, session), ...heldByFramework(late, session)]);
    if (lines.length === 0) return [];
    return [...lines, obstacleAdvice('copied')];
  };
}

function heldByApp(late: readonly Signature[], { loader, reach }: Session): string[] {
  const { listed, isIncluded } = loadedFilesOf(loader.texts(), reach());
  const copied = new Set(
    listed.filter(isIncluded).flatMap(({ text }) => [...membersCopiedIn(text), ...importsCopiedIn(text)]),
  );
  const held = late.filter(
    ({ name, declaringTypeName }) => copied.has(name) || copied.has(`${simpleNameOf(declaringTypeName)}.${name}`),
  );
  return warning('the app', held, 'since it has bound, passed on or kept something of that name');
}

/** A framework finds its handlers by their decorators, which the app's source does not show. */
function heldByFramework(late: readonly Signature[], { weaver }: Session): string[] {
  // Annotations are read from the source, so only where a compiler has left decorators.
  const hasDecorators = memoize(({ text }: SourceFile) => /__decorate|__esDecorate|_ts_decorate/.test(text));
  const types = new Set(
    weaver.methods().flatMap(({ declaringType, source }) => (hasDecorators(source) ? declaringType.name : [])),
  );
  const held = late.filter((one) => types.has(one.declaringTypeName) && one.annotations.length > 0);
  return warning('a framework', held, 'as NestJS does of its handlers');
}

function warning(holder: string, held: readonly Signature[], reason: string): string[] {
  if (held.length === 0) return [];
  return [`${holder} may hold unwoven copies of ${listOf(held.map(({ fullName }) => fullName))}, ${reason}`];
}
