import type { Finding as Diagnosed } from '../../analysis/diagnosis.js';
import { OTHER_ROUTES } from '../../analysis/routes.js';
import { memoize } from '../../system/memo.js';
import { describeThread, roundDuration } from '../../system/units.js';
import { sumSelf } from '../method-table.js';
import type { Finding, FlameGraph, Method, Report, Request, Route, Summary } from '../page/data.js';
import type { Digest } from './digest.js';
import { isRequest } from './listing.js';
import type { Listing } from './listing.js';
import type { IndexedMethod } from './method-index.js';
import { describeOmissions } from './omissions.js';
import { Packs } from './packs.js';
import { errorOf, lineOf } from './text.js';

const MAX_FINDINGS = 50;
const MAX_METHODS = 5000;
const MAX_FRAMES = 10_000;
const MAX_MUTED = 100;
const MAX_URL_LENGTH = 300;
const MAX_SOURCE_LENGTH = 200;

type NumberOf = (method: IndexedMethod) => number;

/** The first of some items, as many as the scale allows. */
function scaled<Item>(items: readonly Item[], scale: number, limit: number = Infinity): Item[] {
  return items.slice(0, Math.min(items.length, limit) * scale);
}

/** The lists of requests and routes shrink only once the waterfalls are down to a quarter. */
function listScaleOf(scale: number): number {
  return Math.min(1, 4 * scale);
}

function titleOf({ recording, placeOf }: Digest): string {
  const scripts = [...new Set(recording.threads.map(({ script }) => placeOf(script)))].filter(Boolean);
  return scripts.length > 1 ? `${scripts[0]} and ${scripts.length - 1} more` : (scripts[0] ?? 'Recording');
}

function summaryOf({ recording, overview, diagnosis }: Digest, self: number): Summary {
  const { calls, start, end, picks } = overview;
  const hasRequests = picks.requests.count > 0;
  const routes = hasRequests ? diagnosis.requests : diagnosis.roots;
  return {
    calls,
    requests: (hasRequests ? picks.requests : picks.others).count,
    failed: routes.reduce((sum, { errors }) => sum + errors, 0),
    unfinished: routes.reduce((sum, { unfinished }) => sum + unfinished, 0),
    others: hasRequests ? picks.others.count : 0,
    muted: recording.muted.size,
    hasRequests,
    self,
    start: calls > 0 ? start : 0,
    end: calls > 0 ? end : 0,
  };
}

function findingOf({ recording, placeOf }: Digest, finding: Diagnosed): Finding {
  const { kind, request, file, line, time, share, example } = finding;
  return {
    kind,
    route: request === null ? undefined : lineOf(request),
    function: finding.function === null ? undefined : lineOf(finding.function),
    subject: lineOf(finding.subject),
    place: placeOf(file, line),
    time,
    share,
    summary: lineOf(finding.summary),
    advice: lineOf(finding.advice),
    source: finding.source.map((each) => ({
      ...each,
      text: lineOf(each.text.replaceAll('\t', '  '), MAX_SOURCE_LENGTH),
    })),
    example: example
      ? `${recording.threads.findIndex(({ name }) => name === example.thread)}-${example.id}`
      : undefined,
  };
}

function routesOf({ diagnosis, overview }: Digest): Route[] {
  return [...diagnosis.requests, ...diagnosis.roots].map((route) => {
    const { name, count, errors, unfinished, p50, p95, max, total, queries } = route;
    const breakdown = overview.breakdowns.get(name);
    return {
      name: lineOf(name),
      isRest: name === OTHER_ROUTES,
      count,
      errors,
      unfinished,
      p50,
      p95,
      max,
      total,
      queries,
      breakdown,
    };
  });
}

function requestsOf(digest: Digest, scale: number, numberOf: NumberOf): Pick<Report, 'requests' | 'texts' | 'packs'> {
  const { recording, overview, listings, trees, methods } = digest;
  const threads = new Map(recording.threads.map((thread, index) => [thread, index]));
  const packs = new Packs((method) => numberOf(methods[method]!));

  function requestOf(listing: Listing, index: number): Request<number> {
    const { root, thread, method, time, until, calls, state, thrower } = listing;
    const id = `${threads.get(thread)}-${root.id}`;
    const tree = index < trees.size * scale ? trees.get(listing) : undefined;
    return {
      id,
      method: numberOf(method),
      url: isRequest(listing) && root.details!.url ? lineOf(root.details!.url, MAX_URL_LENGTH) : undefined,
      status: root.details?.status,
      start: Math.round(root.origin + root.start - overview.start),
      time: roundDuration(time),
      until: until && roundDuration(until),
      calls,
      state,
      error: thrower && packs.numberOfText(errorOf(thrower.outcome)),
      isOther: (overview.picks.requests.count > 0 && !isRequest(listing)) || undefined,
      pack: tree && packs.add(id, tree),
    };
  }

  const requests = scaled(listings, listScaleOf(scale)).map(requestOf);
  return { requests, ...packs.finish() };
}

function flamesOf({ overview: { paths, picks } }: Digest, scale: number, numberOf: NumberOf): FlameGraph[] {
  const hasRequests = picks.requests.count > 0;
  const limit = (size: number): number => Math.min(size, MAX_FRAMES) * scale;
  const main = hasRequests ? paths.requests : paths.others;
  return [
    main.toGraph('requests', limit(main.size), numberOf),
    paths.samples.toGraph('samples', limit(paths.samples.size), numberOf),
    paths.others.toGraph('others', hasRequests ? limit(paths.others.size) : 0, numberOf),
  ].filter(({ frames }) => frames.length > 0);
}

/** `scale` is the share of the methods, frames and waterfalls that may go in. */
export function createReport(digest: Digest, scale: number): Report {
  const { recording, diagnosis, overview, placeOf } = digest;
  const rows = overview.totals.rows();
  const methods: Method[] = [];
  const numberOf = memoize(({ name, file, line, kind }: IndexedMethod): number => {
    return methods.push({ name: lineOf(name), place: placeOf(file, line), kind }) - 1;
  });
  const report = {
    title: titleOf(digest),
    summary: summaryOf(digest, sumSelf(rows)),
    threads: recording.threads.map(({ pid, thread }) => describeThread(pid, thread)),
    findings: diagnosis.findings.slice(0, MAX_FINDINGS).map((finding) => findingOf(digest, finding)),
    routes: scaled(routesOf(digest), listScaleOf(scale)),
    ...requestsOf(digest, scale, numberOf),
    flames: flamesOf(digest, scale, numberOf),
    figures: scaled(rows, scale, MAX_METHODS).map(({ name, file, line, kind, ...figures }) => ({
      method: numberOf(overview.methods.of({ name, file, line }, kind)),
      ...figures,
    })),
    methods,
    muted: [...recording.muted].slice(0, MAX_MUTED).map((name) => lineOf(name)),
  };
  return { ...report, notes: describeOmissions(digest, rows, report) };
}
