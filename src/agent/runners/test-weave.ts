// `weave` in a test: an entry ends with the test that has added it.
import path = require('node:path');
import type { LiveAspect } from '../../aspects/live-aspect.js';
import { Fault } from '../../config/fault.js';
import type * as Catalogue from '../../explain/catalogue.js';
import type * as Verdict from '../../explain/verdict.js';
import { readText } from '../../system/intrinsics.js';
import { isOwnFile } from '../../system/own-files.js';
import type { Session } from '../session.js';
import { weaveHook } from '../weave-hook.js';
import { whenTestEnds } from './test-end.js';

const WITH_AGENT = 'run the tests with the agent, as in "heddle run -- jest" or "heddle run -- vitest run"';

/** `unedited` are the modules that the runner has loaded before the agent. Gives the function for the end of a context. */
export function confineWeave(session: Session, unedited: readonly string[], beforeWeave: () => void): () => void {
  const hook = weaveHook();
  const weave = hook.weave!;
  const open = new Set<() => void>();
  let earlier = unedited;

  hook.weave = (entry, caller) => {
    beforeWeave();
    const others = session.aspects();
    const remove = weave(entry, caller);
    const end = (): void => (open.delete(end), remove());
    const added = session.aspects().filter((one) => !others.includes(one));
    const missed = firstSelected(session, added, earlier);
    if (missed !== undefined) {
      remove();
      throw new Fault(
        `weave(): ${missed} was loaded before heddle, so it cannot be woven`,
        `import heddle first, or ${WITH_AGENT}`,
      );
    }
    open.add(end);
    whenTestEnds(end);
    return end;
  };
  return () => {
    earlier = [];
    for (const end of open) end();
  };
}

/** Makes `weave` throw. */
export function refuseWeave(obstacle: string): void {
  weaveHook().weave = () => {
    throw new Fault(`weave() needs the agent from the start, since ${obstacle}`, WITH_AGENT);
  };
}

/** The path of the first of these files in which the aspects may select a function, unless it has loaded again since. */
function firstSelected(session: Session, aspects: readonly LiveAspect[], files: readonly string[]): string | undefined {
  const reach = session.reach();
  const sources = files
    .filter(
      (file) => path.isAbsolute(file) && !isOwnFile(file) && !session.texts.all.has(file) && reach.reached(file, ''),
    )
    .flatMap((file) => reach.reached(file, readText(file) ?? '') ?? []);
  if (sources.length === 0) return undefined;
  const { catalogueOf } = require('../../explain/catalogue.js') as typeof Catalogue;
  const { verdictOf } = require('../../explain/verdict.js') as typeof Verdict;
  const rules = aspects.flatMap((aspect) => aspect.rules);
  const { methods } = catalogueOf(sources, reach, true);
  return methods.find(({ method }) => rules.some((rule) => verdictOf(rule, method) !== 'never'))?.method.source.place
    .path;
}
