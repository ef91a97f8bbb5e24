// Turns the stacks of a profile into the frames of a recording.
import path = require('node:path');
import { type Frame, MAX_FRAMES } from '../../recording/sample.js';
import { fileOfAddress, packageOfFile } from '../../system/call-sites.js';
import { isOwnFile } from '../../system/own-files.js';
import type { FrameFinder } from '../../weaver/frames.js';
import type { ProfileNode } from './profiler.js';

/** Innermost first. It is empty where the app was not at work: while the thread was idle, or in Heddle's own code. */
export type Stack = readonly Frame[];

const NONE: Stack = [];
const NO_CODE = /^\((root|idle|program)\)$/;
/** Code that `eval` makes could fill any memory with its frames. */
const MAX_KNOWN = 50_000;

export function createStackReader(frameAt: FrameFinder): (node: ProfileNode) => Stack {
  const known = new Map<string, Frame | 'own'>();
  const stacks = new WeakMap<ProfileNode, Stack>();
  /** The stacks of the app beneath a frame of Heddle's, for when that calls the app again. */
  const beneathOwn = new WeakMap<ProfileNode, Stack>();

  function describe({ callFrame }: ProfileNode, caller: Frame | undefined): Frame | 'own' {
    const { functionName, url, lineNumber, columnNumber } = callFrame;
    const [name, file, line] = [functionName || '(anonymous)', fileOfAddress(url), lineNumber + 1];
    if (isOwnFile(file)) return 'own';
    if (file.startsWith('node:')) return { kind: 'node', name, file, line };
    if (file === '') return { kind: caller?.kind === 'node' ? 'node' : 'engine', name, file, line: 0 };
    // WebAssembly or a script of `vm` has no file, and belongs to the package that has called it.
    if (!path.isAbsolute(file)) {
      return { kind: caller?.package ? 'library' : 'engine', name, file, line: 0, package: caller?.package };
    }
    const found = frameAt(file, line, columnNumber);
    if (found?.package)
      return { kind: 'library', name: found.name || name, file: found.file, line: found.line, package: found.package };
    if (found) return { kind: 'app', name: found.name, file: found.file, line: found.line };
    const library = packageOfFile(file);
    return { kind: library === undefined ? 'app' : 'library', name, file, line, package: library };
  }

  function frameOf(node: ProfileNode, caller: Frame | undefined): Frame | 'own' {
    const { scriptId, lineNumber, columnNumber, functionName, url } = node.callFrame;
    const key = `${scriptId}:${lineNumber}:${columnNumber}:${functionName}:${url === '' ? caller?.kind : ''}`;
    if (known.size > MAX_KNOWN) known.clear();
    if (!known.has(key)) known.set(key, describe(node, caller));
    return known.get(key)!;
  }

  function stackOf(node: ProfileNode | undefined): Stack {
    if (!node || NO_CODE.test(node.callFrame.functionName)) return NONE;
    if (stacks.has(node)) return stacks.get(node)!;
    const callers = stackOf(node.parent);
    const hidden = node.parent && beneathOwn.get(node.parent);
    const frame = frameOf(node, callers[0]);
    const isOwnWork = frame === 'own' || (hidden && (frame.kind === 'node' || frame.kind === 'engine'));
    if (isOwnWork) beneathOwn.set(node, hidden ?? callers);
    const stack = isOwnWork ? NONE : withFrame(frame, hidden ?? callers);
    stacks.set(node, stack);
    return stack;
  }

  return stackOf;
}

function isSameLibrary(a: Frame, b: Frame | undefined): boolean {
  return a.kind !== 'app' && a.kind === b?.kind && a.package === b.package;
}

function withFrame(frame: Frame, callers: Stack): Stack {
  const [caller, outer] = callers;
  if (frame.name === caller?.name && frame.file === caller.file && frame.line === caller.line) return callers;
  // The name of a synchronous call is what tells that it blocks.
  const isBetween = isSameLibrary(frame, caller) && isSameLibrary(frame, outer) && !caller!.name.endsWith('Sync');
  return [frame, ...callers.slice(isBetween ? 1 : 0, MAX_FRAMES - 1)];
}
