// What the threads of one process share, so that none repeats another's message.
import threads = require('node:worker_threads');

const KEY = 'heddle';
const GENERATION_KEY = 'heddle.aspect-generation';
const TABLE_SIZE = 8192;
const RING_SIZE = 1024;

/** The text of each file that a configuration extends. */
type Bases = ReadonlyMap<string, string>;

interface Inherited {
  readonly marks: SharedArrayBuffer;
  /** The ids of the latest threads in which the agent has started. */
  readonly agents: SharedArrayBuffer;
  /** The configuration that the parent goes by, which may no longer be what the file says. */
  readonly configuration?: { readonly file: string; readonly text: string; readonly bases?: Bases };
}

export const { isMainThread } = threads;

/** Node starts one for `module.register`, and runs the preloads in it again. */
export const isLoaderThread: boolean = !isMainThread && threads.parentPort === null;

const inherited = (threads.getEnvironmentData(KEY) as Inherited | undefined) ?? {
  marks: new SharedArrayBuffer(TABLE_SIZE * Int32Array.BYTES_PER_ELEMENT),
  agents: new SharedArrayBuffer(RING_SIZE * Int32Array.BYTES_PER_ELEMENT),
};
const marks = new Int32Array(inherited.marks);
const agents = new Int32Array(inherited.agents);
threads.setEnvironmentData(KEY, inherited);

export const inheritedConfiguration = inherited.configuration;

export function bequeathConfiguration(file: string, text: string, bases?: Bases): void {
  threads.setEnvironmentData(KEY, { ...inherited, configuration: { file, text, bases } });
}

/** How many of the threads that led to this one were started while aspects were being loaded or started. */
export const aspectGeneration: number = (threads.getEnvironmentData(GENERATION_KEY) as number | undefined) ?? 0;

/** The threads that this work starts are of the next generation. */
export function asAspectWork<Result>(work: () => Result): Result {
  threads.setEnvironmentData(GENERATION_KEY, aspectGeneration + 1);
  try {
    return work();
  } finally {
    threads.setEnvironmentData(GENERATION_KEY, aspectGeneration);
  }
}

export function noteAgent(): void {
  Atomics.store(agents, threads.threadId % RING_SIZE, threads.threadId);
}

/** A thread whose place in the ring has gone to a later one counts too. */
export function hasAgent(threadId: number): boolean {
  return Atomics.load(agents, threadId % RING_SIZE) >= threadId;
}

export interface Marks {
  mark(fact: string): boolean;
  isMarked(fact: string): boolean;
}

let runMarks: Marks | undefined;

/** From now on, facts are shared with the other processes of a test run too. */
export function shareMarks(shared: Marks): void {
  runMarks = shared;
}

export function isInTestRun(): boolean {
  return runMarks !== undefined;
}

/** Marks a fact for all threads, and tells whether this is the first to do so. */
export function mark(fact: string): boolean {
  return (
    !isInTable(fact, (index, hash) => Atomics.compareExchange(marks, index, 0, hash)) && runMarks?.mark(fact) !== false
  );
}

export function isMarked(fact: string): boolean {
  return isInTable(fact, (index) => Atomics.load(marks, index)) || runMarks?.isMarked(fact) === true;
}

/** Whether the table held the fact's hash. A full table holds nothing new. */
function isInTable(fact: string, look: (index: number, hash: number) => number): boolean {
  let hash = 0x811c9dc5;
  for (let index = 0; index < fact.length; index++) hash = Math.imul(hash ^ fact.charCodeAt(index), 0x01000193);
  hash = hash | 0 || 1;
  for (let step = 0; step < TABLE_SIZE; step++) {
    const held = look(((hash >>> 0) + step) % TABLE_SIZE, hash);
    if (held === 0 || held === hash) return held === hash;
  }
  return false;
}
