const { expect } = require('chai');
const fc = require('fast-check');
const { Backlog, CAPACITY } = require('../../../dist/system/output/backlog.js');

function drain(backlog, maxBytes) {
  const batches = [];
  while (backlog.size > 0) {
    batches.push(backlog.peek(maxBytes));
    backlog.remove(batches.at(-1).length);
  }
  return batches;
}

describe('a backlog', () => {
  it('gives back whole lines in order, also across the end of its ring', () => {
    const line = fc.string({ unit: 'grapheme', maxLength: 40 }).map((text) => `${text}\n`);
    const backlog = new Backlog();
    const filler = Buffer.alloc(CAPACITY);
    const check = (lines, maxBytes, room) => {
      backlog.push(filler.subarray(0, CAPACITY - room), true);
      backlog.remove(CAPACITY - room - 1);
      for (const text of lines) backlog.push(Buffer.from(text), false);
      backlog.remove(1);
      const batches = drain(backlog, maxBytes);
      expect(batches.join('')).to.equal(lines.join(''));
      for (const batch of batches) expect(`${batch}`).to.match(batch.length > maxBytes ? /^[^\n]*\n$/ : /\n$/);
    };
    const size = fc.integer({ min: 1, max: 100 });
    fc.assert(fc.property(fc.array(line), size, size, check), { seed: 1, numRuns: 50 });
  });

  it('drops lines from when it is full until it is empty, but keeps messages', () => {
    const backlog = new Backlog();
    const big = Buffer.from(`${'x'.repeat(CAPACITY / 2)}\n`);
    for (const lines of [big, big, Buffer.from('a\nb\n')]) backlog.push(lines, false);
    backlog.push(Buffer.from('message\n'), true);
    expect(drain(backlog, 100).map((batch) => batch.length)).to.deep.equal([big.length, 8]);
    expect(backlog.takeDropped()).to.equal(3);
  });
});
