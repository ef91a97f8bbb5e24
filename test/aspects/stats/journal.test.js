const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const fc = require('fast-check');
const { journalsIn } = require('../../../dist/aspects/stats/journal-reader.js');
const { openJournal } = require('../../../dist/aspects/stats/journal.js');
const { MethodTimes } = require('../../../dist/analysis/method-times.js');
const { createApp } = require('../../support/app.js');

const HEADING = { owner: { pid: process.pid, threadId: 0, startedAt: 0 } };

/** Records the calls a second apart, so that each is written at once. Gives the rows and the size on disk. */
function throughJournal(calls) {
  const folder = createApp({});
  const journal = openJournal(folder, HEADING);
  const recorders = new Map();
  calls.forEach(({ name, duration, hasFailed }, index) => {
    if (!recorders.has(name)) recorders.set(name, journal.recorderOf(name));
    recorders.get(name)(duration, duration / 2, hasFailed, index * 1000);
  });
  const { rows } = journalsIn(folder)[0].read();
  const bytes = fs.readdirSync(folder).reduce((sum, name) => sum + fs.statSync(path.join(folder, name)).size, 0);
  journal.close();
  return { rows, bytes };
}

describe('a journal of stats', () => {
  it("gives the figures of the app's own table, with percentiles to 1%", () => {
    const call = fc.record({
      name: fc.constantFrom('Cart.add', 'a\n"b"', '購入.😀'),
      duration: fc.double({ min: 0, max: 1e6, noNaN: true }),
      hasFailed: fc.boolean(),
    });
    const property = fc.property(fc.array(call, { maxLength: 200, size: 'max' }), (calls) => {
      const { rows } = throughJournal(calls);
      expect(rows.map(({ name }) => name)).to.have.members([...new Set(calls.map(({ name }) => name))]);
      for (const row of rows) {
        const times = new MethodTimes(row.name);
        for (const one of calls) if (one.name === row.name) times.add(one.duration, one.duration / 2, one.hasFailed);
        const own = times.row();
        expect(row).to.include({ calls: own.calls, errors: own.errors, max: own.max });
        for (const key of ['total', 'self']) expect(row[key]).to.be.closeTo(own[key], 1e-4);
        for (const key of ['p50', 'p95', 'p99']) expect(row[key]).to.be.closeTo(own[key], own[key] * 0.0101 + 1e-4);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('stays small however many calls there are, and keeps a method that was called only at first', () => {
    const many = Array.from({ length: 60_000 }, (_, index) => ({ name: 'often', duration: index % 50 }));
    const { rows, bytes } = throughJournal([{ name: 'once', duration: 1 }, ...many]);
    expect(rows.map(({ name, calls }) => `${name} ${calls}`)).to.deep.equal(['once 1', 'often 60000']);
    expect(bytes).to.be.below(1.1e6);
  });
});
