const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { siblingsUsedBy } = require('../../dist/source/workspaces.js');
const { nodesIn } = require('../boundaries/support.js');
const { heddle } = require('../recording/support.js');
const { createApp, run, spyOn, writeFiles } = require('../support/app.js');
const { bundle } = require('./support.js');

const NPM = { 'package.json': { workspaces: ['apps/*', 'packages/*'] } };
const CALL = 'acme.billing.Invoice.total';

/** Gives the folder of the app `api`, which uses `@acme/billing`, which in turn depends on `money`. */
function monorepo(listing = NPM) {
  const dir = createApp({
    ...listing,
    'apps/api/package.json': { name: 'api', dependencies: { '@acme/billing': '*', express: '*' } },
    'apps/api/src/main.js': `const { Invoice } = require('@acme/billing');\nconsole.log(new Invoice().total());`,
    'apps/web/package.json': { name: 'web' },
    'packages/billing/package.json': { name: '@acme/billing', dependencies: { money: 'workspace:*' } },
    'packages/billing/index.js': `exports.Invoice = class Invoice {\n  total() {\n    return Math.abs(7);\n  }\n};`,
    'packages/money/package.json': { name: 'money' },
  });
  const api = path.join(dir, 'apps/api');
  fs.renameSync(path.join(dir, 'spy.cjs'), path.join(api, 'spy.cjs'));
  fs.mkdirSync(path.join(dir, 'node_modules/@acme'), { recursive: true });
  fs.symlinkSync(path.join(dir, 'packages/billing'), path.join(dir, 'node_modules/@acme/billing'), 'junction');
  return api;
}

function runWith(configuration, how = () => ({ args: ['src/main.js'] })) {
  const api = monorepo();
  writeFiles(api, { 'heddle.json': configuration });
  return { api, ...run(api, how(api)) };
}

describe('the packages of a workspace', () => {
  const LISTINGS = {
    npm: NPM,
    Yarn: { 'package.json': { workspaces: { packages: ['./apps/api', 'packages/**'] } } },
    pnpm: {
      'pnpm-workspace.yaml': `packages:\n  # all of them\n  - 'apps/*'\n  - packages/*\ncatalog:\n  express: ^5\n`,
    },
  };
  for (const [manager, listing] of Object.entries(LISTINGS)) {
    it(`are read as ${manager} lists them, as far as the app depends on them`, () => {
      expect(siblingsUsedBy(monorepo(listing))).to.deep.equal(['@acme/billing', 'money']);
    });
  }

  for (const [title, how] of [['that is loaded'], ['that is bundled', bundle]]) {
    it(`are passed over, with a message for one ${title}`, () => {
      const { hits, stderr } = runWith(spyOn('execution(* total(..))'), how);
      expect(hits).to.deep.equal([]);
      expect(stderr).to.match(/passed over @acme\/billing.*\n +add "@acme\/billing" to "dependencies"/);
    });
  }

  it('get no message where exclude names them', () => {
    const { stderr } = runWith(spyOn('execution(* total(..))', { exclude: ['node_modules/@acme/billing/**'] }));
    expect(stderr).not.to.include('passed over');
  });

  it('count as the app for diagnose', () => {
    const { api } = runWith({ aspects: [{ use: 'diagnose' }] });
    expect(nodesIn(api).map(({ name }) => name)).to.deep.equal([CALL]);
  });

  it('count as the app for init, also in a bundle', () => {
    const api = monorepo();
    heddle(['init'], { cwd: api });
    expect(run(api, bundle(api, { minify: true })).stderr).to.include(CALL);
  });
});
