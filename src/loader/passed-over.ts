// A package of the app's own monorepo lies outside `root`, and is woven only if `dependencies` lists it.
import path = require('node:path');
import { siblingsOf } from '../source/workspaces.js';
import { memoize } from '../system/memo.js';
import { sayOnce } from '../system/messages.js';
import { createReach, type Reach } from './reach.js';

const siblingsAt = memoize(siblingsOf);
/** For each reach and package: the reach that would list the package. It is dropped once that has been reported. */
const widened = new WeakMap<Reach, Map<string, Reach | undefined>>();

function siblingHolding(file: string, root: string): string | undefined {
  const holding = [...siblingsAt(root)].filter(([, folder]) => file.startsWith(folder + path.sep));
  return holding.sort(([, a], [, b]) => b.length - a.length)[0]?.[0];
}

/** For a file that has no place. Says so if it is a sibling's, and a pointcut might select something in it. */
export function reportIfPassedOver(file: string, text: string, reach: Reach): void {
  const { plan } = reach;
  const name = siblingHolding(file, plan.scope.root);
  if (name === undefined) return;
  const reaches = widened.get(reach) ?? new Map<string, Reach | undefined>();
  if (!reaches.has(name)) {
    const scope = { ...plan.scope, dependencies: [name] };
    widened.set(reach, reaches.set(name, createReach({ ...plan, scope, isLive: false })));
  }
  if (!reaches.get(name)?.reached(file, text)) return;
  reaches.set(name, undefined);
  sayOnce(
    `passed over ${name}, a package of this workspace outside "root"`,
    `add "${name}" to "dependencies" to weave it, or "node_modules/${name}/**" to "exclude" to leave it out`,
  );
}
