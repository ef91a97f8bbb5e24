import { existsSync, realpathSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import type * as Attachment from '../attach/attachment.js';
import type { AttachRequest } from '../attach/plan.js';
import { ASPECT_NAMES, WAIT_MS } from '../attach/protocol.js';
import { isColoured } from '../system/colour.js';
import { UsageError } from '../system/failure.js';
import { countFlag, parsePid, timerFlag } from './arguments.js';
import { ASPECT_FLAGS, aspectOptionsOf, aspectPointcutOf, checkCompanions, dependencyFlags } from './aspect-flags.js';
import type { Command, Invocation } from './command.js';

const LINES_PER_SECOND = 500;

function pidOf({ operands: [text] }: Invocation): number {
  if (text === undefined) throw new UsageError('attach needs the id of a process', '"pgrep -a node" lists them');
  return parsePid(text);
}

function rootOf(invocation: Invocation): string | undefined {
  const root = invocation.text('root');
  if (root === undefined) return undefined;
  if (existsSync(root) && statSync(root).isDirectory()) return realpathSync(root);
  throw new UsageError(`--root ${root} is not a folder that this user can see`);
}

function checkFlags(invocation: Invocation, pid: number): void {
  if (!ASPECT_NAMES.some(invocation.has)) {
    throw new UsageError('attach needs --log, --trace or --stats', `try: heddle attach ${pid} --stats '*' --for 10s`);
  }
  checkCompanions(invocation);
  if (invocation.has('json') && (invocation.has('trace') || invocation.has('stats'))) {
    throw new UsageError('--json goes with --log alone');
  }
  const core = invocation.all('dependency').find((name) => isBuiltin(name) || name.startsWith('node:'));
  if (core !== undefined) {
    throw new UsageError(`attach does not weave core modules such as ${core}`, 'the agent does: see "dependencies"');
  }
}

function requestOf(invocation: Invocation, pid: number, waitMs: number): AttachRequest {
  checkFlags(invocation, pid);
  const shared = aspectOptionsOf(invocation);
  const options = { ...shared, log: { ...shared.log, format: invocation.has('json') ? 'json' : 'text' } };
  return {
    pid,
    waitMs,
    entries: ASPECT_NAMES.filter(invocation.has).map((aspect) => ({
      aspect,
      pointcut: aspectPointcutOf(invocation, aspect),
      label: `--${aspect} ${invocation.all(aspect).join(', ')}`,
      options: options[aspect],
    })),
    root: rootOf(invocation),
    dependencies: dependencyFlags(invocation),
    isVerbose: invocation.has('verbose'),
    settings: {
      duration: timerFlag(invocation, 'for'),
      calls: countFlag(invocation, 'calls'),
      linesPerSecond: countFlag(invocation, 'rate') ?? LINES_PER_SECOND,
      isColoured: isColoured('stdout'),
    },
  };
}

/** The WebSocket client is not loaded for the help. */
function attachment(): typeof Attachment {
  return require('../attach/attachment.js') as typeof Attachment;
}

function run(invocation: Invocation): Promise<void> {
  const pid = pidOf(invocation);
  const waitMs = timerFlag(invocation, 'wait') ?? WAIT_MS;
  if (!invocation.has('close-inspector')) return attachment().attach(requestOf(invocation, pid, waitMs));
  if (ASPECT_NAMES.some(invocation.has)) throw new UsageError('--close-inspector weaves nothing, so it goes alone');
  return attachment().closeInspectorOnly(pid, waitMs);
}

export const command: Command = {
  summary: 'weave a running process, print what it does, and unweave it',
  usage: 'PID [--log P] [--trace P] [--stats P] [options]',
  maxOperands: 1,
  flags: {
    log: { value: 'P', help: 'a line for each call; P is a pointcut or a name pattern' },
    trace: { value: 'P', help: 'a tree for each outermost call' },
    stats: { value: 'P', help: 'a table of counts and times, at the end' },
    for: { value: 'TIME', help: 'end after this long (default: on Ctrl-C)' },
    calls: { value: 'N', short: 'n', help: 'end after N lines or trees, or with --stats alone N calls' },
    ...ASPECT_FLAGS,
    json: { help: 'print the lines of --log as JSON' },
    rate: { value: 'N', help: `print at most N lines a second (default: ${LINES_PER_SECOND})` },
    root: { value: 'DIR', help: "the app's folder (default: that of its heddle.json or package.json)" },
    wait: { value: 'TIME', help: `how long the app may take to answer (default: ${WAIT_MS / 1000}s)` },
    verbose: { help: 'show every message on what is out of reach' },
    'close-inspector': { help: 'only close the inspector of the process' },
  },
  examples: [
    ["heddle attach 4242 --stats '*' --for 10s", 'where a running app spends its time'],
    ["heddle attach 4242 --trace '*' --slower-than 200ms --calls 3", 'the call trees of the next three slow calls'],
    ["heddle attach 4242 --log 'UserService.find*'", 'arguments and results, until Ctrl-C'],
    ["heddle attach 4242 --log Cart.add --when 'args[1] > 9' --stack", 'who makes the calls that fit'],
  ],
  run,
};
