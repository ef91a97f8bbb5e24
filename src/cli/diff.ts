import { diff } from '../analysis/diff.js';
import { type Recording, sizeOf } from '../recording/recording.js';
import { formatDiff } from '../report/diff-text.js';
import { createPalette } from '../report/palette.js';
import { isColoured } from '../system/colour.js';
import { Failure, UsageError } from '../system/failure.js';
import { say } from '../system/messages.js';
import { print } from '../system/output/stdout.js';
import { counted } from '../system/units.js';
import type { Command, Invocation } from './command.js';
import { printJson } from './destination.js';
import { clearProgress, createProgress } from './progress.js';
import { openNamedRecording, sayNotes } from './recording-input.js';

const MAX_NAMED = 5;

/** It may be over 100%. A bare `20` could mean a percentage or a factor, and is refused. */
function limitOf(invocation: Invocation): number | undefined {
  const text = invocation.text('fail-over');
  if (text === undefined) return undefined;
  const [, number, percent] = /^(\d+\.?\d*|\.\d+) ?(%)?$/.exec(text) ?? [];
  if (percent || Number(number) < 1) return Number(number) / (percent ? 100 : 1);
  throw new UsageError(`--fail-over needs a percentage, not "${text}"`, 'try: --fail-over 20%');
}

function run(invocation: Invocation): void {
  const limit = limitOf(invocation);
  if (invocation.operands.length < 2)
    throw new UsageError('diff needs two recordings', 'try: heddle diff BEFORE AFTER');
  const [before, after] = invocation.operands.map((path) => openNamedRecording(path)) as [Recording, Recording];
  before.onProgress = after.onProgress = createProgress(sizeOf(before) + sizeOf(after));
  const result = diff(before, after, limit);
  clearProgress();
  const worse = result.routes.filter(({ status }) => status === 'worse');
  const failed = limit !== undefined && worse.length > 0;
  if (invocation.has('json')) printJson({ failed, ...result });
  else print(formatDiff(result, createPalette(isColoured('stdout'))));
  sayNotes({ ...after, muted: new Set(result.muted), notes: new Set([...before.notes, ...after.notes]) });
  if (!result.routes.some((route) => route.before && route.after)) say('the two recordings have no route in common');
  if (!failed) return;
  throw new Failure(
    `${counted(worse.length, 'route')} got worse by more than ${invocation.text('fail-over')}`,
    ...worse.slice(0, MAX_NAMED).map((route) => `${route.name}: ${route.worse.join(', ')}`),
  );
}

export const command: Command = {
  summary: 'say what has changed per route between two recordings',
  usage: 'BEFORE AFTER [options]',
  maxOperands: 2,
  flags: {
    'fail-over': { value: 'PERCENT', help: 'exit with 1 if a route has got worse by more than this, such as 20%' },
    json: { help: 'print JSON' },
  },
  examples: [['heddle diff main-traces branch-traces --fail-over 20%', 'fail if a route has got slower']],
  run,
};
