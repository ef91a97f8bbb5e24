import fs = require('node:fs');
import path = require('node:path');
import type { MethodRow } from '../../analysis/method-times.js';
import { roundDuration } from '../../system/units.js';
import { EXTENSIONS, NOTHING_SHOWN, RECORD_BYTES, RECORD_FIELDS, decodeGroup } from './journal-format.js';
import type { Group, Heading, Name } from './journal-format.js';

export interface FoundJournal {
  readonly pid: number;
  /** Nothing if the app has itself shown all of it. */
  read(): (Heading & { readonly rows: MethodRow[]; readonly muted: string[] }) | undefined;
  remove(): void;
}

/** In the order of processes and threads. */
export function journalsIn(folder: string): FoundJournal[] {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  return names
    .filter((name) => name.endsWith(EXTENSIONS.heading))
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
    .map((name) => {
      const stem = path.join(folder, path.basename(name, EXTENSIONS.heading));
      return {
        pid: Number.parseInt(name),
        read: () => readJournal(stem),
        remove: () => Object.values(EXTENSIONS).forEach((extension) => fs.rmSync(stem + extension, { force: true })),
      };
    });
}

function readJournal(stem: string): ReturnType<FoundJournal['read']> {
  try {
    const heading = JSON.parse(fs.readFileSync(stem + EXTENSIONS.heading, 'utf8')) as Heading;
    const { shown, groups } = readGroups(fs.readFileSync(stem + EXTENSIONS.groups));
    const lines = fs
      .readFileSync(stem + EXTENSIONS.names, 'utf8')
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line) as Name);
    const names = lines.filter((line) => typeof line === 'string');
    const muted = lines.flatMap((line) => (typeof line === 'string' ? [] : line.muted));
    const rows = [...groups].map(([method, own]) => rowOf(names[method]!, [...own.values()]));
    return rows.reduce((sum, { calls }) => sum + calls, 0) <= shown ? undefined : { ...heading, rows, muted };
  } catch {
    // The app was just making the journal, or deleting it.
    return undefined;
  }
}

/** The groups are by method, and then by bucket. */
function readGroups(bytes: Buffer): { shown: number; groups: Map<number, Map<number, Group>> } {
  const fields = new Float64Array(
    new Uint8Array(bytes).buffer,
    0,
    Math.floor(bytes.length / RECORD_BYTES) * RECORD_FIELDS,
  );
  const groups = new Map<number, Map<number, Group>>();
  for (let at = RECORD_FIELDS; at < fields.length; at += RECORD_FIELDS) {
    const group = decodeGroup(fields, at);
    const own = groups.get(group.method) ?? new Map<number, Group>();
    if (group.calls > (own.get(group.bucket)?.calls ?? 0)) groups.set(group.method, own.set(group.bucket, group));
  }
  return { shown: fields[0] ?? NOTHING_SHOWN, groups };
}

function rowOf(name: string, groups: Group[]): MethodRow {
  groups.sort((a, b) => a.bucket - b.bucket);
  const sum = (key: keyof Group): number => groups.reduce((total, group) => total + group[key], 0);
  const calls = sum('calls');
  const percentile = (percent: number): number => {
    let left = Math.ceil((percent * calls) / 100);
    return roundDuration(groups.find((group) => (left -= group.calls) <= 0)!.longest);
  };
  return {
    name,
    calls,
    errors: sum('errors'),
    total: roundDuration(sum('total')),
    self: roundDuration(sum('self')),
    running: sum('running') >= 0 ? roundDuration(sum('running')) : null,
    p50: percentile(50),
    p95: percentile(95),
    p99: percentile(99),
    max: percentile(100),
  };
}
