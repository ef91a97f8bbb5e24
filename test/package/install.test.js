const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { expect } = require('chai');
const { createApp, PROJECT, run } = require('../support/app.js');
const { A_WEEK_OLD, copyOf, install, npm } = require('./support.js');

const git = (cwd, ...args) =>
  execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args], { cwd });

/** What a build needs, in a repository of its own, so that the tests' build is not replaced while they run. */
function copyOfProject() {
  return copyOf([
    'agent',
    'src',
    'scripts',
    'docs',
    'example-app/aspects',
    'schema.json',
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    '.gitignore',
  ]);
}

describe('the package, installed in an empty folder', function () {
  this.timeout(300_000);

  const sources = {
    'its packed file, with releases that are a week old'() {
      const dir = copyOfProject();
      fs.symlinkSync(path.join(PROJECT, 'node_modules'), path.join(dir, 'node_modules'));
      return [path.join(dir, npm(dir, 'pack').split('\n').at(-1)), A_WEEK_OLD];
    },
    'a git URL'() {
      const dir = copyOfProject();
      for (const args of [
        ['init', '-q'],
        ['add', '.'],
        ['commit', '-qm', 'All'],
      ])
        git(dir, ...args);
      return [`git+${pathToFileURL(dir)}`];
    },
  };
  for (const [name, argumentsOf] of Object.entries(sources)) {
    it(`works from ${name}`, () => {
      const dir = createApp({
        'package.json': {},
        'app.mjs': `import { Before } from 'heddle'; class Cart { add() { return typeof Before; } } console.log(new Cart().add());`,
        'heddle.json': { aspects: ['log', 'trace'].map((use) => ({ use, pointcut: 'within(Cart)' })) },
      });
      install(dir, ...argumentsOf());
      for (const flag of ['--require', '--import']) {
        const { stdout, stderr } = run(dir, { agent: [flag, 'heddle/agent'], args: ['app.mjs'] });
        expect(stdout).to.equal('function\n');
        expect(stderr).to.match(/^.*Cart.add\(\) → "function"\n$/);
      }
      execFileSync(path.join(dir, 'node_modules/.bin/heddle'), ['report', 'heddle-traces', '--out', 'report.html'], {
        cwd: dir,
        stdio: 'pipe',
      });
      expect(fs.readFileSync(path.join(dir, 'report.html'), 'utf8')).to.include('Cart.add');
      expect(fs.readdirSync(path.join(dir, 'node_modules/heddle'))).to.include('schema.json');
      expect(fs.readdirSync(path.join(dir, 'node_modules/heddle/example-app/aspects'))).to.include('transaction.ts');
    });
  }
});
