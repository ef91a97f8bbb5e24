const { expect } = require('chai');
const { mayImportInCode } = require('../../dist/loader/esm-sight.js');
const { createApp, runUnchanged, spyOn } = require('../support/app.js');

const FILES = {
  'heddle.json': spyOn('execution(* greet(..))'),
  'plugin.mjs': `export function greet() { return 'hello'; }`,
};

describe('an import() in CommonJS', () => {
  const calls = {
    'after a glob in a string': `const glob = 'plugins/**/*.mjs', loading = import(file);`,
    'on a line that starts with a star': `const loading = [2\n * 3, import(file)][1];`,
    'after a template with a line that looks like a comment': 'const loading = [`\n// `, import(file)][1];',
    'with a line comment before its parenthesis': `const loading = import // the plugin\n(file);`,
    'with a long comment before its parenthesis': `const loading = import /* ${'long '.repeat(30)} */ (file);`,
    'in a string that is evaluated': `/** Not compiled. */ const loading = new Function('f', 'return import(f)')(file);`,
  };
  for (const [name, statement] of Object.entries(calls)) {
    it(`is seen ${name}`, () => {
      const app = `const file = require('node:url').pathToFileURL('plugin.mjs').href;
        ${statement}
        loading.then(({ greet }) => console.log(greet()));`;
      expect(runUnchanged(createApp({ ...FILES, 'app.js': app })).hits).to.deep.equal(['plugin.greet']);
    });
  }

  it('is not seen in comments, also after letters outside ASCII', () => {
    const text = `const face = '${'é😀'.repeat(40)}';
      /** @type {import('./a').A} */
      let a; // import('./b')`;
    expect(mayImportInCode('a.js', text)).to.equal(false);
    expect(mayImportInCode('a.js', `${text}\nimport(face);`)).to.equal(true);
  });
});

describe('an ES module in a package without a type', () => {
  const modules = {
    'after a comment': `/* first */ import { greet } from './plugin.mjs';\nconsole.log(greet());`,
    'with a comment inside': `import /* all */ * as all from './plugin.mjs';\nconsole.log(all.greet());`,
    'of a name outside ASCII': `import é, { greet } from './both.mjs';\nconsole.log(greet());`,
  };
  for (const [name, app] of Object.entries(modules)) {
    it(`is known by an import ${name}`, () => {
      const both = `export * from './plugin.mjs';\nexport default 1;`;
      const dir = createApp({ ...FILES, 'both.mjs': both, 'app.js': app, 'main.cjs': `require('./app.js');` });
      expect(runUnchanged(dir).hits).to.deep.equal(['plugin.greet']);
      expect(runUnchanged(dir, { args: ['main.cjs'] }).hits).to.deep.equal(['plugin.greet']);
    });
  }

  it('is woven without an extension, beneath a required one', () => {
    const files = {
      'lib/package.json': { type: 'module' },
      'lib/plugin': FILES['plugin.mjs'],
      'lib/index.js': `export { greet } from './plugin';`,
      'app.js': `console.log(require('./lib/index.js').greet());`,
    };
    expect(runUnchanged(createApp({ ...FILES, ...files })).hits).to.have.length(1);
  });
});
