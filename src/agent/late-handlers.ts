// A framework finds its handlers by their decorators and keeps the functions, which the app's source does not show.
import type { Signature } from '../advice/aspect.js';
import { withoutAdvice } from '../advice/guard.js';
import type { SourceFile } from '../source/source-file.js';
import { memoize } from '../system/memo.js';
import type { Weaver } from '../weaver/weaver.js';

const NAMES_SHOWN = 3;

/** A wrapper is kept when it is taken off, so a copy of it serves again when it is put back. */
const everWoven = new WeakSet<Signature>();

/** Call before a reload. What it gives tells, afterwards, of decorated methods that were woven for the first time. */
export function watchForLateHandlers(weaver: Pick<Weaver, 'methods' | 'woven'>): () => string[] {
  for (const signature of weaver.woven()) everWoven.add(signature);
  return () => {
    const late = weaver.woven().filter((signature) => !everWoven.has(signature));
    if (late.length === 0) return [];
    // Annotations are read from the source, so only where a compiler has left decorators.
    const hasDecorators = memoize(({ text }: SourceFile) => /__decorate|__esDecorate|_ts_decorate/.test(text));
    const types = new Set(
      weaver.methods().flatMap(({ method, source }) => (hasDecorators(source) ? method.declaringType.name : [])),
    );
    const names = withoutAdvice(() =>
      late.filter((one) => types.has(one.declaringTypeName) && one.annotations.length > 0),
    ).map(({ fullName }) => fullName);
    if (names.length === 0) return [];
    const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : '';
    return [
      `a framework may hold unwoven copies of ${names.slice(0, NAMES_SHOWN).join(', ')}${more}, as NestJS does of its handlers`,
      'restart the app to weave those; with "enabled": false an entry is ready from the start',
    ];
  };
}
