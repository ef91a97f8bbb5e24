const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { formatDuration } = require('../../dist/system/units.js');
const { HOSTILE, call, filesIn, heddle, hostile, jsonLines, record, shop } = require('../recording/support.js');
const { createApp, run } = require('../support/app.js');
const { query, recordApp, reportOf, request, useBrowser } = require('./page-support.js');

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const failure = (name, message) => ({ error: { name, message } });

describe('the report in a browser', () => {
  const tab = useBrowser();
  const { open, text, texts, press, isInView } = tab;
  const click = (selector) => tab.page.locator(selector).first().click();
  const chooseTab = (name) => click(`.tabs button:has-text("${name}")`);
  const search = (words) => tab.page.getByLabel('Search', { exact: true }).fill(words);
  const count = (selector) => texts(selector).then(({ length }) => length);
  const width = async (name) => (await tab.page.locator(`.flame [title="${name}"]`).first().boundingBox()).width;

  describe('of calls without requests', () => {
    let shopReport;
    before(() => (shopReport = reportOf(record(shop()))));

    it('shows the N+1 query of the slowest, with its values and place', async () => {
      await open(shopReport);
      expect(await text('.headline')).to.equal(
        '80% of this root call is Orders.list calling Customers.find 40 times in a row.',
      );
      expect(await text('.cause .badge')).to.equal('×40');
      expect(await count('.cause .lane i')).to.equal(40);
      expect(await text('.details'))
        .to.contain('src/Customers.js:3')
        .and.contain('(39) → { id: 39 }');
      await tab.page.getByLabel('Fold repeated calls').uncheck();
      expect(await count('[role=treeitem]')).to.equal(82);
    });

    it('lists the slowest, the unfinished and the failed', async () => {
      await open(shopReport);
      expect(await texts('[role=option] .time')).to.deep.equal(['100 ms', '20.0 ms', '5.00 ms', '>10.0 ms']);
      await click('[role=option]:has-text("never finished")');
      expect(await text('.headline')).to.equal('Feed.poll was still running when the recording ended.');
      await chooseTab('Failed');
      expect(await texts('[role=option] .name')).to.deep.equal(['Customers.get']);
      expect(await text('.headline')).to.equal('Customers.find threw RangeError: no customer 999');
    });

    it('sorts and filters the table', async () => {
      await open(shopReport);
      const first = () => text('#methods tbody tr:first-child code');
      expect(await first()).to.equal('db.Pool.query');
      await click('#methods button:text-is("Max")');
      expect(await first()).to.equal('web.Orders.list');
      await press('Enter');
      expect(await first()).to.equal('web.Feed.poll');
      await tab.page.getByLabel('Filter methods').fill('WIDGET');
      expect(await texts('#methods tbody code')).to.deep.equal(['repo.Widgets.load']);
    });

    it('zooms and searches the flame graph', async () => {
      await open(shopReport);
      const whole = await width('All root calls');
      expect((await width('db.Pool.query')) / whole).to.be.closeTo(60 / 127, 0.005);
      await click('.flame [title="repo.Customers.find"]');
      expect((await width('db.Pool.query')) / whole).to.be.closeTo(60 / 80, 0.005);
      await click('button:text-is("Reset zoom")');
      await tab.page.getByLabel('Search frames').fill('customers.find');
      expect(await count('.flame .match')).to.equal(2);
      expect(await text('#flame [role=status]')).to.equal('65% of the time');
    });

    it('can be used by keyboard alone', async () => {
      await open(shopReport);
      const tabTo = async (selector) => {
        const isThere = () => tab.page.evaluate((wanted) => document.activeElement.matches(wanted), selector);
        for (let tabs = 0; tabs < 40 && !(await isThere()); tabs++) await press('Tab');
      };
      await tabTo('[role=listbox]');
      await press('ArrowDown');
      expect(await text('.request h3')).to.equal('Dashboard.show');
      await tabTo('[role=treeitem]');
      await press('End');
      expect(await text('.details code')).to.equal('jobs.Audit.write');
      await press('ArrowLeft', 'ArrowLeft');
      expect(await tab.page.getByRole('treeitem').count()).to.equal(1);
      await tabTo('.flame button');
      await press('ArrowDown', 'ArrowRight', 'Enter');
      expect(await width('web.Dashboard.show')).to.equal(await width('All root calls'));
      await press('Escape');
      expect(await width('web.Dashboard.show')).to.be.below((await width('All root calls')) / 2);
    });

    it('follows the light or dark scheme, and can be switched', async () => {
      await open(shopReport, { colorScheme: 'dark' });
      const red = () => tab.page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
      expect(await red()).to.be.below(50);
      await tab.page.getByLabel('Switch between light and dark').click();
      expect(await red()).to.be.above(200);
    });

    it('shows a recording of format 1', async () => {
      await open(reportOf(path.join(__dirname, '../recording/fixtures/version-1.heddle')));
      expect(await texts('[role=treeitem] .name')).to.deep.equal(['main.run', 'Cart.fill', 'Cart.add']);
      expect(await text('#findings')).to.contain('holds no requests');
    });

    it('shows a recording without calls', async () => {
      const dir = record(shop());
      fs.truncateSync(filesIn(dir)[0], 5);
      await open(reportOf(dir));
      expect(await text('.top, main'))
        .to.contain('The recording holds no calls')
        .and.contain('torn within its header');
    });
  });

  describe('of a server', () => {
    const LONG_ERROR = `${times(9, (line) => `line ${line} of what the validator has to say about it`).join('\n')}\nthe end`;
    const [duplicate, closed] = [failure('Conflict', 'duplicate key'), failure('Error', 'connection closed')];
    const [noStock, noPrice] = [failure('Error', 'no stock'), failure('Error', 'no price')];
    const frame = (kind, name, more) => ({ kind, name, file: `/srv/${name}.js`, line: 3, ...more });
    const render = frame('app', 'web.Pages.render', { file: path.resolve('shop/web/Pages.js') });

    function trees() {
      const saving = [call('db.Users.insert', 1, 2, [], duplicate), call('db.Users.undo', 3, 4, [], closed)];
      const quoting = [call('api.Prices.get', 11, 15, [], noPrice), call('api.Stock.get', 11, 13, [], noStock)];
      const rows = times(1000, (index) => {
        const values = { args: [index + 1, 'x'.repeat(300)], ...(index === 780 && failure('RangeError', 'bad row')) };
        return call('jobs.Rows.parse', 100 + index / 100, 100.005 + index / 100, [], values);
      });
      const rates = call('GET rates.test/eur', 310, 330, [], {
        details: { kind: 'http', name: 'GET rates.test/eur', status: 503, url: 'http://rates.test/eur?day=1' },
      });
      const page = [
        query('select * from pages', 301, 309, { rows: 12, queued: 4 }),
        rates,
        call('web.Pages.render', 330, 380, [], { running: 30 }),
        call('web.Pages.stream', 381, 382, [], { later: 'stream' }),
        call('admin.Pages.render', 383, 384),
      ];
      const samples = [
        { duration: 24, frames: [frame('library', 'lex', { package: 'marked' }), render] },
        { duration: 6, frames: [render] },
      ];
      const widgets = times(1500, (index) => call('web.Widgets.load', 1001, 1191 + index / 1000));
      const lookUps = times(1500, (index) => query('select ?', 3000 + 2 * index, 3001 + 2 * index + (index % 7) / 10));
      const fail = { status: 500 };
      return [
        request('POST /users', 0, 6, [call('web.Users.save', 0, 5, saving, duplicate)], fail),
        request('GET /quote', 10, 16, [call('web.Quotes.get', 10, 13.5, quoting, noStock)], fail),
        request('GET /cached', 20, 24, [call('db.Cache.get', 21, 22, [], failure('Miss', 'not cached'))]),
        request('POST /check', 30, 34, [call('web.Forms.check', 31, 32, [], failure('Invalid', LONG_ERROR))], fail),
        request(
          'POST /import',
          99,
          120,
          [call('jobs.Rows.all', 99, 119, rows, failure('RangeError', 'bad row'))],
          fail,
        ),
        request('GET /pages/:id', 300, 400, page, { url: '/pages/7?draft=1', samples }),
        request('POST /mail', 500, 525, [call('jobs.Mail.send', 501, 2500)]),
        request('GET /widgets', 1000, 1200, [...widgets, call('web.Tiny.step', 1195, 1195.001)]),
        request('GET /orders', 2999, 6001, [call('web.Orders.list', 2999, 6000, lookUps)]),
        call('app.main.start', 0, 9000),
      ];
    }

    let dir;
    let file;
    before(() => (file = reportOf((dir = recordApp(trees(), { muted: ['util.Text.pad'] })))));

    async function show(route, options) {
      await open(file, options);
      await click(`#routes a:text-is("${route}")`);
      await tab.page.waitForSelector(`.request header:has-text("${route}")`);
    }

    it('blames the origin of the error that ended a request, not a failed rollback or a later failure', async () => {
      await show('POST /users');
      expect(await text('.headline')).to.equal('Users.insert threw Conflict: duplicate key');
      await show('GET /quote');
      expect(await text('.headline')).to.equal('Stock.get threw Error: no stock');
    });

    it('puts the failed call of a long loop first, with its values', async () => {
      await show('POST /import');
      expect(await text('.details tbody tr:first-child')).to.match(/^781.*\(781, "x+"\) threw RangeError: bad row$/);
    });

    it('counts a request as failed by its answer, not by an error that it caught', async () => {
      await open(file);
      expect(await text('[role=option]:has-text("/cached") .remark')).to.equal('200caught Miss: not cached');
      await chooseTab('Failed');
      const names = await texts('[role=option] .name');
      expect(names).to.have.members(['POST /users', 'GET /quote', 'POST /check', 'POST /import']);
      expect(await text('.figures')).to.contain('4 failed');
    });

    it('lists a request by the time of its answer, marks what it left running, and keeps start-up apart', async () => {
      await open(file);
      expect((await texts('[role=option] .time')).slice(0, 4)).to.deep.equal(['3.00 s', '200 ms', '100 ms', '25.0 ms']);
      expect(await text('[role=option]:has-text("/mail") .warning')).to.equal('work went on until 2.00 s');
      await chooseTab('Other');
      expect(await texts('[role=option] .name')).to.deep.equal(['main.start']);
    });

    it('has the counts and times of heddle tree, also for calls that it does not hold one by one', async () => {
      const [tree] = jsonLines(heddle(['tree', dir, '--json', '--name', 'Orders.list']).stdout);
      const lines = [tree, tree.children[0], tree.children[0].children[0]];
      await show('GET /orders');
      const expected = lines.flatMap(({ duration }) => formatDuration(duration));
      expect(await texts('[role=treeitem] .time:not(.dim)')).to.deep.equal(expected);
      expect(await text('.cause .badge')).to.equal('×1,500');
    });

    it("shows a request's queries, outgoing calls, running time, marks and samples", async () => {
      await show('GET /pages/:id');
      expect(await text('.request header')).to.match(/^200GET \/pages\/7\?draft=1100 ms.*03:04:05$/);
      expect(await texts('[role=treeitem] .label')).to.deep.equal([
        'GET /pages/:id',
        'queryselect * from pages12 rowsqueued 4.00 ms',
        'httpGET rates.test/eur503',
        'web.Pages.render',
        'Pages.streamends later',
        'admin.Pages.render',
      ]);
      expect(await text('.headline')).to.contain('web.Pages.render itself: 30.0 ms running and 20.0 ms waiting');
      expect(await text('.hotspots li:first-child')).to.match(/^24\.0 mslex \(marked\) from Pages\.render/);
      expect(await text('#notes')).to.match(/1 hot, tiny function.*util\.Text\.pad/);
      await click('button:text-is("CPU samples")');
      expect((await width('lex (marked)')) / (await width('All samples'))).to.be.closeTo(0.8, 0.005);
    });

    it("gives a route's frame the time of its requests, however many calls ran side by side or went on", async () => {
      await open(file);
      expect(await text('.flame [title="GET /widgets"] small')).to.equal('200 ms');
      expect(await text('.flame [title="web.Widgets.load"] small')).to.equal('191 ms');
      expect(await text('.flame [title="POST /mail"] small')).to.equal('25.0 ms');
    });

    it('shows a tiny frame that is searched for, and zooms to it', async () => {
      await open(file);
      await tab.page.getByLabel('Search frames').fill('tiny');
      expect(await width('web.Tiny.step')).to.be.at.least(4);
      await click('.matches button');
      expect(await width('web.Tiny.step')).to.equal(await width('All requests'));
    });

    it('shows a long error to its end, on its own lines', async () => {
      await show('POST /check');
      expect(await tab.page.locator('.headline').innerText()).to.equal(`Forms.check threw Invalid: ${LONG_ERROR}`);
    });

    it('fits bars and places into 390 px', async () => {
      await show('GET /pages/:id', { width: 390 });
      await tab.page.waitForSelector('.details .place');
      const cutOff = await tab.page.evaluate(() =>
        [document.documentElement, ...document.querySelectorAll('.card, .chart, .request, .details, .status')]
          .filter((node) => node.scrollWidth > node.clientWidth)
          .map((node) => node.className),
      );
      expect(cutOff).to.deep.equal([]);
      expect((await tab.page.locator('.lane.request-bar i').boundingBox()).width).to.be.above(300);
      expect(await isInView('.details .place', '.card')).to.equal(true);
    });
  });

  describe('of thousands of requests', () => {
    function trees() {
      const reads = times(3803, (index) => {
        const [start, url] = [index * 100, `/orders/${index}`];
        const end = start + 50 + (index % 40);
        return request('GET /orders/:id', start, end, [query('select ?', start + 1, end - 1)], { url });
      });
      const payments = times(200, (index) => {
        const start = index * 1000 + 0.5;
        const thrown = index === 150 ? failure('TypeError', 'card is undefined') : failure('Declined', `card ${index}`);
        const charge = call('pay.Cards.charge', start, start + (index === 150 ? 1 : 5), [], thrown);
        return request('POST /pay', start, start + (index === 150 ? 2 : 6), [charge], { status: 500 });
      });
      const hung = request('GET /orders/:id', 380_280, null, [call('db.Locks.take', 380_281, null)]);
      return [...reads, ...payments, hung, call('app.main.stop', 380_290, 380_300)];
    }

    let file;
    before(() => (file = reportOf(recordApp(trees()))));

    it('finds any by route, URL, status, time or error, with its waterfall', async () => {
      await open(file);
      for (const [words, found] of [
        ['', '4,004'],
        ['post /pay', '200'],
        ['5xx', '200'],
        ['status:200', '3,803'],
        ['>88ms', '95'],
        ['03:05:05 orders', '10'],
        ['typeerror', '1'],
        ['/orders/2760', '1'],
      ]) {
        await search(words);
        expect(await text('.count.all'), words).to.equal(found);
      }
      expect(await texts('[role=treeitem] .time:not(.dim)')).to.deep.equal(['50.0 ms', '48.0 ms']);
    });

    it('has the one error of another kind, and a list of the unfinished', async () => {
      await open(file);
      await search('TypeError');
      expect(await text('.headline')).to.equal('Cards.charge threw TypeError: card is undefined');
      await search('');
      await chooseTab('Unfinished');
      expect(await text('.headline')).to.equal('Locks.take was still running when the recording ended.');
    });

    it('keeps the selection in view over a change of tabs and a reload', async () => {
      await open(file);
      await chooseTab('Failed');
      await tab.page.getByRole('listbox').press('End');
      await click('[role=treeitem][aria-level="1"]');
      await chooseTab('Unfinished');
      await chooseTab('All');
      const chosen = '[role=option][aria-selected=true]';
      expect(await isInView(chosen, '.options')).to.equal(true);
      await tab.page.reload();
      expect(await text(chosen)).to.contain('TypeError');
      expect(await isInView(chosen, '.options')).to.equal(true);
      expect(await text('.details code')).to.equal('POST /pay');
    });
  });

  it('opens on the findings of a real server, each with its source and a link to a request', async () => {
    const dir = createApp({
      'heddle.json': { aspects: [{ use: 'diagnose' }] },
      'app.js': `
        const http = require('node:http');
        function titleOf(post) {
          return post.title + '</pre><img src=x>';
        }
        const server = http.createServer((request, response) => {
          try {
            response.end(titleOf(request.url === '/posts/3' ? undefined : { title: 'Tea' }));
          } catch {
            response.writeHead(500).end();
          }
        });
        function ask(id) {
          if (id === 9) return server.close();
          const { port } = server.address();
          const options = { host: '127.0.0.1', port, path: '/posts/' + id, agent: false };
          http.get(options, (response) => response.resume().on('end', () => ask(id + 1)));
        }
        server.listen(0, '127.0.0.1', () => ask(0));`,
    });
    expect(run(dir).status).to.equal(0);
    expect(heddle(['report'], { cwd: dir }).stderr).to.contain('wrote heddle-report.html');
    await open(path.join(dir, 'heddle-report.html'));
    expect((await texts('h2')).slice(0, 3)).to.deep.equal(['Findings', 'Routes', 'Requests']);
    const finding = '#findings li:has(.tag.failure)';
    expect(await text(finding))
      .to.match(/GET \/posts\/:id.*TypeError.*app\.js:3/s)
      .and.contain(`return post.title + '</pre><img src=x>';`);
    await search('/posts/5');
    await click(`${finding} a`);
    await tab.page.waitForSelector('.request h3:has-text("/posts/3")');
    expect(await text('.cause .name')).to.equal('app.titleOf');
    expect(await tab.page.locator('.cause').evaluate((row) => row.getBoundingClientRect().y < innerHeight)).to.equal(
      true,
    );
    await tab.page.goBack();
    await tab.page.waitForSelector('.request h3:has-text("/posts/5")');
  });

  it('keeps a quick, rare error among more requests than it lists, and says so', async () => {
    const many = times(21_000, (at) => request('GET /a', at * 10, at * 10 + 5, [], { status: at % 2 ? 200 : 503 }));
    const rare = call('a.A.run', 7, 7.5, [], failure('TypeError', 'rare'));
    await open(reportOf(recordApp([...many, request('GET /a', 7, 8, [rare], { status: 503 })])));
    expect(await text('#notes')).to.contain('Of 21,001 requests, 20,000 are listed');
    await search('rare');
    expect(await text('.headline')).to.equal('A.run threw TypeError: rare');
  });

  it('shows the calls that a request left running for good as heddle tree does', async () => {
    const waiting = call('jobs.Mail.send', 2, null, [call('jobs.Mail.draft', 3, 4), call('jobs.Mail.wait', 40, null)]);
    const dir = recordApp([request('POST /mail', 0, 25, [waiting]), request('GET /a', 890, 900, [])]);
    const [tree] = heddle(['tree', dir, '--name', 'Mail']).stdout.split('\n\n');
    await open(reportOf(dir));
    expect(await texts('[role=option] .time')).to.deep.equal(['25.0 ms', '10.0 ms']);
    expect(await texts('[role=treeitem] .time:not(.dim)'))
      .to.deep.equal(tree.match(/(?<=^ *)>?[\d.]+ ms/gm))
      .and.contain('>898 ms');
  });

  it('tells apart the methods of one name in two apps', async () => {
    const dir = recordApp([request('GET /a', 0, 9, [call('db.Store.load', 1, 8)])], { app: 'shop' });
    recordApp([request('GET /b', 0, 5, [call('db.Store.load', 1, 4)])], { app: 'blog', dir });
    await open(reportOf(dir));
    const places = ['shop/db/Store.js:7', 'blog/db/Store.js:7'];
    expect(await texts('#methods tr:has-text("Store.load") .place')).to.deep.equal(places);
    await search('/b');
    expect(await text('.details .place')).to.equal(places[1]);
    expect(await text('.cause .name')).to.equal(`db.Store.load (${places[1]})`);
    expect(heddle(['top', dir]).stdout).to.match(/Store\.load .*shop.db.Store\.js\n.*Store\.load .*blog.db.Store\.js/);
  });

  it('shows markup and terminal escapes as text', async () => {
    const calls = [...hostile(), query(HOSTILE, 2, 3, { system: HOSTILE })];
    await open(reportOf(recordApp([request(`GET /${HOSTILE}`, 0, 4, calls, { url: HOSTILE, status: 500 })])));
    for (const part of [
      '.details code',
      '.details .values',
      '.headline',
      '#routes',
      '#methods',
      '.options',
      '.request h3',
    ]) {
      expect(await text(part), part)
        .to.contain('</script><img src=x')
        .and.contain('\\u001b[2J');
    }
    expect(await count('img')).to.equal(0);
    expect(await tab.page.title()).to.contain('Heddle report');
  });

  it('keeps the true count and the one slow call of a huge tree', async () => {
    const steps = times(20_000, (at) => call('a.A.step', at, at + 0.9));
    const slow = call('a.A.wrap', 20_000, 25_000, [call('a.A.slow', 20_000, 25_000)]);
    await open(reportOf(record([call('a.A.main', 0, 25_000, [...steps, slow])])));
    expect(await texts('[role=treeitem] .label')).to.deep.equal(['A.main', 'A.step×20,000', 'A.wrap', 'A.slow']);
    expect(await text('.details')).to.match(/20,000 calls.* \d{3} listed/);
  });

  it('stays under 10 MB with thousands of long names, and says what it left out', async () => {
    const roots = times(2500, (at) => call(`${'<'.repeat(900)}.T${at}.run`, at, at + 0.5));
    const file = reportOf(record(roots));
    await open(file);
    expect(fs.statSync(file).size).to.be.below(10_000_000);
    expect(await text('#notes')).to.match(/Of 2,500 root calls.*table leaves out.*flame graph leaves out/s);
  });
});
