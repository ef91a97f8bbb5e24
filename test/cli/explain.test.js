const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { createApp } = require('../support/app.js');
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

  it('fails for a name that nothing has', () => {
    const { status, stderr } = heddle(dir, ['explain', '--why', 'UserService.findByld']);
    expect([status, stderr.includes('service.UserService.findById')]).to.deep.equal([1, true]);
  });
});
