import { MAX_DEPTH } from '../../analysis/folded-tree.js';
import type { TotalsRow } from '../../analysis/method-totals.js';
import { counted, formatCount } from '../../system/units.js';
import type { Report } from '../page/data.js';
import type { Digest } from './digest.js';
import { lineOf } from './text.js';

const MAX_NOTES = 20;

/** A sentence for each thing that the page leaves out, or that could not be read. */
export function describeOmissions(
  { overview, recording, diagnosis }: Digest,
  rows: readonly TotalsRow[],
  { summary, findings, routes, requests, figures, flames, muted }: Omit<Report, 'notes'>,
): string[] {
  const noun = summary.hasRequests ? 'request' : 'root call';
  const listed = requests.filter(({ isOther }) => !isOther);
  const drawn = listed.filter(({ pack }) => pack !== undefined).length;
  const allPaths = Object.values(overview.paths);
  const missing = {
    findings: diagnosis.findings.length - findings.length,
    routes: diagnosis.requests.length + diagnosis.roots.length - routes.length,
    others: summary.others - (requests.length - listed.length),
    methods: rows.length - figures.length,
    frames: allPaths.reduce((sum, { size }) => sum + size, 0) - flames.flatMap(({ frames }) => frames).length,
    muted: recording.muted.size - muted.length,
  };
  const unfinished = rows.reduce((sum, row) => sum + row.unfinished, 0);
  const notes = [
    muted.length > 0 &&
      `To keep the budget, ${counted(recording.muted.size, 'hot, tiny function')} went unrecorded after the first calls. ` +
        `Such time counts to the callers: ${muted.join(', ')}${missing.muted > 0 ? `, and ${missing.muted} more` : ''}.`,
    listed.length < summary.requests &&
      `Of ${counted(summary.requests, noun)}, ${formatCount(listed.length)} are listed: one of each route and error, ` +
        'and the slowest of those that succeeded, failed and never finished. The rest count everywhere else.',
    drawn < listed.length && `Of the listed ${noun}s, the ${formatCount(drawn)} most telling have a waterfall.`,
    missing.others > 0 && `The list leaves out ${counted(missing.others, 'root call')} outside the requests.`,
    missing.findings > 0 && `The ${counted(missing.findings, 'least costly finding')} are only in "heddle diagnose".`,
    missing.routes > 0 && `The table of routes leaves out the ${formatCount(missing.routes)} with the least time.`,
    missing.methods > 0 && `The table leaves out the ${counted(missing.methods, 'method')} with the least self time.`,
    missing.frames > 0 && `The flame graph leaves out its ${counted(missing.frames, 'narrowest frame')}.`,
    allPaths.some(({ isFull }) => isFull) &&
      'The flame graph has too many paths. The later ones count to their callers.',
    overview.hasRest && `Calls more than ${MAX_DEPTH} deep, or on too many paths, are summed up as "(other calls)".`,
    unfinished > 0 && `${counted(unfinished, 'call')} never finished. Such time is left out of the tables.`,
    ...[...recording.notes].slice(0, MAX_NOTES).map((note) => lineOf(note)),
  ];
  return notes.filter((note) => note !== false);
}
