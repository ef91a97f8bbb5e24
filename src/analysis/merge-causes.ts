// Turns the causes of all routes into findings, one for each cause however many routes have it.
import { counted, formatCount, formatDuration } from '../system/units.js';
import { type Cause, differenceOf, isConfirmed, keyOf } from './causes.js';
import type { Sources } from './code/sources.js';
import type { Finding } from './finding.js';
import { listed } from './findings/wording.js';
import { groupBy, largest, sumOf } from './runs/run.js';

const MAX_FINDINGS = 100;
/** So many first calls of different routes are no cold start, since only the first of all would pay for that. */
const MIN_FIRST_CALLS = 3;
/** Work whose route is a guess is judged by itself: it must come so often, and be so far over its floor. */
const MIN_GUESSES = 3;
const GUESS_FACTOR = 1.5;

function isFinding(causes: readonly Cause[]): boolean {
  const firstCalls = causes.filter(
    ({ route, candidate }) => route.warm === 0 && !route.isBackground && candidate.kind !== 'hung',
  );
  const guessed = causes.filter(
    ({ isRouteGuessed, candidate, time, hits }) => isRouteGuessed && time > GUESS_FACTOR * candidate.floor * hits,
  );
  return (
    causes.some(isConfirmed) ||
    sumOf(guessed, ({ moments }) => moments) >= MIN_GUESSES ||
    firstCalls.length >= MIN_FIRST_CALLS
  );
}

function costOf({ candidate: { kind }, route, hits, time, runTime }: Cause): string {
  const [mean, whole] = [formatDuration(time / hits), formatDuration(runTime / hits)];
  if (kind === 'error') return ` (${formatCount(hits)} of ${counted(route.count, 'request')})`;
  if (kind === 'hung') return ` (${formatCount(hits)} of ${counted(route.count, 'request')}, for ${mean})`;
  if (route.isBackground) return `, outside any request: ${counted(hits, 'time')} for ${mean}`;
  if (kind === 'pool-wait') return `, for ${mean} of a request's ${whole}`;
  if (route.name === null) return `, which takes ${mean}`;
  return `, which takes ${mean} of ${route.name.includes(' ') ? "the request's" : "the call's"} ${whole}`;
}

function scopeOf(main: Cause, others: readonly Cause[]): string {
  const { route, hits, candidate } = main;
  const isFailure = candidate.kind === 'error' || candidate.kind === 'hung';
  const isSome =
    !route.isBackground && hits < 0.8 * route.count && route.count - hits > (main.warmHits === hits ? 1 : 0);
  const difference = isSome ? differenceOf(main)?.text : undefined;
  const url = main.example?.url;
  const which = difference
    ? `those ${difference}`
    : url && !route.name?.endsWith(` ${url}`)
      ? `such as \`${url}\``
      : '';
  const some = isFailure
    ? which && `; ${difference ? 'only ' : ''}${which}`
    : `; only in ${formatCount(hits)} of ${formatCount(route.count)}${which && `, ${which}`}`;
  const names = others.flatMap(({ route: { name } }) => (name === route.name ? [] : (name ?? [])));
  return (
    (isSome && (difference || !main.isRouteGuessed) ? some : '') +
    (names.length > 0 ? `; also in ${listed(names)}` : '')
  );
}

/** The route in which a cause matters most. */
function mainOf(causes: readonly Cause[]): Cause {
  const isGuess = causes.every(({ isRouteGuessed }) => isRouteGuessed);
  const main = largest(causes, ({ candidate, hits, route, time }) =>
    isGuess ? hits / route.count : candidate.kind === 'error' ? hits : time,
  )!;
  const isDoubtful = isGuess && main.hits < main.route.count / 4 && differenceOf(main) === undefined;
  return isDoubtful ? { ...main, route: { ...main.route, name: null, count: main.hits } } : main;
}

function findingOf(causes: readonly Cause[], sources: Sources): Finding {
  const main = mainOf(causes);
  const { kind, subject, count, claim, advice, marks, place: found } = main.candidate;
  const place = found && sources.startOf(found);
  const time = sumOf(causes, (cause) => cause.time);
  const others = causes.filter((cause) => cause !== main && !cause.isRouteGuessed).sort((a, b) => b.time - a.time);
  return {
    kind,
    request: main.route.name,
    function: place?.name ?? null,
    file: place?.file || null,
    line: place?.line || null,
    subject,
    count,
    time: Math.round(time * 100) / 100,
    share: Math.min(Math.round((100 * time) / sumOf(causes, ({ runTime }) => runTime)) / 100 || 0, 1),
    summary: `${claim}${costOf(main)}${scopeOf(main, others)}.`,
    advice,
    example: main.example,
    source: found ? sources.excerpt(found, marks) : [],
  };
}

/** The largest time first. */
export function findingsOf(causes: readonly Cause[], sources: Sources): Finding[] {
  const groups = [...groupBy(causes, ({ candidate }) => keyOf(candidate)).values()].filter(isFinding);
  const timeOf = (group: readonly Cause[]): number => sumOf(group, ({ time }) => time);
  return groups
    .sort((a, b) => timeOf(b) - timeOf(a))
    .slice(0, MAX_FINDINGS)
    .map((group) => findingOf(group, sources));
}
