const path = require('node:path');
const { expect } = require('chai');
const semver = require('semver');
const manifest = require('../../package.json');
const { linkPackages, PROJECT, run, writeFiles } = require('../support/app.js');
const { copyOf, install } = require('./support.js');

/** For each dependency, a file of tests that use it, and where the file is slow, a part of some tests' names. */
const USERS = {
  '@jridgewell/sourcemap-codec': ['weaver/transparency.test.js', 'files and lines'],
  '@jridgewell/trace-mapping': ['source/source-map.test.js'],
  'get-tsconfig': ['source/declarations/types.test.js'],
  'jsonc-parser': ['config/configuration.test.js'],
  'lru-cache': ['aspects/policies/cache.test.js', 'least recently used'],
  minimatch: ['pointcut/patterns.test.js', 'glob'],
  'oxc-parser': ['source/parser.test.js'],
  re2js: ['pointcut/patterns.test.js', 'regular expression'],
  'require-in-the-middle': ['loader/loading.test.js', 'may be core modules'],
  shimmer: ['weaver/transparency.test.js', 'by its properties'],
  ws: ['attach/output.test.js', 'streams lines'],
};

const oldestIn = (range) => semver.minVersion(range).version;

describe('the oldest release that the range of each dependency allows', function () {
  this.timeout(300_000);
  let dir;

  before(() => {
    dir = copyOf(['agent', 'bench', 'dist', 'src', 'test', 'schema.json', '.mocharc.json']);
    const oldest = Object.entries(manifest.dependencies).map(([name, range]) => [name, oldestIn(range)]);
    writeFiles(dir, { 'package.json': { dependencies: Object.fromEntries(oldest) } });
    install(dir);
    writeFiles(dir, { 'package.json': manifest });
    linkPackages(dir, Object.keys(manifest.devDependencies));
  });

  for (const name of Object.keys(manifest.dependencies)) {
    it(`works for ${name}, on every Node that Heddle allows`, () => {
      const { engines } = require(path.join(dir, 'node_modules', name, 'package.json'));
      for (const node of manifest.engines.node.split('||').map(oldestIn)) {
        expect(semver.satisfies(node, engines?.node ?? '*'), `Node ${node} and ${engines?.node}`).to.equal(true);
      }

      expect(USERS, 'name the tests that use it').to.have.property(name);
      const [file, part = '.'] = USERS[name];
      const mocha = path.join(PROJECT, 'node_modules/mocha/bin/mocha.js');
      const { stdout, stderr } = run(dir, { agent: false, args: [mocha, `test/${file}`, '--grep', part] });
      expect(stdout, stdout + stderr).to.match(/^[1-9]\d* passed, 0 failed$/m);
    });
  }
});

describe('oxc-parser', () => {
  it('is pinned, since its private binding is used', () => {
    expect(manifest.dependencies['oxc-parser']).to.match(/^\d+\.\d+\.\d+$/);
  });
});
