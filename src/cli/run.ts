import { ASPECT_NAMES } from '../attach/protocol.js';
import {
  RUN_DEPENDENCIES_VARIABLE,
  RUN_FLAGS_VARIABLE,
  RUN_FOLDER_VARIABLE,
  type RunFlag,
} from '../config/run-flags.js';
import { UsageError } from '../system/failure.js';
import { ownFile } from '../system/own-files.js';
import { withAgent } from './agent-preload.js';
import { countFlag } from './arguments.js';
import { ASPECT_FLAGS, aspectOptionsOf, aspectPointcutOf, checkCompanions, dependencyFlags } from './aspect-flags.js';
import { runToEnd } from './child-process.js';
import type { Command, Invocation } from './command.js';
import { startStatsCollector } from './stats-collector.js';

function flagsOf(invocation: Invocation): RunFlag[] {
  checkCompanions(invocation, { rate: ['log'] });
  const shared = aspectOptionsOf(invocation);
  const options = { ...shared, log: { ...shared.log, rate: countFlag(invocation, 'rate') } };
  return ASPECT_NAMES.filter(invocation.has).map((name) => [name, aspectPointcutOf(invocation, name), options[name]]);
}

function run(invocation: Invocation): Promise<number> {
  const [program, ...args] = invocation.operands;
  if (!program) throw new UsageError('there is no command to run', 'try: heddle run -- node app.js');
  const flags = flagsOf(invocation);
  const dependencies = dependencyFlags(invocation);
  const nodeOptions = withAgent(process.env.NODE_OPTIONS ?? '', ownFile('agent/index.js'));
  const env: NodeJS.ProcessEnv = { ...process.env, NODE_OPTIONS: nodeOptions };
  if (flags.length > 0) env[RUN_FLAGS_VARIABLE] = JSON.stringify(flags);
  if (dependencies.length > 0) env[RUN_DEPENDENCIES_VARIABLE] = JSON.stringify(dependencies);
  // Also without `--stats`, since the configuration that an agent finds may have such an entry.
  const collector = startStatsCollector();
  if (collector) env[RUN_FOLDER_VARIABLE] = collector.folder;
  return runToEnd({ program, args, env, finish: collector?.finish });
}

export const command: Command = {
  summary: 'run a command with the agent',
  usage: '[--log P] [--trace P] [--stats P] [options] -- COMMAND',
  maxOperands: Infinity,
  flags: {
    log: { value: 'P', help: 'log each call of P, a pointcut or a name such as service.UserService.find*' },
    trace: { value: 'P', help: 'print the call trees of P, and record them in heddle-traces' },
    stats: { value: 'P', help: 'print the timings of P when the app ends, also by Ctrl-C' },
    ...ASPECT_FLAGS,
    rate: { value: 'N', help: 'log at most N lines a second' },
  },
  examples: [
    ["heddle run --trace '*' -- node app.js", 'the call trees of all your code, with no configuration'],
    ["heddle run --log 'UserService.find*' -- npm start", 'a line for each call of these methods'],
    ["heddle run --log Cart.add --when 'args[1] > 9' --stack -- node app.js", 'who makes the calls that fit'],
    ['heddle run -- tsx src/main.ts', 'what heddle.json says'],
  ],
  run,
};
