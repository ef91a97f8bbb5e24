const path = require('node:path');
const { expect } = require('chai');
const { createApp, PROJECT, start } = require('../support/app.js');
const { CLI, SHOP, heddle } = require('./support.js');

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

  it('shows values in trees, with more of them masked', () => {
    const dir = createApp({
      'app.js': `function book(city, seat) { return city; }
        book('Oslo', '14C');`,
    });
    const { stderr } = heddle(dir, ['run', '--trace', '*', '--values', '--redact', 'seat', '--', 'node', 'app.js']);
    expect(stderr).to.include('Oslo').and.not.include('14C');
  });

  it('leaves out the lines and trees of calls that are not slower than a time', () => {
    const dir = createApp(SHOP);
    const stderrOf = (time) =>
      heddle(dir, ['run', '--log', 'show', '--trace', 'show', '--slower-than', time, 'node', 'src/main.js']).stderr;
    expect(stderrOf('1h')).to.equal('');
    expect(stderrOf('0.01us').match(/routes\.show/g)).to.have.length(2);
  });

  it('weaves dependencies beside those of the file', () => {
    const dir = createApp({
      'node_modules/left/index.js': 'exports.pad = () => 1;',
      'node_modules/right/index.js': 'exports.pad = () => 2;',
      'heddle.json': { dependencies: ['left'] },
      'app.js': `require('left').pad();
        require('right').pad();`,
    });
    const { stderr } = heddle(dir, ['run', '--log', 'pad', '--dependency', 'right', '--', 'node', 'app.js']);
    expect(stderr).to.include('left.index.pad()').and.include('right.index.pad()');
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
    [['run', '--log', 'f', '--log', 'f && (', '--', 'node', '-p', '1'], 2, /^ {2}f && \($/m],
    [['run', '--log', 'execution(f())', '--', 'npm', '--version'], 2, /--log: .*return type/],
    [['run', '--log', 'f', '--values', '--', 'node'], 2, /--values goes with --trace/],
    [['run', '--log', 'f', '--slower-than', 'soon', '--', 'node'], 2, /--slower-than needs a duration/],
    [['run', '--dependency', '@nestjs', '--', 'node'], 2, /^heddle: --dependency: "@nestjs" is a scope/],
    [['run', '--', ''], 2, /no command to run/],
    [['run', '--', './src/main.js'], 1, /not executable\n.*run -- node .\/src\/main.js/],
    [['init', '--', 'here'], 2, /"here" is one argument too many/],
    [['explain', '*', '--why', ''], 2, /--why needs the name/],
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

describe('heddle help', () => {
  it('has help for itself', () => {
    const { status, stdout } = heddle(PROJECT, ['help', '--help']);
    expect([status, stdout.includes('Commands:')]).to.deep.equal([0, true]);
  });
});
