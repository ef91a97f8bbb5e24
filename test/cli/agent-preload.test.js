const { expect } = require('chai');
const { createApp } = require('../support/app.js');
const { heddle } = require('./support.js');

describe('the agent in the NODE_OPTIONS of heddle run', () => {
  const files = {
    'my app/.pnp.cjs': '',
    '.pnp.cjs': '',
    '.pnp.js': '',
    'other.js': '',
    'not.pnp.cjs.js': '',
    'heddle.json': {},
    'app.js': `console.log(process.env.NODE_OPTIONS.replace(/--require "[^"]*agent.index.js"/, 'AGENT'));`,
  };
  for (const [given, expected] of [
    ['-r ./other.js', 'AGENT -r ./other.js'],
    ['-r ./not.pnp.cjs.js', 'AGENT -r ./not.pnp.cjs.js'],
    ['--require ./.pnp.cjs -r ./other.js', '--require ./.pnp.cjs AGENT -r ./other.js'],
    ['--no-warnings --require=./.pnp.js', '--no-warnings --require=./.pnp.js AGENT'],
    ['--require "./my app/.pnp.cjs" -r ./other.js', '--require "./my app/.pnp.cjs" AGENT -r ./other.js'],
  ]) {
    it(`comes first, but after Plug'n'Play, in ${given}`, () => {
      const { stdout } = heddle(createApp(files), ['run', '--', 'node', 'app.js'], { env: { NODE_OPTIONS: given } });
      expect(stdout).to.equal(`${expected}\n`);
    });
  }
});
