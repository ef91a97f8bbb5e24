const { expect } = require('chai');
const { diff } = require('../../dist/analysis/diff.js');
const { openRecording } = require('../../dist/recording/recording.js');
const { heddle } = require('../recording/support.js');
const { call, query, record, repeat, request, rounds } = require('./support.js');

/** Requests with these durations, one after another. */
function route(times, { queries = 1, calls = 0, failing = 0, name = 'GET /a' } = {}) {
  const children = [
    ...rounds(queries, 0.01, (from, to) => query('select a', from, to)),
    ...rounds(calls, 0.001, (from, to) => call('app.tiny', from, to)),
  ];
  return repeat(times.length, (index) =>
    request(name, times[index], children, { status: index < failing ? 500 : 200 }),
  );
}

const steady = (time, count = 10) => Array.from({ length: count }, (_, index) => time * (1 + (index % 3) / 50));

function worseIn(before, after, options) {
  return diff(openRecording(record(before)), openRecording(record(after, options)), 0.2).routes[0].worse;
}

describe('diff', () => {
  const changes = [
    ['time', route(steady(50)), route(steady(70))],
    ['time', route(steady(50, 3)), route(steady(400, 3))],
    ['queries', route([5, 5]), route([5, 5], { queries: 20 })],
    ['calls', route(steady(5), { calls: 10 }), route(steady(5), { calls: 200 })],
    ['errors', route(steady(5)), route(steady(5), { failing: 1 })],
  ];
  for (const [measure, before, after] of changes) {
    it(`finds that ${measure} got worse in ${after.length} requests`, () => {
      expect(worseIn(before, after)).to.deep.equal([measure]);
    });
  }

  const noise = {
    'a change within the limit': [route(steady(50)), route(steady(58))],
    'a tiny change': [route(steady(1)), route(steady(3))],
    'few requests': [route(steady(50, 3)), route(steady(90, 3))],
    'a cold call': [route([50, 5, 5]), route([900, 5, 5])],
    'times that vary widely': [route([5, 10, 90, 20, 80, 30, 100]), route([5, 15, 95, 70, 120, 25, 110])],
    'a few more errors where there were some': [
      route(steady(5, 50), { failing: 4 }),
      route(steady(5, 50), { failing: 6 }),
    ],
    'another number of requests': [route(steady(5, 6), { queries: 3 }), route(steady(5, 60), { queries: 3 })],
  };
  for (const [name, [before, after]] of Object.entries(noise)) {
    it(`takes ${name} for noise`, () => expect(worseIn(before, after)).to.deep.equal([]));
  }

  it('leaves out the calls of a function that only one recording has muted', () => {
    const [muted, whole] = [
      record(route(steady(5), { calls: 10 }), { muted: ['app.tiny'] }),
      record(route(steady(5), { calls: 200 })),
    ];
    expect(diff(openRecording(muted), openRecording(whole), 0.2).routes[0].status).to.equal('same');
  });

  describe('as a command', () => {
    let before, after;
    beforeEach(() => {
      before ??= record([...route(steady(50)), ...route([5], { name: 'GET /old' })]);
      after ??= record([...route(steady(100), { queries: 21 }), ...route([5], { name: 'GET /new' })]);
    });

    it('prints each route, and exits with 1 past --fail-over', () => {
      const { status, stdout, stderr } = heddle(['diff', before, after, '--fail-over', '20%']);
      expect(stdout).to.include('3 routes: 1 worse, 1 new, 1 gone.');
      expect(stdout).to.match(/worse +51\.0 ms → 102 ms \(\+100%\) +1 → 21 \(\+2,000%\).*GET \/a/);
      expect(stderr).to.include('1 route got worse by more than 20%').and.to.include('GET /a: time, queries');
      expect(status).to.equal(1);
    });

    it('prints JSON, and does not fail on an improvement', () => {
      const { status, stdout } = heddle(['diff', after, before, '--fail-over', '20%', '--json']);
      const { failed, routes } = JSON.parse(stdout);
      expect(routes.map((one) => `${one.status} ${one.name}`)).to.deep.equal([
        'better GET /a',
        'new GET /old',
        'gone GET /new',
      ]);
      expect([status, failed]).to.deep.equal([0, false]);
    });

    it('refuses a wrong limit and a missing recording', () => {
      const limit = heddle(['diff', before, after, '--fail-over', 'much']);
      expect([limit.status, limit.messages]).to.deep.equal([2, ['heddle: --fail-over needs a percentage, not "much"']]);
      const single = heddle(['diff', before]);
      expect([single.status, single.messages]).to.deep.equal([2, ['heddle: diff needs two recordings']]);
    });
  });
});
