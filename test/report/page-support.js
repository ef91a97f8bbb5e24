const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { expect } = require('chai');
const { openRecording } = require('../../dist/recording/recording.js');
const { Writer } = require('../../dist/recording/writer.js');
const { renderReport } = require('../../dist/report/html/document.js');
const { ORIGIN, call } = require('../recording/support.js');
const { createApp } = require('../support/app.js');

const CHROMIUM = process.env.PATH.split(path.delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(folder, name)))
  .find((file) => fs.existsSync(file));

/** A request, as `call` makes a call. `more` may hold its `status`, `url` and `samples`. */
function request(name, start, end, children, { status = end === null ? undefined : 200, url, samples } = {}) {
  const details = { kind: 'request', name, status, url: url ?? name.split(' ')[1] };
  return call(name, start, end, children, { details, samples });
}

function query(name, start, end, { error, ...fields } = {}) {
  return call(name, start, end, [], { details: { kind: 'query', name, system: 'postgresql', ...fields }, error });
}

/** Records trees of requests, queries and calls with the real writer, as an app in the folder `app` would. */
function recordApp(roots, { dir = path.join(createApp({}), 'traces'), app = 'shop', muted = [] } = {}) {
  const writer = new Writer({ dir, maxSize: 1e9, origin: () => ORIGIN });
  const signatures = new Map();
  const signatureOf = (name) => {
    const file = path.join(process.cwd(), app, `${name.split('.').slice(0, -1).join('/')}.js`);
    if (!signatures.has(name)) signatures.set(name, { id: signatures.size, fullName: name, file, line: 7 });
    return signatures.get(name);
  };
  const events = [];
  const visit = ({ name, children, args, result, error, samples = [], ...fields }, parent) => {
    const values = { args: JSON.stringify(args), outcome: JSON.stringify(error ?? result), hasFailed: Boolean(error) };
    const signature = fields.details ? undefined : signatureOf(name);
    const written = { ...fields, ...values, signature, parent, id: 0, part: 0 };
    const { start, end } = written;
    events.push([start, () => writer.begin(written)]);
    for (const child of children) visit(child, written);
    if (end !== null) events.push([end, () => writer.end(written)]);
    for (const sample of samples)
      events.push([end, () => writer.sample({ rootId: written.id, start, observed: sample.duration, ...sample })]);
  };
  for (const root of roots) visit(root, undefined);
  events.sort(([a], [b]) => a - b);
  for (const [, write] of events) write();
  for (const name of muted) writer.mute(signatureOf(name));
  writer.stop(events.at(-1)[0]);
  writer.spool.close();
  return dir;
}

/** Writes the report of a recording, and gives its file. */
function reportOf(recorded) {
  const file = path.join(createApp({}), 'report.html');
  fs.writeFileSync(file, renderReport(openRecording(recorded)));
  return file;
}

/** Call it in `describe`. One tab serves all tests; each fails if the page logs, throws or asks the network. */
function useBrowser() {
  let browser;
  let faults = [];
  let address;
  /** Waits until the chosen request is unpacked. */
  const settled = () =>
    tab.page.waitForFunction(() => !document.querySelector('[aria-busy=true]'), null, { polling: 5 });
  const tab = {
    page: undefined,
    async open(file, { width = 1280, colorScheme = 'light' } = {}) {
      const { page } = tab;
      const url = pathToFileURL(file).href;
      if (page.url().startsWith(url)) await page.goto('about:blank');
      if (page.viewportSize().width !== width) await page.setViewportSize({ width, height: 720 });
      await page.emulateMedia({ colorScheme });
      await page.goto((address = url));
    },
    texts: (selector) => settled().then(() => tab.page.locator(selector).allTextContents()),
    text: async (selector) => (await tab.texts(selector)).join('\n'),
    async press(...keys) {
      for (const key of keys) await tab.page.keyboard.press(key);
    },
    /** Whether the element is whole within the box that scrolls it. */
    isInView: (selector, box) =>
      tab.page.locator(selector).evaluate((node, around) => {
        const [inner, outer] = [node, node.closest(around)].map((each) => each.getBoundingClientRect());
        return inner.top >= outer.top - 1 && inner.bottom <= outer.bottom + 1 && inner.right <= outer.right + 1;
      }, box),
  };

  before(async function () {
    if (!CHROMIUM && process.env.CI) throw new Error('CI needs Chromium on PATH');
    if (!CHROMIUM) {
      console.log('    note: the browser tests are skipped, since there is no Chromium on PATH');
      this.skip();
    }
    browser = await require('playwright-core').chromium.launch({ executablePath: CHROMIUM });
    const page = await browser.newPage({ offline: true, timezoneId: 'UTC', viewport: { width: 1280, height: 720 } });
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => faults.push(message.text()));
    page.on('request', (asked) => asked.url().startsWith(address) || faults.push(`requested ${asked.url()}`));
    tab.page = page;
  });
  after(() => browser?.close());
  afterEach(() => {
    const seen = faults;
    faults = [];
    expect(seen).to.deep.equal([]);
  });
  return tab;
}

module.exports = { query, recordApp, reportOf, request, useBrowser };
