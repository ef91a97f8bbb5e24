import { childrenOf } from '../analysis/folded-tree.js';
import type { Branch } from '../analysis/folded-tree.js';
import type { CallTree } from '../analysis/trees.js';
import { parseArgs, parseError, parseJson } from '../recording/call-values.js';
import { fieldsOf } from '../recording/details.js';
import { roundDuration } from '../system/units.js';

function describe(branch: Branch, depth: number): object {
  const { name, calls, errors, unfinished, args, result, details, running } = branch;
  return {
    name,
    kind: details?.kind ?? 'call',
    ...fieldsOf(calls === 1 ? details : undefined),
    calls,
    errors,
    unfinished,
    duration: unfinished > 0 ? null : roundDuration(branch.covered),
    total: unfinished > 0 ? null : roundDuration(branch.total),
    self: unfinished > 0 ? null : roundDuration(branch.self),
    running: unfinished > 0 || !(running >= 0) ? null : roundDuration(running),
    endsLater: branch.later,
    args: calls === 1 && args !== undefined ? parseArgs(args) : undefined,
    result: calls === 1 && result !== undefined ? parseJson(result) : undefined,
    error: errors > 0 ? parseError(branch.error) : undefined,
    children: branch.depth < depth ? childrenOf(branch).map((child) => describe(child, depth)) : [],
  };
}

/** A tree as plain data, down to `depth` levels. */
export function treeAsJson({ thread, folded, start }: CallTree, depth: number = Infinity): object {
  return { start, pid: thread.pid, thread: thread.thread, ...describe(childrenOf(folded.top)[0]!, depth) };
}
