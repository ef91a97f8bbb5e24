const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { ORIGIN, call, filesIn, heddle, hostile, jsonLines, record, shop } = require('../recording/support.js');
const { PROJECT, createApp } = require('../support/app.js');

describe('the commands that read a recording', () => {
  let dir;
  before(() => (dir = record(shop())));

  const roots = (...flags) => jsonLines(heddle(['tree', dir, '--json', ...flags]).stdout).map(({ name }) => name);
  const top = (...flags) => JSON.parse(heddle(['top', dir, '--json', ...flags]).stdout).methods;

  describe('tree', () => {
    it('shows times, shares, the slowest path, repeats, errors, and late and unfinished calls', () => {
      const { stdout } = heddle(['tree', dir], { env: { TZ: 'UTC' } });
      expect(stdout.replaceAll(`process ${process.pid}`, 'process N')).to.equal(
        `    time share     self   03:04:05.020, process N
 5.00 ms        2.00 ms ▶ web.Customers.get  ✗ threw RangeError: no customer 999
 3.00 ms   60%  3.00 ms ▶ └─ repo.Customers.find(999)  ✗ threw RangeError: no customer 999

    time share     self   03:04:05.000, process N
  100 ms        12.0 ms ▶ web.Orders.list
 8.00 ms    8%  8.00 ms   ├─ repo.Orders.all
 80.0 ms   80%  20.0 ms ▶ └─ repo.Customers.find ×40  2.00 ms each
 60.0 ms   75%  60.0 ms ▶    └─ db.Pool.query ×40  1.50 ms each

    time share     self   03:04:05.200, process N
 20.0 ms        8.00 ms ▶ web.Dashboard.show
 12.0 ms   60%  12.0 ms ▶ ├─ repo.Widgets.load ×3  8.00 ms each, in parallel
 2.00 ms        2.00 ms   └─ jobs.Audit.write  (after its parent finished)

    time share     self   03:04:05.222, process N
>10.0 ms                ▶ web.Feed.poll  unfinished
`,
      );
    });

    for (const [flags, expected] of [
      ['--name Pool.query', ['web.Orders.list']],
      ['--name Customers', ['web.Customers.get', 'web.Orders.list']],
      ['--name jobs --name *.poll', ['web.Dashboard.show', 'web.Feed.poll']],
      ['--slower-than 15ms', ['web.Orders.list', 'web.Dashboard.show']],
      ['--errors', ['web.Customers.get']],
      ['--slowest 2 --name Customers.find', ['web.Orders.list', 'web.Customers.get']],
    ]) {
      it(`filters by ${flags}`, () => expect(roots(...flags.split(' '))).to.deep.equal(expected));
    }

    it('unfolds repeats, and cuts at a depth', () => {
      const { stdout } = heddle(['tree', dir, '--slowest', '1', '--unfold', '--depth', '2']);
      expect(stdout.match(/find\(\d+\) → { id: \d+ } {2}… 1 call\n/g)).to.have.length(40);
      expect(stdout).not.to.contain('query');
    });

    it('says when nothing passes', () => {
      expect(heddle(['tree', dir, '--name', 'Nothing']).stderr).to.equal('heddle: no tree passes the filters\n');
    });

    it('sums up a chain that is too deep to draw', () => {
      let chain = [];
      for (let at = 1500; at > 0; at--) chain = [call('a.A.poll', at, at + 0.5, chain)];
      const deep = record(chain);
      expect(heddle(['tree', deep]).stdout).to.contain('(other calls) ×1300');
      expect(heddle(['report', deep, '--out', '-']).stdout).to.contain('more than 200 deep');
    });

    it('gives the calls that it sums up their self time, however they nest', () => {
      let chain = [];
      for (let depth = 0; depth < 300; depth++) chain = [call('a.A.recurse', 0, 50, chain)];
      expect(heddle(['tree', record(chain)]).stdout).to.match(/50\.0 ms +100% +50\.0 ms .*\(other calls\) ×100/);
    });
  });

  describe('top', () => {
    it('sorts by self time, and leaves the time of unfinished calls out', () => {
      expect(top().map(({ name, self, calls, unfinished }) => [name, self, calls, unfinished])).to.deep.equal([
        ['db.Pool.query', 60, 40, 0],
        ['repo.Widgets.load', 24, 3, 0],
        ['repo.Customers.find', 23, 41, 0],
        ['web.Orders.list', 12, 1, 0],
        ['repo.Orders.all', 8, 1, 0],
        ['web.Dashboard.show', 8, 1, 0],
        ['jobs.Audit.write', 2, 1, 0],
        ['web.Customers.get', 2, 1, 0],
        ['web.Feed.poll', 0, 0, 1],
      ]);
    });

    it('prints a table', () => {
      expect(heddle(['top', dir, '--limit', '1']).stdout).to.equal(
        `   self  share    total  calls  errors      p50      p95      p99      max  method
60.0 ms    43%  60.0 ms     40       0  1.50 ms  1.50 ms  1.50 ms  1.50 ms  db.Pool.query
… and 8 more methods
`,
      );
    });

    it('filters and sorts', () => {
      const names = (...flags) => top(...flags).map(({ name }) => name);
      expect(names('--errors', '--name', 'web')).to.deep.equal(['web.Customers.get']);
      expect(names('--slower-than', '12', '--sort', 'max')).to.deep.equal([
        'web.Orders.list',
        'web.Dashboard.show',
        'repo.Widgets.load',
      ]);
    });

    for (const count of [100, 10_000]) {
      it(`gives percentiles of ${count} calls to 1%`, () => {
        const calls = Array.from({ length: count }, (_, at) =>
          call('a.A.a', at * 1e3, at * 1e3 + ((at + 1) * 100) / count),
        );
        const [row] = JSON.parse(heddle(['top', record(calls), '--json']).stdout).methods;
        for (const percent of [50, 95, 99]) expect(row[`p${percent}`]).to.be.closeTo(percent, percent / 100);
        expect(row.max).to.equal(100);
      });
    }
  });

  describe('export as JSON Lines', () => {
    it('gives each call of a folder its own id, and its parent', () => {
      const both = record(shop(), { dir: record(shop()) });
      const lines = jsonLines(heddle(['export', both, '--format', 'jsonl']).stdout);
      const byId = new Map(lines.map((line) => [line.id, line]));
      const failed = lines.find(({ error }) => error);
      expect(byId.size).to.equal(2 * 90);
      expect(failed).to.deep.include({ name: 'repo.Customers.find', start: ORIGIN + 21, duration: 3, args: [999] });
      expect(byId.get(failed.parent)).to.include({ name: 'web.Customers.get', parent: null, pid: process.pid });
      expect(lines.at(-1)).to.include({ name: 'web.Feed.poll', duration: null });
    });

    it('writes a file for its owner alone', () => {
      const file = path.join(createApp({}), 'new/calls.jsonl');
      expect(heddle(['export', dir, '--out', file]).stdout).to.equal('');
      expect(jsonLines(fs.readFileSync(file, 'utf8'))).to.have.length(90);
      expect(fs.statSync(file).mode & 0o777).to.equal(0o600);
    });

    it('ends quietly when its reader has gone', () => {
      const large = record(Array.from({ length: 5000 }, (_, at) => call('a.A.a', at, at)));
      const line = `set -o pipefail; "$0" dist/cli/main.js export "$1" | head -1`;
      const { status, stderr } = spawnSync('bash', ['-c', line, process.execPath, large], { cwd: PROJECT });
      expect([status, `${stderr}`]).to.deep.equal([0, '']);
    });
  });

  for (const args of ['tree', 'tree --json', 'top', 'top --json', 'export', 'export --format chrome']) {
    it(`${args} lets no terminal escape through`, () => {
      const { stdout } = heddle([...args.split(' '), record(hostile())]);
      expect(stdout).to.contain('\\u001b[2J');
      for (const character of '\u001b\u009b\u202e') expect(stdout).not.to.contain(character);
    });
  }

  it('has help with examples, and a version', () => {
    expect(heddle(['--help']).stdout).to.match(/Commands:.*\n {2}tree .*\n {2}export .*Examples:/s);
    expect(heddle(['tree', '--help']).stdout).to.match(/--slowest N.*Examples:/s);
    expect(heddle(['--version']).stdout).to.equal(`${require('../../package.json').version}\n`);
  });

  it('colours only where asked', () => {
    expect(heddle(['tree', dir], { env: { FORCE_COLOR: '1' } }).stdout).to.contain('\u001b[33m▶');
  });

  it('reads the good files of a folder, and names the others', () => {
    const mixed = record(shop());
    fs.writeFileSync(path.join(mixed, 'junk.heddle'), 'junk');
    fs.copyFileSync(filesIn(mixed)[0], path.join(mixed, 'copy.heddle'));
    const { status, stdout, stderr } = heddle(['export', mixed]);
    expect([status, jsonLines(stdout).length]).to.deep.equal([0, 90]);
    expect(stderr).to.match(/^heddle: cannot read .*junk.heddle: it is not a Heddle recording\n$/);
  });

  for (const [args, status, message] of [
    ['tree missing', 1, 'there is no missing'],
    ['top', 1, 'there is no heddle-traces'],
    ['top .', 1, 'there is no recording (*.heddle) in .'],
    ['report spy.cjs', 1, 'it is not a Heddle recording'],
    ['tree old/next.heddle', 1, 'it has format version 3, and this Heddle reads versions 1 to 2'],
    ['tree old/bad.heddle', 1, 'its header is damaged'],
    ['export DIR --format chrom', 2, 'did you mean "chrome"?'],
    ['export DIR --out a.heddle', 2, 'is the name of a recording'],
    ['export DIR --out old', 1, 'cannot write old: EISDIR'],
    ['tree DIR --slowest 0', 2, 'needs a whole number'],
    ['tree DIR --slower-than soon', 2, 'needs a duration'],
    ['tree DIR --name execution(*)', 2, '--name needs a method'],
    ['top DIR --erors', 2, 'did you mean "--errors"?'],
    ['top DIR more', 2, 'one argument too many'],
    ['tre', 2, 'did you mean "tree"?'],
  ]) {
    it(`refuses: heddle ${args}`, () => {
      const cwd = createApp({
        'old/next.heddle': 'heddle-recording 3\n',
        'old/bad.heddle': 'heddle-recording 1\n{}\n',
      });
      const result = heddle(
        args.split(' ').map((arg) => (arg === 'DIR' ? dir : arg)),
        { cwd },
      );
      expect([result.status, result.stdout]).to.deep.equal([status, '']);
      expect(result.stderr).to.contain(message);
    });
  }
});
