const { expect } = require('chai');
const { createApp, run } = require('../../support/app.js');

const aspectNamed = (name) => `export const before = () => console.log('${name}');`;

const FILES = {
  'app.js': `function work() {}
    work();`,
  'node_modules/kit/main.js': aspectNamed('main'),
  'node_modules/kit/aspects/audit.js': aspectNamed('audit'),
};

function runWith(exports, uses) {
  const aspects = uses.map((use) => ({ use, pointcut: 'execution(* work())' }));
  const manifest = { type: 'module', exports };
  return run(createApp({ ...FILES, 'node_modules/kit/package.json': manifest, 'heddle.json': { aspects } }));
}

describe('an aspect in a package that exports only for import', () => {
  it('is found through a list of targets and through a pattern', () => {
    const exports = {
      '.': [{ types: './main.d.ts', import: './main.js' }],
      './*': { node: { import: './aspects/*.js' } },
    };
    const { stdout, stderr } = runWith(exports, ['kit', 'kit/audit']);
    expect(stdout, stderr).to.equal('main\naudit\n');
  });

  it("is unknown under a subpath that is not exported, rather than the package's main module", () => {
    const { stdout, stderr } = runWith({ import: './main.js' }, ['kit/audti']);
    expect(stderr).to.include('unknown aspect "kit/audti"');
    expect(stdout).to.equal('');
  });
});
