import { MethodTotals } from '../analysis/method-totals.js';
import { readThread } from '../recording/reader.js';
import { formatMethodTable, sumSelf } from '../report/method-table.js';
import { createPalette } from '../report/palette.js';
import { isColoured } from '../system/colour.js';
import { say } from '../system/messages.js';
import { print } from '../system/output/stdout.js';
import { choiceFlag, countFlag, durationFlag } from './arguments.js';
import type { Command, Invocation } from './command.js';
import { printJson } from './destination.js';
import { nameFlag, nameFlagHelp } from './name-flag.js';
import { clearProgress } from './progress.js';
import { withRecording } from './recording-input.js';

const TABLE_ROWS = 20;
const COLUMNS = ['self', 'running', 'total', 'calls', 'errors', 'p50', 'p95', 'p99', 'max'] as const;

function run(invocation: Invocation): void {
  const name = nameFlag(invocation);
  const slowerThan = durationFlag(invocation, 'slower-than') ?? 0;
  const column = choiceFlag(invocation, 'sort', Object.fromEntries(COLUMNS.map((each) => [each, each]))) ?? 'self';
  const limit = countFlag(invocation, 'limit');
  withRecording(invocation, 1, (recording) => {
    const totals = new MethodTotals();
    for (const thread of recording.threads) readThread(recording, thread, { end: (call) => totals.add(call) });
    clearProgress();
    const all = totals.rows();
    const rows = all
      .filter((row) => (!name || name(row.name)) && row.max >= slowerThan)
      .filter((row) => row.errors > 0 || !invocation.has('errors'))
      .sort((a, b) => (b[column] ?? 0) - (a[column] ?? 0));
    if (invocation.has('json')) return printJson({ methods: rows.slice(0, limit) });
    if (rows.length === 0) return say(all.length > 0 ? 'no method passes the filters' : 'the recording holds no calls');
    const palette = createPalette(isColoured('stdout'));
    print(formatMethodTable(rows, { limit: limit ?? TABLE_ROWS, allSelf: sumSelf(all), palette }));
  });
}

export const command: Command = {
  summary: "list a recording's methods by self time",
  usage: '[PATH] [options]',
  maxOperands: 1,
  flags: {
    name: nameFlagHelp('only such methods'),
    'slower-than': { value: 'TIME', help: 'only methods with a call that took this long' },
    errors: { help: 'only methods that threw' },
    sort: { value: 'COLUMN', help: `${COLUMNS.join(', ')} (default: self)` },
    limit: { value: 'N', short: 'n', help: `show N methods (default: ${TABLE_ROWS}, or all with --json)` },
    json: { help: 'print JSON' },
  },
  examples: [
    ['heddle top heddle-traces', 'where the time went'],
    ['heddle top heddle-traces --name repository --sort calls', 'the most called methods of a package'],
  ],
  run,
};
