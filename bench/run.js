// npm run bench [-- SECTION... --node 24 --rounds 3]. It ends with 1 if a figure misses its target.
const { parseArgs } = require('node:util');
const { installNode } = require('./support/install.js');

const SECTIONS = {
  ...require('./calls.js'),
  ...require('./start-up.js'),
  ...require('./bundle.js'),
  ...require('./parsers.js'),
  ...require('./load.js'),
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    node: { type: 'string', multiple: true, default: ['20', '24'] },
    rounds: { type: 'string', default: '5' },
  },
});
const unknown = positionals.find((name) => !SECTIONS[name]);
if (unknown) throw new Error(`there is no section ${unknown}; they are ${Object.keys(SECTIONS).join(', ')}`);

(async () => {
  for (const major of values.node.map(Number)) {
    const node = installNode(major);
    console.log(`Node ${major}`);
    for (const name of positionals.length > 0 ? positionals : Object.keys(SECTIONS)) {
      await SECTIONS[name](node, major, Number(values.rounds));
    }
  }
})();
