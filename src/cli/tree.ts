import { Ranking } from '../analysis/ranking.js';
import { readTrees } from '../analysis/trees.js';
import type { CallTree, TreeQuery } from '../analysis/trees.js';
import { createPalette } from '../report/palette.js';
import { treeAsJson } from '../report/tree-json.js';
import { formatTree } from '../report/tree-text.js';
import { timeOfDay } from '../system/clock.js';
import { isColoured } from '../system/colour.js';
import { printable, say } from '../system/messages.js';
import { describeThread } from '../system/units.js';
import { countFlag, durationFlag } from './arguments.js';
import type { Command, Invocation } from './command.js';
import { writeToStdout } from './destination.js';
import { nameFlag, nameFlagHelp } from './name-flag.js';
import { withRecording } from './recording-input.js';

function createFormat(invocation: Invocation): (tree: CallTree, index: number) => string {
  const depth = countFlag(invocation, 'depth');
  if (invocation.has('json')) return (tree) => `${printable(JSON.stringify(treeAsJson(tree, depth)))}\n`;
  const style = { palette: createPalette(isColoured('stdout')), depth };
  return ({ folded, start, thread }, index) => {
    const title = `${timeOfDay(start)}, ${describeThread(thread.pid, thread.thread)}`;
    return (index === 0 ? '' : '\n') + formatTree(folded, title, style);
  };
}

function run(invocation: Invocation): void {
  const query: TreeQuery = {
    name: nameFlag(invocation),
    slowerThan: durationFlag(invocation, 'slower-than'),
    errors: invocation.has('errors'),
    unfold: invocation.has('unfold'),
  };
  const slowest = countFlag(invocation, 'slowest');
  const ranking = slowest === undefined ? undefined : new Ranking<CallTree>(slowest);
  const format = createFormat(invocation);
  let count = 0;
  withRecording(invocation, 2, (recording) => {
    writeToStdout((write) => {
      const show = (tree: CallTree): void => write(format(tree, count++));
      const take = ranking ? (tree: CallTree): void => ranking.offer(tree, tree.longest) : show;
      for (const thread of recording.threads) readTrees(recording, thread, query, take);
      ranking?.items.forEach(show);
    });
  });
  const isFiltered = query.name || query.slowerThan || query.errors;
  if (count === 0) say(isFiltered ? 'no tree passes the filters' : 'the recording holds no calls');
}

export const command: Command = {
  summary: "print a recording's call trees",
  usage: '[PATH] [options]',
  maxOperands: 1,
  flags: {
    name: nameFlagHelp('only trees with such a call'),
    'slower-than': { value: 'TIME', help: 'only trees with a call that took this long' },
    errors: { help: 'only trees in which a call threw' },
    slowest: { value: 'N', help: 'only the N slowest trees, slowest first' },
    depth: { value: 'N', help: 'show N levels of each tree' },
    unfold: { help: 'give each repeated call its own line' },
    json: { help: 'print a line of JSON for each tree' },
  },
  examples: [
    ['heddle tree heddle-traces --slowest 3', 'the three slowest requests'],
    ['heddle tree heddle-traces --name "OrderService.*" --slower-than 100ms', 'slow requests that reach a class'],
  ],
  run,
};
