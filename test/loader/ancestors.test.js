const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { createReach } = require('../../dist/loader/reach.js');
const { parsePointcut } = require('../../dist/pointcut/parse.js');
const { createApp, run, runUnchanged, spyOn, writeFiles } = require('../support/app.js');

const PROJECT = path.resolve(__dirname, '../..');

/** No subclass's file mentions `Store`, which the pointcuts name. */
const BASES = {
  'db/store.js': 'module.exports = class Store { save() {} };',
  'db/table.js': `const Parent = require('./store.js');\nclass Table extends Parent {}\nmodule.exports = Table;`,
  'db/rows.js': `module.exports = class Rows extends require('./table') {};`,
  'db/index.js': `const Rows = require('./rows');\nconst Plain = require('../plain');\nmodule.exports = { Rows, Plain };`,
  'db/rows.mjs': `import Rows from './rows.js';\nexport class Sheet extends Rows {}\nexport default Rows;`,
  'plain.js': 'class Plain {\n  save() {}\n}\nmodule.exports = Plain;',
  'named.js': `Object.defineProperty(exports, "__esModule", { value: true });
exports.Named = void 0;
const plain_1 = require("./plain");
class Named extends plain_1 {}
exports.Named = Named;`,
  'plain.mjs': 'export default class {}\nexport class Plain {}\nclass Other {}\nexport { Other as Second };',
  'barrel.mjs': `export { Plain as First } from './plain.mjs';`,
};

const child = (parent) => `class Child extends ${parent} { save() {} }`;
const script = (before, parent) => `${before}\n${child(parent)}\nmodule.exports = Child;`;
const esm = (before, parent) => `${before}\nexport default ${child(parent)}`;
const ROWS = `require('./db/rows.js')`;
const PLAIN = `require('./plain.js')`;

/** Each gives `Child` a `Store` as its ancestor. A second text is that of the file which it finds as `./base`. */
const INHERITING = {
  'a require in place': [script('', ROWS)],
  'a variable': [script(`const Base = ${ROWS};`, 'Base')],
  'a folder that gathers exports': [script(`const { Rows: Base } = require('./db');`, 'Base')],
  'a key of a module': [script(`const db = require('./db')`, 'db.Rows')],
  'a class in between': [script(`class Base extends ${ROWS} {}`, 'Base')],
  'a default import': [esm(`import Base from './db/rows.mjs';`, 'Base')],
  'a named import': [esm(`import { Sheet as Base } from './db/rows.mjs';`, 'Base')],
  'a namespace': [esm(`import * as db from './db/rows.mjs';`, 'db.Sheet')],
  'a mixin': [script(`const Base = ${PLAIN};\nconst mix = () => ${ROWS};`, 'mix(Base)')],
  'a parameter that hides an import': [
    `const Base = ${PLAIN};\nconst make = (Base) => ${child('Base')};\nmodule.exports = make(${ROWS});`,
  ],
  'an inner variable that hides an import': [
    `const Base = ${PLAIN};\n{\nconst Base = ${ROWS};\nmodule.exports = ${child('Base')};\n}`,
  ],
  'a variable that is assigned again': [script(`let Base = ${PLAIN};\n[Base] = [${ROWS}];`, 'Base')],
  'a statement that goes on in the next line': [script(`const Base = ${PLAIN}\n  && ${ROWS};`, 'Base')],
  'an import in a comment': [script(`/*\nconst Base = ${PLAIN};\n*/\nconst Base = (0, ${ROWS});`, 'Base')],
  'a line that only looks like a comment': [script(`let Base = ${PLAIN};\n\`\n// \${Base = ${ROWS}}\n\`;`, 'Base')],
  'code after the end of a comment': [script(`let Base = ${PLAIN};\n/*\n// */ Base = ${ROWS};`, 'Base')],
  'a require of its own': [`const load = () => ${ROWS};\nmodule.exports = ((require) => ${child(PLAIN)})(load);`],
  'a with block': [`const Base = ${PLAIN};\nwith ({ ['Ba' + 'se']: ${ROWS} }) module.exports = ${child('Base')};`],
  'a global': [script(`globalThis['Sha' + 'red'] = ${ROWS};`, 'Shared')],
  'a package': [script(`const Base = require('rows');`, 'Base')],
  'a folder with a manifest': [script(`const Base = require('./packed');`, 'Base')],
  'a key that the importer replaces': [
    script(`const base = require('./base');\nbase.Base = ${ROWS};`, 'base.Base'),
    'class Base {}\nexports.Base = Base;',
  ],
  ...Object.fromEntries(
    Object.entries({
      'exports that are assigned twice': `class Base {}\nmodule.exports = Base;\nif (true) module.exports = ${ROWS};`,
      'exports that a call makes': `const make = () => ${ROWS};\nmodule.exports = make();`,
      'a class that is replaced': `class Base {}\nBase = ${ROWS};\nmodule.exports = Base;`,
      'a class that only starts an expression': `module.exports = class { static of() { return ${ROWS}; } }.of();`,
      'a prototype that is set': `class Base {}\nObject.setPrototypeOf(Base.prototype, ${ROWS}.prototype);\nmodule.exports = Base;`,
    }).map(([name, base]) => [name, [script('', `require('./base')`), base]]),
  ),
  ...Object.fromEntries(
    Object.entries({
      'a key that is assigned over': `class Base {}\nexports.Base = Base;\nObject.assign(exports, { ['Ba' + 'se']: ${ROWS} });`,
      'a key on exports that were passed on': `module.exports = require('./named.js');\nmodule.exports.Base = ${ROWS};`,
      'a static field': `class Outer { static Base = ${ROWS}; }\nmodule.exports = Outer;`,
    }).map(([name, base]) => [name, [script('', `require('./base').Base`), base]]),
  ),
};

const UNRELATED = {
  'in-place.js': script('', PLAIN),
  'variable.js': script(`const Base = require('./plain')\nconst made = new Base()`, 'Base'),
  'key.js': script(`const { Named } = require('./named');`, 'Named'),
  'built.js': script(`const named_1 = require("./named");`, 'named_1.Named'),
  'commented.js': script(`'use strict'; const Base = ${PLAIN};\n// A Base\n/**\n * @extends Base\n */`, 'Base'),
  'local.js': script('class Base {}', 'Base'),
  'default.mjs': esm(`import Base from './plain.mjs';`, 'Base'),
  'renamed.mjs': esm(`import { Second } from './plain.mjs';`, 'Second'),
  'passed-on.mjs': esm(`import { First } from './barrel.mjs';`, 'First'),
  'required.mjs': esm(`import Base from './plain.js';`, 'Base'),
};

describe('a subclass whose file does not mention the type that a pointcut names', () => {
  for (const pointcut of ['execution(* Store.save(..))', 'within(db.Sto*+)']) {
    it(`is woven by ${pointcut}, however it comes by its superclass`, () => {
      const files = {};
      const entries = Object.entries(INHERITING).map(([name, [text, base]], n) => {
        const file = `child${n}.${text.startsWith('import') ? 'mjs' : 'js'}`;
        files[file] = text.replace(`'./base'`, `'./base${n}'`);
        if (base) files[`base${n}.js`] = base;
        return [name, file];
      });
      const dir = createApp({
        ...BASES,
        ...files,
        'node_modules/rows/index.js': `module.exports = require('../../db/rows.js');`,
        'packed/package.json': { main: '../db/rows.js' },
        'packed/index.js': 'module.exports = class Plain {};',
        'heddle.json': spyOn(pointcut),
        'spy.cjs': `exports.before = ({ args }) => process._rawDebug('> ' + args[0]);`,
        'app.mjs': `for (const [name, file] of ${JSON.stringify(entries)}) {
          const { default: Child } = await import('./' + file);
          console.log(new Child().save(name));
        }`,
      });
      expect(runUnchanged(dir, { args: ['app.mjs'] }).hits).to.deep.equal(Object.keys(INHERITING));
    });
  }

  const scopeOf = (root) => ({
    root,
    sourceRoots: [],
    basePackage: '',
    include: ['**'],
    exclude: [],
    dependencies: [],
  });
  const selector = { pointcut: parsePointcut('execution(* Store.*(..))'), kinds: ['method'], needsValues: true };
  const planOf = (dir) => ({ scope: scopeOf(dir), selectors: [selector], isLive: false, aspectFiles: [] });

  it('is not parsed where its plain imports lead to other classes', () => {
    const dir = createApp({ ...BASES, ...UNRELATED, 'related.js': script('', ROWS) });
    writeFiles(dir, {
      'app.js': `const fs = require('node:fs');
        const { createReach } = require(${JSON.stringify(path.join(PROJECT, 'dist/loader/reach.js'))});
        const { reached } = createReach(${JSON.stringify(planOf(dir))});
        const isParsed = (name) => reached(require.resolve('./' + name), fs.readFileSync(name, 'utf8'));
        console.log(${JSON.stringify([...Object.keys(UNRELATED), 'related.js'])}.filter(isParsed).join());`,
    });
    expect(run(dir, { agent: false }).stdout).to.equal('related.js\n');
  });

  it('is parsed if the file of its superclass has changed since the process started', () => {
    const dir = createApp({ ...BASES, ...UNRELATED });
    const file = path.join(dir, 'in-place.js');
    expect(createReach(planOf(dir)).reached(file, fs.readFileSync(file, 'utf8'))).to.include({ file });
  });
});
