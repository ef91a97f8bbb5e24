const { expect } = require('chai');
const { AGENT, createApp, run, spyOn } = require('../../support/app.js');

// The parser hands each syntax tree over as JSON.
const TREE_COUNTER = `const { parse } = JSON;
  const trees = [];
  JSON.parse = (...args) => {
    const value = parse(...args);
    const first = value?.node?.body?.[0];
    if (first?.type === 'ClassDeclaration') trees.push({ name: first.id.name, tree: new WeakRef(value.node) });
    return value;
  };
  process.once('beforeExit', () => {
    gc();
    const parsed = trees.map(({ name }) => name);
    const alive = trees.filter(({ tree }) => tree.deref()).map(({ name }) => name);
    console.log(JSON.stringify({ parsed, alive }));
  });`;

const fileWith = (name, rest = '') => `class ${name} {
    /** @param {string} id */
    find(id) {}
    /** @param {number} index */
    at(index) {}
  }
  ${rest}
  new ${name}().find('a');
  new ${name}().at(1);
  module.exports = ${name};`;

const FILES = {
  'node_modules/counter/index.js': TREE_COUNTER,
  'first.js': fileWith('First'),
  'inner.js': fileWith('Inner'),
  'outer.js': fileWith('Outer').replace('class Outer', "class Outer extends (require('./inner.js'), Object)"),
  'broken.js': fileWith('Broken', 'throw new Error();'),
  'app.js': `require('./first.js');
    require('./outer.js');
    try {
      require('./broken.js');
    } catch {}
    setImmediate(() => {});`,
};

function treesUnder(pointcut) {
  const dir = createApp({ ...FILES, 'heddle.json': spyOn(pointcut) });
  const { stdout, hits } = run(dir, { agent: ['--expose-gc', '--require', 'counter', '--require', AGENT] });
  return { ...JSON.parse(stdout), hits };
}

describe('syntax trees', () => {
  const hits = ['First.find', 'Inner.find', 'Outer.find'];

  it('are made once per file, and dropped, where no pointcut needs declarations', () => {
    const parsed = ['First', 'Outer', 'Inner', 'Broken'];
    expect(treesUnder('execution(* find(..))')).to.deep.equal({ hits, parsed, alive: [] });
  });

  it('are shared with the declarations after the first file that needs those, and dropped', () => {
    const parsed = ['First', 'First', 'Outer', 'Inner', 'Broken'];
    expect(treesUnder('execution(* *(string))')).to.deep.equal({ hits, parsed, alive: [] });
  });
});
