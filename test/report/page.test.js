const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { expect } = require('chai');
const { call, filesIn, heddle, hostile, record, shop } = require('../recording/support.js');

const CHROMIUM = process.env.PATH.split(path.delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(folder, name)))
  .find((file) => fs.existsSync(file));

function writeReport(dir) {
  const file = path.join(dir, 'report.html');
  const { status, stderr } = heddle(['report', dir, '--out', file]);
  expect(status, stderr).to.equal(0);
  return file;
}

describe('the report in a browser', () => {
  let browser;
  let shopReport;
  let page;
  let faults;

  before(async function () {
    if (!CHROMIUM && process.env.CI) throw new Error('CI needs Chromium on PATH');
    if (!CHROMIUM) {
      console.log('    note: the browser tests are skipped, since there is no Chromium on PATH');
      this.skip();
    }
    browser = await require('playwright-core').chromium.launch({ executablePath: CHROMIUM });
    shopReport = writeReport(record(shop()));
  });
  after(() => browser?.close());

  async function open(file, options) {
    const url = pathToFileURL(file).href;
    faults = [];
    page = await browser.newPage({ offline: true, ...options });
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => faults.push(message.text()));
    page.on('request', (request) => request.url() === url || faults.push(`requested ${request.url()}`));
    await page.goto(url);
  }

  afterEach(async () => {
    await page?.close();
    expect(faults ?? []).to.deep.equal([]);
  });

  const text = (selector) => page.locator(selector).innerText();
  const texts = (selector) => page.locator(selector).allTextContents();
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const width = async (name) => (await page.locator(`.flame [title="${name}"]`).first().boundingBox()).width;

  it('opens on the N+1 query, with its values and place', async () => {
    await open(shopReport);
    expect(await text('.finding')).to.equal(
      '80% of this request is Orders.list calling Customers.find 40 times in a row.',
    );
    expect(await text('.cause .badge')).to.equal('×40');
    expect(await page.locator('.cause .lane i').count()).to.equal(40);
    expect(await text('.details'))
      .to.contain('src/Customers.js:3')
      .and.contain('(39) → { id: 39 }');
    await page.getByLabel('Fold repeated calls').uncheck();
    expect(await page.getByRole('treeitem').count()).to.equal(82);
  });

  it('lists the slowest, the unfinished and the failed requests', async () => {
    await open(shopReport);
    expect(await texts('[role=option] .time')).to.deep.equal(['100 ms', '20.0 ms', '>10.0 ms', '5.00 ms']);
    await page.getByRole('option', { name: 'never finished' }).click();
    expect(await text('.finding')).to.equal('Feed.poll was still running when the recording ended.');
    await page.getByRole('button', { name: 'Failed' }).click();
    expect(await texts('[role=option] .name')).to.deep.equal(['Customers.get']);
    expect(await text('.finding')).to.equal('Customers.find threw RangeError: no customer 999');
  });

  it('sorts and filters the table', async () => {
    await open(shopReport);
    const first = () => text('#methods tbody tr:first-child code');
    expect(await first()).to.equal('db.Pool.query');
    await page.getByRole('button', { name: 'Max', exact: true }).click();
    expect(await first()).to.equal('web.Orders.list');
    await press('Enter');
    expect(await first()).to.equal('web.Feed.poll');
    await page.getByLabel('Filter methods').fill('WIDGET');
    expect(await texts('#methods tbody code')).to.deep.equal(['repo.Widgets.load']);
  });

  it('zooms and searches the flame graph', async () => {
    await open(shopReport);
    const whole = await width('All requests');
    expect((await width('db.Pool.query')) / whole).to.be.closeTo(60 / 139, 0.005);
    await page.locator('.flame [title="repo.Customers.find"]').first().click();
    expect((await width('db.Pool.query')) / whole).to.be.closeTo(60 / 80, 0.005);
    await page.getByRole('button', { name: 'Reset zoom' }).click();
    await page.getByLabel('Search frames').fill('customers.find');
    expect(await page.locator('.flame .match').count()).to.equal(2);
    expect(await text('#flame [role=status]')).to.equal('60% of the time');
  });

  it('can be used by keyboard alone', async () => {
    await open(shopReport);
    const tabTo = async (selector) => {
      for (let tabs = 0; tabs < 20 && (await page.locator(`${selector}:focus`).count()) === 0; tabs++)
        await press('Tab');
    };
    await tabTo('[role=option]');
    await press('ArrowDown');
    expect(await text('h3')).to.equal('Dashboard.show');
    await tabTo('[role=treeitem]');
    await press('End');
    expect(await text('.details code')).to.equal('jobs.Audit.write');
    await press('ArrowLeft', 'ArrowLeft');
    expect(await page.getByRole('treeitem').count()).to.equal(1);
    await tabTo('.flame button');
    await press('ArrowDown', 'ArrowRight', 'Enter');
    expect(await width('web.Dashboard.show')).to.equal(await width('All requests'));
    await press('Escape');
    expect(await width('web.Dashboard.show')).to.be.below((await width('All requests')) / 2);
  });

  it('follows the light or dark scheme, and can be switched', async () => {
    await open(shopReport, { colorScheme: 'dark' });
    const red = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
    expect(await red()).to.be.below(50);
    await page.getByLabel('Switch between light and dark').click();
    expect(await red()).to.be.above(200);
  });

  it('shows markup and terminal escapes as text', async () => {
    await open(writeReport(record(hostile())));
    await page.getByRole('button', { name: 'Failed' }).click();
    for (const part of ['.details code', '.details .values', '.finding', '#methods', '.options']) {
      expect(await text(part))
        .to.contain('</script><img src=x')
        .and.contain('\\u001b[2J');
    }
    expect(await page.locator('img').count()).to.equal(0);
    expect(await page.title()).to.contain('Heddle report');
  });

  it('keeps the true count and the one slow call of a huge request', async () => {
    const steps = Array.from({ length: 20_000 }, (_, at) => call('a.A.step', at, at + 0.9));
    const slow = call('a.A.wrap', 20_000, 25_000, [call('a.A.slow', 20_000, 25_000)]);
    await open(writeReport(record([call('a.A.main', 0, 25_000, [...steps, slow])])));
    expect(await texts('[role=treeitem] .label')).to.deep.equal(['A.main', 'A.step×20,000', 'A.wrap', 'A.slow']);
    expect(await text('.note')).to.contain('19,501 calls of this request are only summed up');
  });

  it('stays under 10 MB with thousands of long names, and says what it left out', async () => {
    const roots = Array.from({ length: 6000 }, (_, at) => call(`${'<'.repeat(900)}.T${at}.run`, at, at + 0.5));
    const file = writeReport(record(roots));
    await open(file);
    expect(fs.statSync(file).size).to.be.below(10_000_000);
    expect(await text('#notes')).to.match(/Of 6,000 requests.*table leaves out.*flame graph leaves out/s);
  });

  it('shows a recording without calls', async () => {
    const dir = record(shop());
    fs.truncateSync(filesIn(dir)[0], 5);
    await open(writeReport(dir));
    expect(await text('body'))
      .to.contain('The recording holds no calls')
      .and.contain('torn within its header');
  });
});
