const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { createApp, run, spyOn } = require('../support/app.js');
const { SHOP, heddle } = require('./support.js');

describe('heddle explain', () => {
  const pointcut = 'within(service..*) && execution(public * *(..))';
  const aspects = [
    { use: 'log', pointcut },
    { use: 'log', pointcut: 'execution(* show(..)) && args(Long)' },
  ];
  const dir = createApp({
    ...SHOP,
    'node_modules/pg/lib/client.js': 'class Client { query() {} }',
    'heddle.json': { exclude: ['test'], aspects },
  });

  it('lists what each entry matches, without running the app', () => {
    const { entries } = JSON.parse(heddle(dir, ['explain', '--json']).stdout);
    expect(entries.map(({ matches }) => matches)).to.deep.equal([
      [{ name: 'service.UserService.findById', file: 'src/service/users.js', line: 2, match: 'always' }],
      [{ name: 'web.routes.show', file: 'src/web/routes.js', line: 2, match: 'runtime' }],
    ]);
    expect(heddle(dir, ['explain']).stdout).to.match(
      /web.routes.show +src.web.routes.js:2 +\(depends on run-time values\)/,
    );
    expect(fs.existsSync(path.join(dir, 'ran'))).to.equal(false);
  });

  it('marks an entry that is switched off', () => {
    const app = createApp({ ...SHOP, 'heddle.json': { aspects: [{ ...aspects[0], enabled: false }, aspects[1]] } });
    for (const args of [[], ['--why', 'UserService.findById']]) {
      const headings = heddle(app, ['explain', ...args]).stdout.match(/log.*?:/g);
      expect(headings).to.deep.equal(['log (disabled):', 'log:']);
    }
    const { entries } = JSON.parse(heddle(app, ['explain', '--json']).stdout);
    expect(entries.map(({ enabled }) => enabled)).to.deep.equal([false, undefined]);
  });

  it('lists core modules that a wildcard takes in', () => {
    const { stdout, stderr } = heddle(createApp({ 'heddle.json': { dependencies: ['node:*'] } }), [
      'explain',
      'node.os.uptime',
    ]);
    expect(stdout).to.match(/^ +node.os.uptime +node:os$/m);
    expect(stderr).to.equal('');
  });

  it('takes no server or timer for a method', () => {
    const app = `const f = () => {}; const server = require('http').createServer((q, r) => {}); const open = server.listen(0, () => {}); const timer = setTimeout(() => {});`;
    const { entries } = JSON.parse(heddle(createApp({ 'app.js': app }), ['explain', 'app.*', '--json']).stdout);
    expect(entries[0].matches.map(({ name }) => name)).to.deep.equal(['app.f']);
  });

  it('offers the nearest names for a pointcut that matches nothing', () => {
    expect(heddle(dir, ['explain', 'UserServise.*']).stdout).to.match(
      /matches nothing; the nearest names: service.UserService/,
    );
  });

  const reasons = {
    'UserService.#load': /✓ within\(service..\*\)\n.*✗ execution\(public .*it is private/,
    'test.users.check': /matches "test" in "exclude"/,
    'pg.Client.query': /add "pg" to "dependencies"/,
  };
  for (const [name, reason] of Object.entries(reasons)) {
    it(`says why ${name} is left out`, () => expect(heddle(dir, ['explain', '--why', name]).stdout).to.match(reason));
  }

  it('takes a pointcut after --', () => {
    expect(heddle(dir, ['explain', '--', 'UserService.#load']).stdout).to.match(/#load .*\n {2}1 method\n$/);
  });

  for (const scope of [{ sourceRoots: ['.build'] }, { include: ['{.build,lib}/**'] }]) {
    it(`lists what the agent weaves in a hidden folder with ${JSON.stringify(scope)}`, () => {
      const app = createApp({
        '.build/cart.js': 'function add() {} add();',
        'heddle.json': spyOn('execution(* add())', scope),
      });
      const { hits } = run(app, { args: ['.build/cart.js'] });
      const [{ matches }] = JSON.parse(heddle(app, ['explain', '--json']).stdout).entries;
      expect(matches.map(({ name }) => name))
        .to.deep.equal(hits)
        .and.have.length(1);
    });
  }

  for (const script of ['.next/server/page.js', 'src/.generated/client.js', 'bin/www']) {
    it(`lists what the agent weaves in ${script}, and nothing of Git's or Yarn's`, () => {
      const code = '#!/usr/bin/env node\nfunction add() {}\nadd();';
      const app = createApp({
        [script]: code,
        '.git/hooks/check.js': code,
        '.yarn/plugins/tool.cjs': code,
        'heddle.json': spyOn('execution(* add())'),
      });
      const { hits } = run(app, { args: [script] });
      const [{ matches }] = JSON.parse(heddle(app, ['explain', '--json']).stdout).entries;
      expect(matches.map(({ name }) => name))
        .to.deep.equal(hits)
        .and.have.length(1);
    });
  }

  it('names the file that it cannot read when --why finds nothing', () => {
    const { status, stderr } = heddle(createApp({ 'cart.js': 'class Cart { add( }' }), [
      'explain',
      '*',
      '--why',
      'Cart.add',
    ]);
    expect(stderr).to.include('cannot read cart.js: line 1');
    expect(status).to.equal(1);
  });

  it('ends as the agent does on an aspect module that cannot be parsed, and names it', () => {
    const app = createApp({
      ...SHOP,
      'spy.cjs': '/** @param jp */ exports.before = (',
      'heddle.json': spyOn('within(*)'),
    });
    const { status, stderr } = heddle(app, ['explain']);
    expect(stderr).to.match(/heddle.json:\d+:\d+: cannot read the aspect module ".\/spy.cjs": line 1/);
    expect([status, run(app, { args: ['src/main.js'] }).status]).to.deep.equal([2, 2]);
  });

  it("says that it has passed over another user's configuration", function () {
    if (process.geteuid?.() !== 0) return this.skip();
    const app = createApp({ 'heddle.json': {} });
    fs.chmodSync(app, 0o777);
    fs.chownSync(path.join(app, 'heddle.json'), 65534, 65534);
    expect(heddle(app, ['explain']).stderr).to.match(/passed over .*heddle.json: it is another user's/);
  });

  it('fails for a name that nothing has', () => {
    const { status, stderr } = heddle(dir, ['explain', '--why', 'UserService.findByld']);
    expect([status, stderr.includes('service.UserService.findById')]).to.deep.equal([1, true]);
  });
});
