const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { writeFiles } = require('../support/app.js');
const { copyOf } = require('./support.js');

const VERSIONS = ['20', '22', '24', '26', '22.17.0', '24.3.0'];

/** Runs the script with stand-ins for npm, the other Nodes and mocha, whose shell code on Node 24.3.0 is given. */
function runCi(onOldest24) {
  const dir = copyOf(['.ci/run']);
  const programs = {
    'bin/chromium': '',
    'bin/npm': '[ "$1" != test ] || echo "100 passed, 0 failed"',
    'node_modules/.bin/mocha': `[ "$(node --version)" = v24.3.0 ] || { echo "10 passed, 0 failed"; exit; }\n${onOldest24}`,
    ...Object.fromEntries(VERSIONS.map((version) => [`nodes/${version}/node`, `echo v${version}`])),
  };
  for (const [file, code] of Object.entries(programs)) {
    writeFiles(dir, { [file]: `#!/bin/sh\n${code}\n` });
    fs.chmodSync(path.join(dir, file), 0o755);
  }
  writeFiles(dir, {
    'test/boundaries/services.js': '',
    'bench/support/install.js': `exports.installNode = (version) =>
      version === '20' ? process.execPath : require('node:path').resolve('nodes', version, 'node');`,
  });
  const env = { PATH: [path.join(dir, 'bin'), process.env.PATH].join(path.delimiter) };
  const { status, stdout } = spawnSync(path.join(dir, '.ci/run'), { env, encoding: 'utf8' });
  return { status, lastLine: stdout.trimEnd().split('\n').at(-1), nodes: new Set(stdout.match(/(?<=^Node v).*/gm)) };
}

describe('.ci/run', () => {
  it('adds up the runs on the Node at hand, the newest other Nodes, and the oldest 22 and 24', () => {
    expect(runCi('echo "1 passed, 0 failed"')).to.deep.equal({
      status: 0,
      lastLine: '171 passed, 0 failed',
      nodes: new Set(VERSIONS.slice(1)),
    });
  });

  for (const [what, code, lastLine] of [
    ['has failing tests', 'echo "1 passed, 2 failed"; exit 2', '171 passed, 2 failed'],
    ['crashes', 'exit 139', '170 passed, 1 failed'],
    ['crashes after its last test', 'echo "1 passed, 0 failed"; exit 1', '171 passed, 1 failed'],
    ['ends early without an error', 'exit 0', '170 passed, 1 failed'],
  ]) {
    it(`fails if one run ${what}`, () => expect(runCi(code)).to.include({ status: 1, lastLine }));
  }
});
