import { isAbsolute, relative } from 'node:path';
import { MAX_DEPTH } from '../../analysis/folded-tree.js';
import type { TotalsRow } from '../../analysis/method-totals.js';
import { memoize } from '../../system/memo.js';
import { printable } from '../../system/messages.js';
import { counted, formatCount } from '../../system/units.js';
import { sumSelf } from '../method-table.js';
import type { MethodName, Report } from '../page/data.js';
import type { Digest } from './digest.js';
import { framesOf } from './frames.js';

const MAX_METHODS = 5000;
const MAX_FRAMES = 10_000;
const MAX_REQUESTS = 60;
const MAX_NOTES = 20;

function shortPath(file: string, cwd: string): string {
  const inside = isAbsolute(file) && isAbsolute(cwd) ? relative(cwd, file) : file;
  return printable(inside.startsWith('..') ? file : inside);
}

function placeOf(row: TotalsRow | undefined, cwd: string): string {
  return row && row.file !== '' ? `${shortPath(row.file, cwd)}${row.line > 0 ? `:${row.line}` : ''}` : '';
}

function describeOmissions({ overview, recording }: Digest, report: Omit<Report, 'notes'>): string[] {
  const { summary, figures, frames, requests } = report;
  const paths = overview.tree.branches.length - 1;
  const notes = [
    requests.length < summary.requests &&
      `Of ${counted(summary.requests, 'request')}, ${formatCount(requests.length)} have a waterfall: the slowest, ` +
        'the slowest of each root method, and failures of each kind. The rest are left out, but count everywhere else.',
    figures.length < summary.methods &&
      `The table leaves out the ${counted(summary.methods - figures.length, 'method')} with the least self time.`,
    frames.length < paths && `The flame graph leaves out its ${counted(paths - frames.length, 'narrowest frame')}.`,
    overview.tree.branches.some(({ isRest }) => isRest) &&
      `The flame graph sums up calls more than ${MAX_DEPTH} deep, or on too many paths, as "(other calls)".`,
    summary.unfinished > 0 &&
      `${counted(summary.unfinished, 'call')} never finished. Their time is left out of the table and the flame graph.`,
    ...[...recording.notes].slice(0, MAX_NOTES).map(printable),
  ];
  return notes.filter((note) => note !== false);
}

/** `scale` is the share of the usual numbers of methods, frames and requests that may go in. */
export function createReport(digest: Digest, scale: number): Report {
  const { recording, overview, picked } = digest;
  const rows = overview.totals.rows();
  const rowsByName = new Map(rows.map((row) => [row.name, row]));
  const { cwd = '', script = '' } = recording.threads[0] ?? {};
  const methods: MethodName[] = [];
  const methodOf = memoize((name: string): number => {
    return methods.push({ name: printable(name), place: placeOf(rowsByName.get(name), cwd) }) - 1;
  });
  const requests = picked
    .toSorted((a, b) => b.longest - a.longest)
    .slice(0, MAX_REQUESTS * scale)
    .flatMap((calls) => calls.toRequest(methodOf) ?? []);
  const report = {
    title: shortPath(script, cwd) || 'Recording',
    summary: {
      calls: overview.calls,
      requests: overview.requests,
      failedRequests: overview.failedRequests,
      unfinished: rows.reduce((sum, { unfinished }) => sum + unfinished, 0),
      methods: rows.length,
      threads: recording.threads.length,
      self: sumSelf(rows),
      start: overview.calls > 0 ? overview.start : 0,
      end: overview.calls > 0 ? overview.end : 0,
    },
    methods,
    figures: rows
      .slice(0, MAX_METHODS * scale)
      .map(({ name, file: _file, line: _line, ...figures }) => ({ method: methodOf(name), ...figures })),
    frames: framesOf(overview.tree, MAX_FRAMES * scale, methodOf),
    requests,
  };
  return { ...report, notes: describeOmissions(digest, report) };
}
