const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { createApp, PROJECT, run, start } = require('../support/app.js');

const CLI = path.join(PROJECT, 'dist/cli/main.js');
const heddle = (dir, args, options) => run(dir, { agent: false, args: [CLI, ...args], ...options });

const SHOP = {
  'package.json': { scripts: { start: 'node src/main.js' } },
  'src/service/users.js': `class UserService {\n  findById(id) { return this.#load(id); }\n  #load(id) { return id; }\n}\nmodule.exports = new UserService();`,
  'src/web/routes.js': `const users = require('../service/users');\nexports.show = (id) => users.findById(id);`,
  'src/main.js': `require('fs').writeFileSync('ran', ''); console.log(require('./web/routes').show(7));`,
  'test/users.js': `exports.check = () => {};`,
};

describe('heddle run', () => {
  it('logs, traces and times by name, with no file', () => {
    const dir = createApp(SHOP);
    const { stdout, stderr } = heddle(dir, [
      'run',
      '--log',
      'service.UserService.find*',
      '--trace',
      '*',
      '--stats',
      'UserService',
      '--',
      'node',
      'src/main.js',
    ]);
    expect(stdout).to.equal('7\n');
    expect(stderr)
      .to.match(/UserService.findById\(7\) → 7/)
      .and.match(/routes.show\n.*└─ .*findById\n.*└─ .*#load/)
      .and.match(/2 calls of 2 methods/);
    expect(heddle(dir, ['top', 'heddle-traces']).stdout).to.include('web.routes.show');
  });

  it("adds its flags to the file's aspects, and may use its named pointcuts", () => {
    const dir = createApp({
      ...SHOP,
      'heddle.json': { pointcuts: { web: 'within(web..*)' }, aspects: [{ use: './spy.cjs', pointcut: 'web()' }] },
    });
    const { hits, stderr } = heddle(dir, ['run', '--log', 'web()', '--', 'node', 'src/main.js']);
    expect(hits).to.deep.equal(['web.routes.show']);
    expect(stderr).to.include('routes.show(7)');
  });

  it('works through npm and tsx, with no message from their own processes', () => {
    const dir = createApp(
      { ...SHOP, 'src/typed.ts': `export class T { f(n: number) { return n; } } console.log(new T().f(7));` },
      ['tsx'],
    );
    for (const command of [
      ['npm', 'start', '--silent'],
      [path.join(PROJECT, 'node_modules/.bin/tsx'), 'src/typed.ts'],
    ]) {
      const { stdout, stderr, messages } = heddle(dir, ['run', '--log', 'f*', '--', ...command]);
      expect([stdout, messages]).to.deep.equal(['7\n', []]);
      expect(stderr.match(/→ 7/g)).to.have.length(1);
    }
  });

  it('passes on stdin and the exit code', () => {
    const dir = createApp({
      'app.js': `function f() { process.stdin.pipe(process.stdout); process.exitCode = 9; } f();`,
    });
    expect(heddle(dir, ['run', '--log', 'f', '--', 'node', 'app.js'], { input: 'typed' })).to.include({
      stdout: 'typed',
      status: 9,
    });
  });

  for (const [signal, ending] of [
    ['SIGINT', { status: 6 }],
    ['SIGTERM', { signal: 'SIGTERM' }],
  ]) {
    it(`passes on ${signal}, and ends as the app does`, async () => {
      const dir = createApp({
        'app.js': `process.on('SIGINT', () => process.exit(6)); function f() { console.log('up'); } f(); setTimeout(f, 30000);`,
      });
      const app = start(dir, { agent: false, args: [CLI, 'run', '--log', 'f', '--', 'node', 'app.js'] });
      await app.waitFor(/up/);
      app.child.kill(signal);
      expect(await app.exited).to.include(ending);
    });
  }

  const refusals = [
    [['run'], 2, /no command to run/],
    [['run', '--tarce', 'x', '--', 'node'], 2, /did you mean "?--trace/],
    [['run', '--log', 'execution(f())', '--', 'node', 'src/main.js'], 2, /--log: .*return type/],
    [['run', '--log', 'src/main.js', '--', 'node'], 2, /file\("src\/main.js"\)/],
    [['run', '--', 'no-such-command'], 1, /no such command/],
    [['explian'], 2, /did you mean "explain"/],
    [['explain'], 2, /no heddle.json/],
  ];
  for (const [args, status, message] of refusals) {
    it(`refuses ${args.join(' ')}`, () => {
      const result = heddle(createApp(SHOP), args);
      expect(result).to.include({ status, stdout: '' });
      expect(result.stderr).to.match(message);
    });
  }
});

describe('heddle init', () => {
  it('writes a configuration that works, from the real folders, and keeps one that is there', () => {
    const dir = createApp(SHOP);
    expect(heddle(dir, ['init']).status).to.equal(0);
    const written = fs.readFileSync(path.join(dir, 'heddle.json'), 'utf8');
    expect(JSON.parse(written).pointcuts).to.include({ service: 'within(service..*)', web: 'within(web..*)' });
    expect(JSON.parse(written).exclude).to.include('test/**');
    expect(run(dir, { args: ['src/main.js'] }).stderr).to.include('UserService.findById(7)');
    expect(heddle(dir, ['init']).status).to.equal(1);
  });

  it('offers no folder under the name of its own catch-all', () => {
    const dir = createApp({ 'everything/a.js': '', 'web/b.js': '' });
    expect(heddle(dir, ['init']).stdout).to.include('one of: web()\n');
  });

  for (const [outDir, built] of [
    ['dist', 'dist/src'],
    ['.build', '.build'],
  ]) {
    it(`gives a build in ${built} the names of its source`, () => {
      const dir = createApp({
        'tsconfig.json': { compilerOptions: { outDir } },
        'src/shop/cart.ts': 'function add(): void {}',
        [`${built}/shop/cart.js`]: 'function add() {} add();',
      });
      expect(heddle(dir, ['init']).status).to.equal(0);
      expect(run(dir, { args: [`${built}/shop/cart.js`] }).stderr).to.include(' shop.cart.add()');
    });
  }

  it('suggests npm start only where the package has that script', () => {
    const said = (scripts) => heddle(createApp({ 'app.js': '', 'package.json': { scripts } }), ['init']).stdout;
    expect(said({ start: 'node app.js' })).to.include('heddle run -- npm start');
    expect(said({ test: 'mocha' })).to.include('heddle run -- node YOUR_SCRIPT');
  });
});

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
