const path = require('node:path');
const { expect } = require('chai');
const { diagnose } = require('../../dist/analysis/diagnosis.js');
const { openRecording } = require('../../dist/recording/recording.js');
const { formatDiagnosis } = require('../../dist/report/findings-text.js');
const { createPalette } = require('../../dist/report/palette.js');
const { HOSTILE } = require('../recording/support.js');
const support = require('./support.js');

const { call, diagnosisOf, findingsOf, frame, outgoing, query, range, repeat, request, rounds, verdictsOf } = support;

const USER = 'select * from users where id = ?';
/** A request whose handler, `app.handle`, lasts as long as it does. */
const handled = (end, children, fields) => request('GET /a', end, [call('app.handle', 0, end, children)], fields);
const lookUps = (count, length) =>
  rounds(count, length, (from, to) => call('repo.find', from, to, [query(USER, from, to)]));
const thrice = (make) => repeat(3, make);

describe('findings', () => {
  describe('n+1', () => {
    it('names the function with the loop, with its numbers and an example', () => {
      const roots = repeat(4, () => handled(125, [call('app.list', 0, 100, lookUps(50, 2))]));
      const [finding, ...rest] = findingsOf(roots);
      const expected = { kind: 'n+1', request: 'GET /a', function: 'app.list', subject: USER };
      expect(finding).to.include({ ...expected, count: 50, time: 400, share: 0.8 });
      expect(finding.summary).to.equal(
        `\`app.list\` runs \`${USER}\` 50 times, through \`repo.find\`, which takes 100 ms of the request's 125 ms.`,
      );
      expect(finding.example).to.include({ id: 104, url: '/a' });
      expect(rest).to.deep.equal([]);
    });

    it('makes one finding of several queries in a round, and names the costlier', () => {
      const round = (from, to) =>
        call('app.enrich', from, to, [query('select a', from, from + 1), query('select b', from + 1, to)]);
      const findings = findingsOf(thrice(() => handled(100, rounds(20, 5, round))));
      expect(findings).to.have.length(1);
      expect(findings[0]).to.include({ function: 'app.handle', subject: 'select b', count: 20, time: 300 });
    });

    it('names a recursive function', () => {
      const walk = (depth) =>
        call('app.walk', depth * 5, 100, [
          query(USER, depth * 5, depth * 5 + 5),
          ...(depth < 19 ? [walk(depth + 1)] : []),
        ]);
      expect(verdictsOf(thrice(() => handled(100, [walk(0)])))).to.deep.equal(['n+1 app.walk']);
    });

    it('follows a plain function whose query begins after it has returned a promise', () => {
      const round = (from, to) => call('repo.find', from, from, [query(USER, from + 0.1, to)], { later: 'promise' });
      expect(verdictsOf(thrice(() => handled(100, rounds(20, 5, round))))).to.deep.equal(['n+1 app.handle']);
    });

    it('finds the loop in the source when only stacks were recorded', () => {
      const source = [
        'const find = (id) => pool.query(sql, [id]);',
        'async function list(ids) {',
        '  for (const id of ids) {',
        '    await find(id);',
        '  }',
        '}',
      ].join('\n');
      const callers = [
        { name: 'app.find', line: 1 },
        { name: 'app.list', line: 4 },
      ];
      const roots = thrice(() =>
        request(
          'GET /a',
          100,
          rounds(20, 5, (from, to) => query(USER, from, to, { callers })),
        ),
      );
      const [finding] = findingsOf(roots, { source });
      expect(finding).to.include({ kind: 'n+1', function: 'app.list', line: 2 });
      expect(finding.source.filter(({ marked }) => marked).map(({ line }) => line)).to.deep.equal([3, 4]);
    });

    it('finds Redis commands that follow one another, and not a pipeline', () => {
      const get = (from, to) => query('GET ?', from, to, { system: 'redis' });
      expect(verdictsOf(thrice(() => handled(60, rounds(30, 2, get))))).to.deep.equal(['n+1 app.handle']);
      expect(
        verdictsOf(
          thrice(() =>
            handled(
              60,
              range(30).map((index) => get(index / 100, 60)),
            ),
          ),
        ),
      ).to.deep.equal([]);
    });

    it("takes a function that waits on a timer for the app's own database", () => {
      const sleep = (from) => call('app.sleep', from, from, [], { later: 'promise' });
      const roots = thrice(() =>
        handled(
          100,
          rounds(20, 5, (from, to) => call('app.lookUp', from, to, [sleep(from)])),
        ),
      );
      expect(findingsOf(roots)[0]).to.include({
        kind: 'n+1',
        function: 'app.handle',
        subject: 'app.lookUp',
        count: 20,
      });
      expect(verdictsOf(thrice(() => handled(100, rounds(20, 5, sleep))))).to.deep.equal([]);
    });

    it('leaves a few quick queries alone', () => {
      expect(verdictsOf(thrice(() => handled(12, lookUps(10, 1))))).to.deep.equal([]);
      expect(verdictsOf(thrice(() => handled(60, lookUps(4, 15))))).to.deep.equal([]);
    });

    it('needs less time the more queries there are', () => {
      expect(verdictsOf(thrice(() => handled(26, lookUps(12, 2))))).to.deep.equal(['n+1 app.handle']);
      expect(verdictsOf(thrice(() => handled(8, lookUps(50, 0.125))))).to.deep.equal(['n+1 app.handle']);
    });

    it('takes URLs that differ in one part for one call, unless the source spells them out', () => {
      const names = ['ann', 'bob', 'cy', 'dan', 'eve', 'fay'];
      const get = (from, to, index) => outgoing(`GET api/users/${names[index]}/avatar`, from, to);
      const roots = thrice(() => handled(60, rounds(6, 10, get)));
      expect(findingsOf(roots)[0]).to.include({ kind: 'n+1', subject: 'GET api/users/:id/avatar', count: 6 });
      const source = 'const handle = () => Promise.all([get(a), get(b), get(c), get(d), get(e), get(f)]);';
      expect(verdictsOf(roots, { source })).to.deep.equal([]);
    });

    it("counts the client's work between the calls to the loop", () => {
      const samples = rounds(10, 10, (from) => [from, 5, frame.library('build', 'knex'), frame.app('app.handle')]);
      const queries = rounds(10, 10, (from, to) => query(USER, from + 5, to));
      expect(findingsOf(thrice(() => handled(100, queries, { samples })))[0].share).to.equal(0.95);
    });

    it('does not take heavy work between a few quick queries for their cost', () => {
      const samples = rounds(5, 40, (from) => [from, 39, frame.library('build', 'knex'), frame.app('app.handle')]);
      const queries = rounds(5, 40, (from, to) => query(USER, to - 1, to));
      expect(verdictsOf(thrice(() => handled(200, queries, { samples })))).to.deep.equal(['cpu app.handle']);
    });

    it('does not count the call of a helper that stands outside the loop', () => {
      const source = [
        'async function handle() {',
        '  const posts = await db.query(POSTS);',
        '  for (const post of posts) await db.query(AUTHOR, post);',
        '}',
      ].join('\n');
      const calls = rounds(16, 5, (from, to) => call('Db.query', from, to, [], { line: 9 }));
      const [finding] = findingsOf(
        thrice(() => handled(80, calls)),
        { source },
      );
      expect(finding).to.include({ function: 'app.handle', count: 15 });
    });

    it("finds a tested function's loop over the test's own server, and not the test's", () => {
      const gets = () => rounds(20, 5, (from, to) => outgoing('GET 127.0.0.1/users/:id', from, to));
      const tested = call('users.all', 0, 100, gets(), { file: 'users.js' });
      const inTest = (children) => verdictsOf([call('app.$test', 0, 100, children), request('GET /users/:id', 1)]);
      expect(inTest([tested])).to.deep.equal(['n+1 users.all']);
      expect(inTest(gets())).to.deep.equal([]);
    });

    it('finds a loop that only the samples show, as without the agent', () => {
      const source = 'async function feed(ids) {\n  for (const id of ids) await store.find(id);\n}';
      const calls = rounds(20, 5, (from, to) => call('Store.find', from, to, [], { line: 9 }));
      const roots = thrice(() => request('GET /a', 100, calls, { samples: [[0, 1, frame.app('app.feed')]] }));
      expect(verdictsOf(roots, { source })).to.deep.equal(['n+1 app.feed']);
    });
  });

  describe('waits', () => {
    const three = () =>
      handled(
        180,
        ['a', 'b', 'c'].map((name, index) => outgoing(`GET api/${name}`, index * 60, index * 60 + 60)),
      );
    const awaiting = (...lines) => ['async function handle() {', ...lines, '}'].join('\n');

    it('reports calls that follow one another once, as sequential', () => {
      const source = awaiting('const a = await getA();', 'const b = await getB();', 'await getC();');
      expect(verdictsOf(thrice(three), { source })).to.deep.equal(['sequential app.handle']);
    });

    it("does not call them sequential if each needs the last one's answer", () => {
      const source = awaiting(
        'const a = await getA();',
        'const { id } = await getB(a);',
        'const key = id + 1;',
        'await getC(key);',
      );
      expect(verdictsOf(thrice(three), { source })).to.deep.equal([]);
    });

    it('lets calls in parallel share their time', () => {
      const roots = thrice(() =>
        handled(
          120,
          ['a', 'b', 'c'].map((name) => outgoing(`GET api/${name}`, 0, 120)),
        ),
      );
      expect(verdictsOf(roots)).to.deep.equal([]);
    });

    it('leaves the longest of several calls in parallel alone, unless it is far ahead', () => {
      const together = (...lengths) =>
        thrice(() =>
          handled(
            lengths.at(-1),
            lengths.map((length) => outgoing(`GET api/t${length}`, 0, length)),
          ),
        );
      expect(verdictsOf(together(120, 160, 200))).to.deep.equal([]);
      expect(verdictsOf(together(20, 30, 200))).to.deep.equal(['slow-http app.handle']);
    });

    it('names the function that chains the waits, and not the helper that makes each', () => {
      const link = (from, to, index) =>
        call(`app.handle$then$${index}`, from, to, [call('app.run', from, to, [query(`select c${index}`, from, to)])]);
      expect(verdictsOf(thrice(() => handled(180, rounds(3, 60, link))))).to.deep.equal(['sequential app.handle']);
    });

    it('takes no timer for a cause in a server that the process itself calls', () => {
      const get = outgoing('GET 127.0.0.1:1/quote', 0, 200);
      get.details.url = 'http://127.0.0.1:1/quote';
      const served = thrice(() => request('GET /quote', 198, [call('upstream.handle', 0, 198)]));
      const roots = [...thrice(() => handled(200, [get])), ...served.map((root) => ({ ...root, at: root.at + 1 }))];
      expect(verdictsOf(roots)).to.deep.equal(['slow-http app.handle']);
    });

    it("takes a repository's wait for a query, unless it is a hash or the real queries are recorded", () => {
      const finding = (children) => thrice(() => handled(200, [call('Users.findOne', 0, 200, children)]));
      expect(verdictsOf(finding([]))).to.deep.equal(['slow-query Users.findOne']);
      expect(verdictsOf(finding([query(USER, 0, 2)]))).to.deep.equal([]);
      const source = 'async function findOne(user) { await argon2.verify(user.hash, given); }';
      expect(verdictsOf(finding([]), { source })).to.deep.equal([]);
    });

    it('finds a queue in a pool that the app has written', () => {
      const waiting = (wait) => handled(wait + 30, [call('Pool.acquire', 0, wait)]);
      const [finding] = findingsOf(repeat(6, (index) => waiting(index * 30), 0));
      expect(finding).to.include({ kind: 'pool-wait', function: 'app.handle', subject: 'Pool.acquire' });
    });

    it('takes no wait for a queue that goes on while connections come free', () => {
      const opening = (wait) => handled(wait + 40, [query('select a', 0, wait + 40, { queued: wait })]);
      expect(verdictsOf(repeat(6, (index) => opening(100 + index * 27), 0))).to.deep.equal([]);
    });

    it('reports the one slow wait among quicker ones', () => {
      const roots = thrice(() =>
        handled(460, [query('select a', 0, 30), outgoing('GET api/b', 30, 430), query('select c', 430, 460)]),
      );
      expect(verdictsOf(roots)).to.deep.equal(['slow-http app.handle']);
    });

    it('leaves out what goes on after the answer', () => {
      expect(verdictsOf(thrice(() => handled(5, [outgoing('POST audit/log', 1, 900)])))).to.deep.equal([]);
    });

    it('shortens a list of columns in the sentence, and not in the subject', () => {
      const name = `SELECT ${range(30)
        .map((index) => `"t"."column${index}"`)
        .join(', ')} FROM "t" WHERE "t"."a" = ?`;
      const [finding] = findingsOf(thrice(() => handled(300, [query(name, 0, 300)])));
      expect(finding.subject).to.equal(name);
      expect(finding.summary).to.include('`SELECT … FROM "t" WHERE "t"."a" = ?`');
    });

    it('says in the table of routes where an unexplained wait is', () => {
      const { findings, requests } = diagnosisOf(thrice(() => handled(300, [call('app.hashPassword', 0, 300)])));
      expect(findings).to.deep.equal([]);
      expect(requests[0]).to.include({
        count: 3,
        errors: 0,
        p50: 300,
        p95: 300,
        max: 300,
        waitsIn: 'app.hashPassword',
      });
    });

    for (const [where, queuedQuery] of [
      ['inside the query', (wait) => query('select a', 0, wait + 60, { queued: wait })],
      ['before the query', (wait) => query('select a', wait, wait + 60, { queued: wait })],
    ]) {
      it(`tells a wait for a connection ${where} from the query's own time`, () => {
        const findings = findingsOf(repeat(6, (index) => handled(index * 60 + 60, [queuedQuery(index * 60)]), 0));
        expect(findings).to.have.length(1);
        expect(findings[0]).to.include({ kind: 'pool-wait', function: 'app.handle', subject: 'select a', time: 900 });
      });
    }

    it('blames a slow query that fills a large pool, and not the pool', () => {
      const waiting = (wait) => handled(wait + 300, [query('select a', 0, wait + 300, { queued: wait })]);
      const roots = repeat(50, (index) => waiting(300 * Math.floor(index / 10)), 0);
      expect(verdictsOf(roots)).to.deep.equal(['slow-query app.handle']);
    });

    it('takes the opening of a pool for no wait', () => {
      expect(verdictsOf(repeat(6, () => handled(102, [query('select a', 0, 102, { queued: 100 })]), 0))).to.deep.equal(
        [],
      );
    });
  });

  describe('work on the thread', () => {
    const working = (...frames) => handled(100, [], { samples: [[0, 100, ...frames, frame.app('app.handle')]] });

    it("names the app's function and the library's", () => {
      const roots = thrice(() =>
        working(frame.library('lex', 'marked'), frame.library('parse', 'marked'), frame.app('app.render')),
      );
      expect(findingsOf(roots)[0]).to.include({
        kind: 'cpu',
        function: 'app.render',
        subject: 'parse (marked)',
        time: 300,
      });
    });

    it('finds 30 ms of work, and not 10 ms that a loaded machine has stretched', () => {
      const taking = (time) => thrice(() => handled(time, [], { samples: [[0, time, frame.app('app.handle')]] }));
      expect(verdictsOf(taking(30))).to.deep.equal(['cpu app.handle']);
      expect(verdictsOf(taking(60), { load: 6 })).to.deep.equal([]);
    });

    it('names a regular expression', () => {
      const roots = thrice(() => working(frame.engine('RegExp: ^(a+)+$'), frame.app('app.check')));
      expect(findingsOf(roots)[0]).to.include({ kind: 'cpu', function: 'app.check', subject: '/^(a+)+$/' });
    });

    it('names the caller of a tiny function, unless that has a loop and may have turned slow', () => {
      const roots = thrice(() => working(frame.app('app.score', 2), frame.app('app.rank', 1)));
      const options = (body) => ({
        muted: ['app.score'],
        source: `function rank(all) { return all.map(score); }\nfunction score(n) { ${body} }`,
      });
      expect(verdictsOf(roots, options('return n * 2;'))).to.deep.equal(['cpu app.rank']);
      expect(verdictsOf(roots, options('while (n--);'))).to.deep.equal(['cpu app.score']);
    });

    it('finds a synchronous call through a library, and not in require', () => {
      const read = [frame.node('readFileUtf8'), frame.node('readFileSync')];
      const roots = thrice(() => working(...read, frame.library('renderFile', 'ejs'), frame.app('app.page')));
      expect(findingsOf(roots)[0]).to.include({ kind: 'blocking', function: 'app.page', subject: 'readFileSync' });
      expect(
        verdictsOf(thrice(() => working(...read, frame.node('require', 'node:internal/modules/helpers')))),
      ).to.deep.equal([]);
    });

    it('blames the request that stalls the thread, and not the queries that it delays', () => {
      const busy = () =>
        request('GET /busy', 400, [call('app.crunch', 0, 400)], { samples: [[0, 400, frame.app('app.crunch')]] });
      const victims = range(20).flatMap(() => thrice(() => handled(402, [query(USER, 0, 402)])));
      const roots = [...victims, ...thrice(busy).map((root) => ({ ...root, at: root.at + 1 }))];
      expect(verdictsOf(roots)).to.deep.equal(['cpu app.crunch']);
    });

    it('takes a query of SQLite for a query', () => {
      const roots = thrice(() =>
        request('GET /a', 200, [
          call('app.handle', 0, 200, [query(USER, 0, 200, { system: 'sqlite' })], { running: 200 }),
        ]),
      );
      expect(verdictsOf(roots)).to.deep.equal(['slow-query app.handle']);
    });

    it('finds a timer that blocks beside the requests, once it has done so twice', () => {
      const samples = [[0, 80, frame.node('writeFileSync'), frame.app('app.save')]];
      const ticks = (count) => repeat(count, () => call('app.save', 10, 90, [], { samples }));
      expect(findingsOf([handled(5, []), ...ticks(3)])[0]).to.include({ kind: 'blocking', request: 'app.save' });
      expect(verdictsOf([handled(5, []), ...ticks(1)])).to.deep.equal([]);
    });

    it('uses running times where there are no samples', () => {
      const roots = thrice(() => handled(100, [call('app.crunch', 0, 100, [], { running: 100 })]));
      expect(verdictsOf(roots)).to.deep.equal(['cpu app.crunch']);
    });
  });

  describe('error', () => {
    const failing = (name, start, end, error, children) => call(name, start, end, children, { error });
    const failed = (children, status = 500) => [handled(10, children, { status })];
    const cases = {
      'a rollback that fails too': [
        failing('app.save', 0, 5, 'full', [failing('app.cause', 0, 1, 'full'), failing('app.undo', 2, 3, 'gone')]),
      ],
      'a second failure in parallel': [failing('app.other', 0, 2, 'second'), failing('app.cause', 0, 1, 'first')],
      'an earlier error that was caught': [failing('app.cache', 0, 1, 'miss'), failing('app.cause', 2, 3, 'broken')],
      'an error that wraps it': [
        failing('app.save', 0, 5, 'cannot save: disk is full', [failing('app.cause', 0, 1, 'disk is full')]),
      ],
      'the query that has failed in it': [
        failing('app.cause', 0, 2, 'no table', [query(USER, 0, 1, { error: 'no table' })]),
      ],
    };
    for (const [name, children] of Object.entries(cases)) {
      it(`names where the error began, and not ${name}`, () => {
        expect(verdictsOf(failed(children))).to.deep.equal(['error app.cause']);
      });
    }

    it('follows an error into the one that it wraps, and not into one that was swallowed', () => {
      const roots = [
        request('GET /a', 5, [failing('app.pay', 0, 4, 'no luck', [failing('app.charge', 1, 2, 'declined')])], {
          status: 500,
        }),
      ];
      roots[0].children[0].children[0].line = 9;
      const paying = (handler) => ({
        source: `function pay() {\n  try { charge(); } catch { ${handler} }\n  throw new Error('no luck');\n}`,
      });
      const [finding] = findingsOf(roots, paying("throw new Error('no luck');"));
      expect(finding).to.include({ function: 'app.charge', subject: 'Error: declined' });
      expect(finding.summary).to.include('which `app.pay` turns into `Error: no luck`');
      expect(verdictsOf(roots, paying(''))).to.deep.equal(['error app.pay']);
    });

    it('names the function that has passed an error to its callback', () => {
      const source = [
        'function handle(req, res) { load((error) => res.status(500).end()); }',
        "function load(callback) { setTimeout(() => callback(new Error('locked'))); }",
      ].join('\n');
      const timer = call('app.load$setTimeout', 3, 5, [call('app.handle$load', 4, 5)], { line: 2 });
      const roots = failed([call('app.load', 0, 1, [timer], { line: 2, later: 'callback' })]);
      expect(verdictsOf(roots, { source })).to.deep.equal(['error app.load']);
    });

    it('takes neither a 4xx nor a caught error for one', () => {
      for (const status of [200, 404])
        expect(verdictsOf(failed([failing('app.find', 0, 1, 'none')], status))).to.deep.equal([]);
    });

    it('reports an error after which the client got no answer as an error, and not as hung', () => {
      const roots = [request('GET /a', null, [failing('app.handle', 0, 1, 'broken')])];
      expect(verdictsOf(roots, { until: 5000 })).to.deep.equal(['error app.handle']);
    });
  });

  describe('hung', () => {
    const waiting = (fields, end = null) =>
      request('GET /a', end, [call('app.handle', 0, null, [call('app.lock', 1, null)])], fields);

    it('names what a request waits in, also after its client has given up', () => {
      expect(verdictsOf([waiting()], { until: 5000 })).to.deep.equal(['hung app.lock']);
      expect(verdictsOf([waiting({ status: undefined }, 800)], { until: 5000 })).to.deep.equal(['hung app.lock']);
    });

    it('leaves a request alone that was in flight, has begun to answer, or usually takes that long', () => {
      expect(verdictsOf([waiting()], { until: 300 })).to.deep.equal([]);
      expect(verdictsOf([waiting({ status: 200 })], { until: 5000 })).to.deep.equal([]);
      expect(verdictsOf([handled(3000, []), { ...waiting(), at: 3000 }], { until: 5000 })).to.deep.equal([]);
    });

    it('names a function that sounds like a timer', () => {
      const roots = [request('GET /a', null, [call('app.handle', 0, null, [call('app.waitReady', 1, null)])])];
      expect(verdictsOf(roots, { until: 5000 })).to.deep.equal(['hung app.waitReady']);
    });

    it('names the function of the last query when only stacks were recorded', () => {
      const source =
        'function createRepo() {\n  return {\n    async load() { await pool.query(sql); await ready; },\n  };\n}';
      const roots = [request('GET /a', null, [query(USER, 0, 2, { callers: [{ name: 'repo.load', line: 3 }] })])];
      expect(findingsOf(roots, { until: 5000, source })[0]).to.include({
        kind: 'hung',
        function: 'repo.load',
        line: 3,
      });
    });

    it('tells an endless loop from a wait', () => {
      const [finding] = findingsOf([waiting()], { until: 5000, source: 'function lock() { for (;;); }' });
      expect(finding.summary).to.include('`app.lock` keeps the thread busy and never returns');
    });

    it('reports a query that outlasted its client as slow', () => {
      const roots = [
        request('GET /a', 1000, [call('app.handle', 0, 3000, [query(USER, 0, 3000)])], { status: undefined }),
      ];
      expect(verdictsOf(roots)).to.deep.equal(['slow-query app.handle']);
    });
  });

  describe('what is borne out', () => {
    const taking = (time, fields) => handled(time, [query(USER, 0, time)], fields);

    it('leaves out start-up and a cold first call', () => {
      const seed = call('app.seed', 0, 900, lookUps(100, 9));
      const calls = repeat(4, (index) => (index === 0 ? handled(900, lookUps(100, 9)) : taking(2)));
      expect(verdictsOf([seed, ...calls.map((root) => ({ ...root, at: root.at + 1000 }))])).to.deep.equal([]);
    });

    it('tells a script from a server that has started and got no request', () => {
      const main = call('app.main', 0, 900, lookUps(100, 9));
      expect(findingsOf([main])[0]).to.include({ kind: 'n+1', request: 'app.main', function: 'app.main' });
      expect(verdictsOf([main], { until: 5000 })).to.deep.equal([]);
    });

    it('gives a root that has returned a promise the time of the calls below it', () => {
      const { roots } = diagnosisOf([call('app.main', 0, 1, [query(USER, 1, 200)], { later: 'promise' })]);
      expect(roots[0]).to.include({ name: 'app.main', count: 1, max: 200 });
    });

    it('finds a plain cause in a single request, and not a doubtful one', () => {
      expect(verdictsOf([taking(2000)])).to.deep.equal(['slow-query app.handle']);
      expect(verdictsOf([handled(100, lookUps(50, 2))])).to.deep.equal(['n+1 app.handle']);
      expect(verdictsOf([taking(120)])).to.deep.equal([]);
    });

    it('takes one pause of the machine for chance, however many requests it hits', () => {
      const paused = range(5).map(() => ({ ...taking(200), at: 5000 }));
      expect(verdictsOf([...repeat(40, () => taking(3), 100), ...paused])).to.deep.equal([]);
    });

    const differences = {
      'with `sort=rank`': (isSlow, index) => `/a?page=${index}&sort=${isSlow ? 'rank' : 'name'}`,
      'with `q`': (isSlow, index) => (isSlow ? `/a?q=${index}` : '/a'),
      'where `limit` is 500 or more': (isSlow, index) => `/a?limit=${isSlow ? 499 + index : index}`,
      'with `acme` in the path': (isSlow, index) => `/a/${isSlow ? 'acme' : index}`,
    };
    for (const [words, urlOf] of Object.entries(differences)) {
      it(`says that only the requests ${words} are slow`, () => {
        const roots = repeat(12, (index) => taking(index % 4 === 1 ? 200 : 3, { url: urlOf(index % 4 === 1, index) }));
        expect(findingsOf(roots)[0].summary).to.include(`only in 3 of 12, those ${words}.`);
      });
    }

    it('says which argument sets them apart', () => {
      const report = (time, plan) =>
        request('POST /a', time, [call('app.report', 0, time, [query(USER, 0, time)], { args: [plan] })]);
      const roots = repeat(8, (index) => (index % 2 ? report(200, 7) : report(3, 1)));
      expect(findingsOf(roots)[0].summary).to.include('where argument 1 of `app.report` is `7`');
    });

    it('merges a cause that several routes have, and ranks by time', () => {
      const checked = (name) => request(name, 100, [call('app.auth', 0, 100, [query('select token', 0, 100)])]);
      const roots = repeat(9, (index) => [checked('GET /b'), checked('GET /c'), taking(150)][index % 3]);
      const findings = findingsOf(roots);
      expect(findings.map((one) => [one.function, one.time])).to.deep.equal([
        ['app.auth', 600],
        ['app.handle', 450],
      ]);
      expect(findings[0].summary).to.include('also in GET /c');
    });
  });

  describe('size', () => {
    it('keeps its tables bounded when every name is new', () => {
      const roots = repeat(1500, (index) => request(`GET /page${index}`, 2, [query(`select c${index}`, 0, 1)]), 3);
      const huge = {
        ...handled(
          7000,
          rounds(7000, 1, (from, to) => query(`select d${from}`, from, to)),
        ),
        at: 5000,
      };
      const { requests, findings } = diagnosisOf([...roots, huge]);
      expect(requests).to.have.length(1001);
      expect(requests[0]).to.include({ name: '(other routes)', count: 501 });
      expect(findings).to.deep.equal([]);
    });

    it('judges each request at its answer, even if it leaves a call that never ends', () => {
      const leaving = (time) =>
        request('GET /a', time, [call('app.watch', 0, null), call('app.handle', 0, time, [query(USER, 0, time)])]);
      const roots = repeat(5200, (index) => leaving(index < 5100 ? 1 : 200), 300);
      expect(verdictsOf(roots)).to.deep.equal(['slow-query app.handle']);
    });

    it('reads a recording of format 1', () => {
      const { requests, roots } = diagnose(openRecording(path.join(__dirname, '../recording/fixtures')));
      expect(requests).to.deep.equal([]);
      expect(roots).not.to.deep.equal([]);
    });
  });

  describe('text', () => {
    it("keeps the app's text from the terminal", () => {
      const diagnosis = diagnosisOf([
        request(`GET /${HOSTILE}`, 5, [call(HOSTILE, 0, 1, [], { error: HOSTILE })], { status: 500 }),
      ]);
      const text = formatDiagnosis(diagnosis, { palette: createPalette(false) });
      expect(text).to.include('1. error');
      for (const control of ['\u001b', '\u009b', '\u202e']) expect(text).not.to.include(control);
    });

    const secrets = [
      "const password = 'hunter2';",
      "const key = process.env.JWT_SECRET || 'hunter2';",
      "jwt.sign(user, 'hunter2');",
      "send({ headers: { 'x-api-key': 'hunter2' } });",
      "connect('postgres://app:hunter2@db/shop');",
      'const token = `hunter2\nhunter2`;',
      "if (password === 'hunter2') go();",
      '// password: hunter2',
    ];
    for (const line of secrets) {
      it(`masks the secret in ${line.split('\n')[0]}`, () => {
        const source = `function handle() {\n${line}\nreturn 'plain';\n}`;
        const lines = findingsOf([handled(5, [], { status: 500 })], { source })[0].source;
        expect(JSON.stringify(lines)).to.include('[redacted]').and.not.to.include('hunter2');
        expect(lines.find(({ text }) => text === "return 'plain';").line).to.equal(source.split('\n').length - 1);
      });
    }
  });
});
