import { isAbsolute, relative } from 'node:path';
import { CallTable } from '../../recording/call-table.js';
import { readThread } from '../../recording/reader.js';
import type { Recording, Thread } from '../../recording/recording.js';
import { memoize } from '../../system/memo.js';
import { printable } from '../../system/messages.js';
import { MAX_DEPTH } from '../folded-tree.js';
import { sumSelf } from '../method-table.js';
import type { MethodName, Report } from '../page/data.js';
import type { TopRow } from '../method-totals.js';
import { counted, formatCount } from '../units.js';
import { framesOf } from './frames.js';
import type { Pick } from './picks.js';
import { surveyRecording } from './overview.js';
import type { Survey } from './overview.js';
import { Waterfall } from './request-calls.js';

const MAX_METHODS = 5000;
const MAX_FRAMES = 10_000;
const MAX_REQUESTS = 60;
const MAX_NOTES = 20;

/** All that is read from a recording, from which reports of any size can be made. */
export interface Findings {
  readonly recording: Recording;
  readonly survey: Survey;
  readonly waterfalls: readonly Waterfall[];
}

function readWaterfalls(recording: Recording, thread: Thread, picks: Map<number, Pick>): Waterfall[] {
  const waterfalls: Waterfall[] = [];
  /** For each call, the number of its waterfall, counted from 1. */
  const owners = new CallTable();
  readThread(recording, thread, {
    begin(call) {
      const pick = call.parentId === 0 ? picks.get(call.id) : undefined;
      const owner = pick ? waterfalls.push(new Waterfall(pick)) : call.parentId && owners.get(call.parentId);
      if (owner === 0) return;
      owners.set(call.id, owner);
      waterfalls[owner - 1]!.begin(call);
    },
    end(call) {
      const owner = owners.get(call.id);
      if (owner !== 0) waterfalls[owner - 1]!.end(call);
    },
  });
  return waterfalls;
}

/** Reads a recording twice: once for its totals, and once for the requests that these single out. */
export function study(recording: Recording): Findings {
  const survey = surveyRecording(recording);
  const waterfalls = [...survey.picks.choose()].flatMap(([thread, picks]) => readWaterfalls(recording, thread, picks));
  return { recording, survey, waterfalls };
}

function shortPath(file: string, cwd: string): string {
  const inside = isAbsolute(file) && isAbsolute(cwd) ? relative(cwd, file) : file;
  return printable(inside.startsWith('..') ? file : inside);
}

function placeOf(row: TopRow | undefined, cwd: string): string {
  return row && row.file !== '' ? `${shortPath(row.file, cwd)}${row.line > 0 ? `:${row.line}` : ''}` : '';
}

function describeOmissions({ survey, recording }: Findings, report: Omit<Report, 'notes'>): string[] {
  const { summary, figures, frames, requests } = report;
  const paths = survey.tree.branches.length - 1;
  const notes = [
    requests.length < summary.requests &&
      `Of ${counted(summary.requests, 'request')}, ${formatCount(requests.length)} have a waterfall: the slowest, ` +
        'the slowest of each root method, and failures of each kind. The rest are left out, but count everywhere else.',
    figures.length < summary.methods &&
      `The table leaves out the ${counted(summary.methods - figures.length, 'method')} with the least self time.`,
    frames.length < paths && `The flame graph leaves out its ${counted(paths - frames.length, 'narrowest frame')}.`,
    survey.tree.branches.some(({ isRest }) => isRest) &&
      `The flame graph sums up calls more than ${MAX_DEPTH} deep, or on too many paths, as "(other calls)".`,
    summary.unfinished > 0 &&
      `${counted(summary.unfinished, 'call')} never finished. Their time is left out of the table and the flame graph.`,
    ...[...recording.notes].slice(0, MAX_NOTES).map(printable),
  ];
  return notes.filter((note) => note !== false);
}

/** `scale` is the share of the usual numbers of methods, frames and requests that may go in. */
export function createReport(findings: Findings, scale: number): Report {
  const { recording, survey, waterfalls } = findings;
  const rows = survey.totals.rows();
  const rowsByName = new Map(rows.map((row) => [row.name, row]));
  const { cwd = '', script = '' } = recording.threads[0] ?? {};
  const methods: MethodName[] = [];
  const methodOf = memoize((name: string): number => {
    return methods.push({ name: printable(name), place: placeOf(rowsByName.get(name), cwd) }) - 1;
  });
  const requests = waterfalls
    .toSorted((a, b) => b.longest - a.longest)
    .slice(0, MAX_REQUESTS * scale)
    .flatMap((waterfall) => waterfall.toRequest(methodOf) ?? []);
  const report = {
    title: shortPath(script, cwd) || 'Recording',
    summary: {
      calls: survey.calls,
      requests: survey.requests,
      failedRequests: survey.failedRequests,
      unfinished: rows.reduce((sum, { unfinished }) => sum + unfinished, 0),
      methods: rows.length,
      threads: recording.threads.length,
      self: sumSelf(rows),
      start: survey.calls > 0 ? survey.start : 0,
      end: survey.calls > 0 ? survey.end : 0,
    },
    methods,
    figures: rows
      .slice(0, MAX_METHODS * scale)
      .map(({ name, file: _file, line: _line, ...figures }) => ({ method: methodOf(name), ...figures })),
    frames: framesOf(survey.tree, MAX_FRAMES * scale, methodOf),
    requests,
  };
  return { ...report, notes: describeOmissions(findings, report) };
}
