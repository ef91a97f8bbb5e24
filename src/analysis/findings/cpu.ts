// A function that keeps the thread busy, itself or in a library.
import type { Frame } from '../../recording/sample.js';
import { createNameTest } from '../../values/secret-names.js';
import { maskText } from '../../values/secret-text.js';
import { linesCalling, loopsAround, MATCHES } from '../code/function-code.js';
import { simpleName } from '../runs/names.js';
import { groupBy, largest, type Place, sumOf, type Work } from '../runs/run.js';
import { calledFrames, isApp } from '../runs/work.js';
import { blockingCallOf } from './blocking.js';
import { type RunContext, isSignificant, type Candidate } from './candidate.js';
import { named, onlyOne, quoted } from './wording.js';

const LIMITS = { floor: 25, obvious: 400 };
const BACKGROUND_LIMITS = { floor: 50, obvious: 400 };
/** A loaded machine makes any work take long, but gives it no more samples. */
const MIN_OBSERVED_MS = 16;
/** The function to change is the innermost that has this share of a run's work. */
const MIN_SHARE = 0.4;
const MAX_CLIMB = 5;
const CLOCK = /^(node:internal\/(perf\/|process\/per_thread)|$)/;
const REGEXP = 'RegExp: ';
const CLIENTS =
  /^(knex|sequelize|typeorm|mongoose|drizzle-orm|objection|kysely|@prisma\/.*|@mikro-orm\/.*|axios|got|undici|node-fetch)$/;

const isSecret = createNameTest([]);
const timeOf = (works: readonly Work[]): number => sumOf(works, ({ time }) => time);
const observedIn = (works: readonly Work[]): number => sumOf(works, ({ observed }) => observed);

/** Innermost first, each once. */
function appFramesOf({ frames }: Work): Frame[] {
  return frames.filter((frame, index) => isApp(frame) && frames.findIndex(({ name }) => name === frame.name) === index);
}

/** The way into the library or into Node that a stack is in, or else its regular expression. */
function entryOf({ frames }: Work): Frame | undefined {
  const called = calledFrames(frames);
  const leaf = called.find(({ kind }) => kind === 'library');
  if (leaf) return called.length < frames.length ? called.findLast(({ kind }) => kind === 'library') : leaf;
  // A function that reads the clock all the time is waiting in a loop of its own.
  return (
    called.findLast(({ kind, file }) => kind === 'node' && !CLOCK.test(file)) ??
    called.find(({ name }) => name.startsWith(REGEXP))
  );
}

/** The work of an ORM or an HTTP client, Node's own included, which ends with the loop that calls it. */
export function isClientWork(work: Work): boolean {
  const entry = entryOf(work);
  return CLIENTS.test(entry?.package ?? '') || entry?.kind === 'node';
}

function subjectOf({ kind, name, file, package: library }: Frame): string {
  if (name.startsWith(REGEXP)) return `/${maskText(name.slice(REGEXP.length), isSecret, false)}/`;
  const home = kind === 'library' ? (library ?? file) : file.replace(/^node:(?:internal\/)?([^/]+).*/, 'node:$1');
  return name === '(anonymous)' || home === '' ? home || name : `${name} (${home})`;
}

/** The innermost function that has at least `least` of the work below it. */
function busiestIn(works: readonly Work[], least: number): Frame | undefined {
  const below = works.flatMap((work) => appFramesOf(work).map((frame, depth) => ({ frame, depth, time: work.time })));
  const functions = [...groupBy(below, ({ frame }) => frame.name).values()].map((all) => {
    const time = sumOf(all, (one) => one.time);
    return { frame: all[0]!.frame, time, depth: sumOf(all, (one) => one.depth * one.time) / time };
  });
  return largest(
    functions.filter(({ time }) => time >= least),
    ({ depth }) => -depth,
  )?.frame;
}

function callerOf(frame: Frame, works: readonly Work[]): Frame | undefined {
  const above = (work: Work): Frame | undefined => {
    const frames = appFramesOf(work);
    return frames[frames.findIndex(({ name }) => name === frame.name) + 1];
  };
  return above(largest(groupBy(works, (work) => above(work)?.name).values(), timeOf)![0]!);
}

/** A tiny function is fast, and what is slow is to call it so often. One with a loop of its own may have turned slow. */
function functionToChange(frame: Frame, works: readonly Work[], context: RunContext, room: number = MAX_CLIMB): Frame {
  const { muted, sources } = context;
  const [name, code] = [simpleName(frame.name), sources.codeOf(frame)];
  const caller = callerOf(frame, works);
  if (!caller || room === 0 || !muted.has(frame.name) || linesCalling(code, name).length > 0) return frame;
  const outer = sources.codeOf(caller);
  const depth = Math.max(0, ...linesCalling(outer, name).map((line) => loopsAround(outer, line).length));
  const mayBeSlow = (code?.loops.length ?? 0) > 0 || timeOf(works.filter(entryOf)) > timeOf(works) / 2;
  return mayBeSlow && depth < 2 ? frame : functionToChange(caller, works, context, room - 1);
}

function adviceFor(entry: Frame | undefined, loopDepth: number): string {
  if (entry?.name.startsWith(REGEXP))
    return 'Rewrite the expression so that it cannot backtrack, or limit the length of its input.';
  if (!entry && loopDepth > 1) return 'Its loops are nested: look items up in a `Map` or `Set`, or cache the result.';
  return 'Cache the result, do less of it in each request, or move it to a worker thread.';
}

function candidateOf(busiest: Frame | undefined, works: readonly Work[], context: RunContext): Candidate {
  const { run, sources } = context;
  const time = timeOf(works);
  // A library that works in slices has no frame of the app's above it, but a function waits for it.
  const waiter = largest(
    run.steps.filter(({ details, time: waited }) => !details && waited > time / 2),
    (step) => step.time,
  );
  const place: Place | undefined = busiest ? functionToChange(busiest, works, context) : waiter?.method;
  const byHome = groupBy(works, (work) => entryOf(work)?.package ?? entryOf(work)?.name);
  const main = largest(byHome.values(), timeOf)!;
  const entry = timeOf(main) >= time / 2 ? entryOf(largest(main, (work) => work.time)!) : undefined;
  const callee = busiest === place ? undefined : busiest;
  const subject = entry ? subjectOf(entry) : ((callee ?? place)?.name ?? '(unknown)');
  const code = sources.codeOf(place);
  const calls = entry?.name.startsWith(REGEXP) ? MATCHES : (entry?.name ?? simpleName(callee?.name ?? ''));
  const lines = onlyOne(linesCalling(code, calls));
  const innermost = largest(code?.loops ?? [], ({ first }) => loopsAround(code, first).length);
  const loops = loopsAround(code, lines[0] ?? (entry ? 0 : (innermost?.first ?? 0)));
  const { floor, obvious } = run.isBackground ? BACKGROUND_LIMITS : LIMITS;
  const how = entry ? ` in ${quoted(subject)}` : callee ? ` with many calls of ${named(callee)}` : '';
  return {
    kind: 'cpu',
    place,
    subject,
    count: 1,
    time,
    floor,
    // Time that the samples do not show may be a pause of the machine, and Node compiles parts of itself late.
    obvious: entry?.kind === 'node' ? Infinity : (obvious * time) / observedIn(works),
    claim: `${named(place)} keeps the thread busy${how}`,
    advice: adviceFor(entry, loops.length),
    marks: [...loops.map(({ first }) => first), ...lines],
  };
}

/** `hasLoop` says that the run has an N+1 already. */
export function findCpu(context: RunContext, hasLoop: boolean): Candidate[] {
  const { run } = context;
  if (timeOf(run.work) < LIMITS.floor) return [];
  let left = run.work.filter((work) => blockingCallOf(work, context) === undefined && !(hasLoop && isClientWork(work)));
  const least = MIN_SHARE * timeOf(left);
  const candidates: Candidate[] = [];
  for (let frame = busiestIn(left, least); frame; frame = busiestIn(left, least)) {
    const { name } = frame;
    const isBelow = groupBy(left, ({ frames }) => frames.some((one) => one.name === name));
    const works = isBelow.get(true)!;
    if (observedIn(works) >= MIN_OBSERVED_MS) candidates.push(candidateOf(frame, works, context));
    left = isBelow.get(false) ?? [];
  }
  // Beside the requests, work with no frame of the app's is that of Node and the framework for all of them.
  const inLibraries = groupBy(
    run.root ? left.filter((work) => !work.frames.some(isApp)) : [],
    (work) => entryOf(work)?.package,
  );
  for (const [library, works] of inLibraries)
    if (library && timeOf(works) >= least && observedIn(works) >= MIN_OBSERVED_MS)
      candidates.push(candidateOf(undefined, works, context));
  return candidates.filter((candidate) => isSignificant(candidate, run));
}
