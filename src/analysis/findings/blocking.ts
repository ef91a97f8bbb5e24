// A synchronous call of Node's that holds the event loop.
import type { Frame } from '../../recording/sample.js';
import { linesCalling } from '../code/function-code.js';
import { groupBy, largest, sumOf, type Work } from '../runs/run.js';
import { calledFrames, isApp } from '../runs/work.js';
import { type RunContext, isSignificant, type Candidate } from './candidate.js';
import { named, onlyOne, quoted } from './wording.js';

const LIMITS = { floor: 20, obvious: 200 };
/** Beside the requests, only a pause that they would feel counts. */
const BACKGROUND_LIMITS = { floor: 50, obvious: 200 };
const SYNC = /^[a-z]\w*Sync$/;
const ATOMICS_WAIT = 'Atomics.wait';

/** The name of the synchronous call that a stack is in, if it is in one. */
export function blockingCallOf({ frames }: Work, { sources }: RunContext): string | undefined {
  const called = calledFrames(frames);
  const seen = called.findLast(({ kind, name }) => kind === 'node' && SYNC.test(name))?.name;
  if (called.some(({ kind }) => kind === 'library')) return seen;
  const written = (sources.codeOf(frames.find(isApp))?.calls ?? []).map(({ name }) => name);
  // The engine shows no frame for a function of its own.
  if (seen === undefined)
    return called.every(({ kind }) => kind === 'engine') ? written.find((name) => name === ATOMICS_WAIT) : undefined;
  // `gzipSync` and its kin all run under one name.
  const names = new Set(written.map((name) => name.split('.').at(-1)!).filter((name) => SYNC.test(name)));
  return names.size === 1 && seen === 'zlibBufferSync' ? [...names][0] : seen;
}

function adviceFor(call: string): string {
  if (call === ATOMICS_WAIT) return 'Wait with a timer or `Atomics.waitAsync`, so that other requests go on meanwhile.';
  const twin = quoted(call.replace(/Sync$/, ''));
  return /^(readFile|readdir|exists|l?stat)Sync$/.test(call)
    ? `Read it once at start-up, or await ${call === 'existsSync' ? '`access`' : twin} of \`fs/promises\`.`
    : `Use the asynchronous ${twin}, so that other requests go on meanwhile.`;
}

export function findBlocking(context: RunContext): Candidate[] {
  const { run, sources } = context;
  const blocked = run.work.filter((work) => blockingCallOf(work, context) !== undefined);
  const appFrameOf = ({ frames }: Work): Frame | undefined => frames.find(isApp);
  return [...groupBy(blocked, (work) => appFrameOf(work)?.name).values()].flatMap((group): Candidate[] => {
    const size = { time: sumOf(group, ({ time }) => time), ...(run.isBackground ? BACKGROUND_LIMITS : LIMITS) };
    if (!isSignificant(size, run)) return [];
    const byCall = groupBy(group, (work) => blockingCallOf(work, context)!);
    const [call, [work]] = largest(byCall, ([, some]) => sumOf(some, ({ time }) => time))!;
    const place = appFrameOf(work!);
    const library = calledFrames(work!.frames).findLast(({ kind }) => kind === 'library');
    const through = library ? `, through ${quoted(library.package ?? library.name)}` : '';
    const code = sources.codeOf(place);
    const lines = linesCalling(code, library?.name ?? call);
    return [
      {
        kind: 'blocking',
        place,
        subject: call,
        count: 1,
        ...size,
        claim: `${named(place, 'The app')} holds the event loop with ${quoted(call)}${through}`,
        advice: library
          ? `Use an asynchronous function of ${quoted(library.package ?? library.name)}, or call it once at start-up.`
          : adviceFor(call),
        marks: library ? onlyOne(lines) : lines,
      },
    ];
  });
}
