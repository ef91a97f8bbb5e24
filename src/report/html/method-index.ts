import type { Branch } from '../../analysis/folded-tree.js';
import type { RecordedCall, RecordedMethod } from '../../recording/call.js';
import type { NodeKind } from '../../recording/details.js';
import type { Thread } from '../../recording/recording.js';
import type { Frame } from '../../recording/sample.js';
import { memoize } from '../../system/memo.js';

export interface IndexedMethod extends Readonly<RecordedMethod> {
  readonly kind: NodeKind | undefined;
}

/** Gives each method one object, in every pass and thread. Functions of one name in different files stay apart. */
export class MethodIndex {
  readonly #namesakesOf = memoize((_name: string): IndexedMethod[] => []);
  readonly #unplacedIn = memoize((_thread: Thread) => new Map<string, RecordedMethod>());

  /** Takes the calls of a first pass, since a function's place may be recorded only after its first calls. */
  preview({ method, details }: RecordedCall, thread: Thread): void {
    if (!details && method.file === '') this.#unplacedIn(thread).set(method.name, method);
  }

  of({ name, file, line }: RecordedMethod, kind?: NodeKind): IndexedMethod {
    const namesakes = this.#namesakesOf(name);
    const known = namesakes.find((each) => each.kind === kind && (kind !== undefined || each.file === file));
    return known ?? namesakes[namesakes.push({ name, file, line, kind }) - 1]!;
  }

  /** The method of a branch, given one of its calls. */
  ofBranch({ isRest, name }: Branch, { method, details }: RecordedCall, thread: Thread): IndexedMethod {
    if (isRest) return this.of({ name, file: '', line: 0 });
    const placed = !details && method.file === '' ? this.#unplacedIn(thread).get(method.name) : undefined;
    return this.of(placed ?? method, details?.kind);
  }

  ofFrame({ kind, name, file, line, package: library }: Frame): IndexedMethod {
    const owner = kind === 'node' ? 'Node' : library;
    return this.of({ name: owner === undefined ? name : `${name} (${owner})`, file, line });
  }
}
