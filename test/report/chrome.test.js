const path = require('node:path');
const { expect } = require('chai');
const fc = require('fast-check');
const { openRecording } = require('../../dist/recording/recording.js');
const { chrome } = require('../../dist/report/export/chrome.js');
const { heddle, record, shop } = require('../recording/support.js');
const forests = require('../recording/trees.js');

function countCalls(calls) {
  return calls.reduce((sum, { children }) => sum + 1 + countCalls(children), 0);
}

describe('the Chrome export', () => {
  it('nests a slice only in its parent, and overlaps none', () => {
    const property = fc.property(forests, fc.boolean(), (roots, byTree) => {
      let text = '';
      chrome.write(openRecording(record(roots, { byTree })), (piece) => (text += piece));
      const slices = JSON.parse(text).traceEvents.filter(({ ph }) => ph === 'X');
      const stacks = new Map(slices.map(({ tid }) => [tid, []]));
      expect(slices).to.have.length(countCalls(roots));
      for (const slice of slices.sort((a, b) => a.ts - b.ts)) {
        const stack = stacks.get(slice.tid);
        while (stack.length > 0 && stack.at(-1).ts + stack.at(-1).dur <= slice.ts) stack.pop();
        const outer = stack.at(-1);
        if (outer) expect(slice.ts + slice.dur).to.be.below(outer.ts + outer.dur);
        if (outer) expect(slice.args.parent).to.equal(outer.args.id);
        stack.push(slice);
      }
    });
    fc.assert(property, { seed: 5, numRuns: 200 });
  });

  it("gives each call its method's place, though that is recorded after the first calls", () => {
    const { traceEvents } = JSON.parse(heddle(['export', record(shop()), '--format', 'chrome']).stdout);
    const sources = traceEvents.filter(({ name }) => name === 'db.Pool.query').map(({ args }) => args.source);
    expect(sources).to.deep.equal(Array(40).fill(`${path.resolve('src/Pool.js')}:4`));
  });

  it("is read by DevTools' own engine, with the right nesting", async () => {
    // The engine is written for a browser.
    globalThis.DOMRect ??= class {};
    const { Handlers, TraceModel } = await import('@paulirish/trace_engine');
    const model = TraceModel.Model.createWithAllHandlers();
    await model.parse(JSON.parse(heddle(['export', record(shop()), '--format', 'chrome']).stdout).traceEvents);
    const threads = Handlers.Threads.threadsInTrace(model.parsedTrace().data);
    const describe = ({ entry, children }) =>
      children.length ? `${entry.name}(${children.map(describe)})` : entry.name;
    const lookUps = Array(40).fill('repo.Customers.find(db.Pool.query)');
    expect(threads.map(({ name, tree }) => [name, ...[...tree.roots].map(describe)])).to.deep.equal([
      ['main', `web.Orders.list(repo.Orders.all,${lookUps})`, 'web.Dashboard.show(repo.Widgets.load)', 'web.Feed.poll'],
      ['main (2)', 'web.Customers.get(repo.Customers.find)', 'repo.Widgets.load'],
      ['main (3)', 'repo.Widgets.load', 'jobs.Audit.write'],
    ]);
  });
});
