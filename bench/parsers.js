// The worst case for `diagnose`: every function of a parser, which are many, hot and tiny.
const assert = require('node:assert');
const fs = require('node:fs');
const path = require('node:path');
const { bestOf, folderOf, heddleJson, row } = require('./support/harness.js');
const { installPackages } = require('./support/install.js');

const LIMITS = { yaml: 1.5, marked: 1.5, graphql: 1.5, acorn: 2 };

exports.parsers = (node, major, rounds) => {
  const modules = installPackages('parsers', 'yaml@2.9.1', 'marked@15', 'graphql@16.15.0', 'acorn@8');
  const dir = folderOf({ 'app.js': fs.readFileSync(path.join(__dirname, 'support/parsers-app.js'), 'utf8') });
  for (const [name, limit] of Object.entries(LIMITS)) {
    let expected;
    const args = [name, modules];
    const best = bestOf(rounds, node, dir, {
      plain: { args, check: ({ result }) => (expected = result) },
      diagnose: {
        args,
        config: { dependencies: [name], aspects: [{ use: 'diagnose' }] },
        check({ result }) {
          assert.equal(result, expected);
          const traces = path.join(dir, 'heddle-traces');
          assert.ok(heddleJson('top', traces).methods.filter((one) => one.name.startsWith(`${name}.`)).length > 20);
          fs.rmSync(traces, { recursive: true });
        },
      },
    });
    row(`${name}, warm, under diagnose`, best.diagnose, 'ms', { peer: best.plain, peerName: 'the plain run', limit });
  }
};
