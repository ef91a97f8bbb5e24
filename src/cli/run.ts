import { RUN_FLAGS, RUN_FLAGS_VARIABLE, type RunFlag } from '../config/run-flags.js';
import { withAgent } from './agent-preload.js';
import { runToEnd } from './child-process.js';
import { type Command, type Invocation, UsageError } from './command.js';
import { checkPointcutArgument, pointcutOf } from './pointcut-argument.js';

function run(invocation: Invocation): Promise<number> {
  const [program, ...args] = invocation.operands;
  if (!program) throw new UsageError('there is no command to run', 'try: heddle run -- node app.js');
  const names = Object.keys(RUN_FLAGS) as RunFlag[0][];
  // A mistake in a flag should show before the command starts. Named pointcuts are the agent's to find.
  for (const name of names) for (const text of invocation.all(name)) checkPointcutArgument(text, `--${name}`);
  const flags = names.flatMap((name): RunFlag[] => {
    const pointcuts = invocation.all(name).map(pointcutOf);
    if (pointcuts.length === 0) return [];
    return [[name, pointcuts.length === 1 ? pointcuts[0]! : pointcuts.map((one) => `(${one})`).join(' || ')]];
  });

  const nodeOptions = withAgent(process.env.NODE_OPTIONS ?? '', require.resolve('../../agent/index.js'));
  const env: NodeJS.ProcessEnv = { ...process.env, NODE_OPTIONS: nodeOptions };
  if (flags.length > 0) env[RUN_FLAGS_VARIABLE] = JSON.stringify(flags);
  return runToEnd(program, args, env);
}

export const command: Command = {
  summary: 'run a command with the agent',
  usage: '[--log P] [--trace P] [--stats P] -- COMMAND',
  maxOperands: Infinity,
  flags: {
    log: { value: 'P', help: 'log each call of P, a pointcut or a name such as service.UserService.find*' },
    trace: { value: 'P', help: 'print the call trees of P, and record them in heddle-traces' },
    stats: { value: 'P', help: 'print the timings of P at exit' },
  },
  examples: [
    ["heddle run --trace '*' -- node app.js", 'the call trees of all your code, with no configuration'],
    ["heddle run --log 'UserService.find*' -- npm start", 'a line for each call of these methods'],
    ['heddle run -- tsx src/main.ts', 'what heddle.json says'],
  ],
  run,
};
