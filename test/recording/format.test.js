const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const fc = require('fast-check');
const { readThread } = require('../../dist/recording/reader.js');
const { openRecording } = require('../../dist/recording/recording.js');
const { createApp } = require('../support/app.js');
const { ORIGIN, call, filesIn, heddle, jsonLines, record, shop } = require('./support.js');
const forests = require('./trees.js');

function read(where) {
  const recording = openRecording(where);
  const events = [];
  const calls = [];
  for (const thread of recording.threads) {
    readThread(recording, thread, {
      begin(each) {
        calls.push(each);
        events.push(`begin ${each.id} ${each.parentId} ${each.method.name} ${each.start} ${each.args}`);
      },
      end: (each) => each.state === 'unfinished' || events.push(`end ${each.id} ${each.end} ${each.outcome}`),
    });
  }
  return { calls, events, notes: [...recording.notes] };
}

/** The trees as text, in an order that depends on nothing but their content. */
function canonical(trees) {
  const describe = ({ name, start, end, args, result, error, children }) =>
    JSON.stringify([name, start, end, args, result, error]) + `(${canonical(children)})`;
  return trees.map(describe).sort().join();
}

function rebuild(calls, parentId = 0) {
  const parse = (text) => text && JSON.parse(text);
  return calls
    .filter((each) => each.parentId === parentId)
    .map(({ id, method, start, end, state, args, outcome }) => {
      const values = { args: parse(args), [state === 'failed' ? 'error' : 'result']: parse(outcome) };
      return call(method.name, start, state === 'unfinished' ? null : end, rebuild(calls, id), values);
    });
}

/** By a sweep over the sorted children, which the reader does not use. */
function expectedSelf({ start, end, children }) {
  let self = 0;
  let reached = start;
  for (const child of children.toSorted((a, b) => a.start - b.start)) {
    self += Math.max(0, Math.min(child.start, end) - reached);
    reached = Math.max(reached, child.end ?? Infinity);
  }
  return self + Math.max(0, end - reached);
}

describe('a recording', () => {
  it('gives back what was written, whether or not the trees come in the order of time', () => {
    const property = fc.property(forests, fc.boolean(), (roots, byTree) => {
      const { calls, notes } = read(record(roots, { byTree }));
      expect(canonical(rebuild(calls))).to.equal(canonical(roots));
      expect(notes).to.deep.equal([]);
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('gives the self time that no child covers', () => {
    const property = fc.property(forests, (roots) => {
      const { calls } = read(record(roots));
      for (const { id, start, end, self } of calls.filter(({ state }) => state !== 'unfinished')) {
        expect(self).to.be.closeTo(expectedSelf({ start, end, children: rebuild(calls, id) }), 1e-6);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 100 });
  });

  it('gives a prefix of its events when cut at any byte', () => {
    const property = fc.property(forests, (roots) => {
      const [file] = filesIn(record(roots));
      const whole = read(file).events;
      for (let size = fs.statSync(file).size - 1; size >= 0; size--) {
        fs.truncateSync(file, size);
        const { events } = read(file);
        expect(events.join('\n')).to.equal(whole.slice(0, events.length).join('\n'));
      }
    });
    fc.assert(property, { seed: 3, numRuns: 12 });
  });

  it('ends every call that it begins, whichever byte of its records is damaged', () => {
    const [file] = filesIn(record(shop()));
    const bytes = fs.readFileSync(file);
    const first = openRecording(file).threads[0].parts[0].start;
    const property = fc.property(fc.integer({ min: first, max: bytes.length - 1 }), fc.nat(255), (at, byte) => {
      fs.writeFileSync(file, Buffer.from(bytes).fill(byte, at, at + 1));
      expect(read(file).calls.filter(({ state }) => state === 'running')).to.deep.equal([]);
    });
    fc.assert(property, { seed: 4, numRuns: 500 });
  });

  it('notes a torn tail, and zeros that a power cut left', () => {
    const [file] = filesIn(record(shop()));
    fs.appendFileSync(file, Buffer.alloc(100));
    expect(read(file).notes.join()).to.match(/is damaged at byte \d+; its last 100 bytes were skipped/);
    fs.truncateSync(file, fs.statSync(file).size - 103);
    expect(read(file).notes.join()).to.contain('ends in a torn record');
  });

  it('reads records that straddle its read buffer', () => {
    const roots = Array.from({ length: 3000 }, (_, at) => call('a.A.a', at, at, [], { args: [`${at}`.padEnd(999)] }));
    expect(canonical(rebuild(read(record(roots)).calls))).to.equal(canonical(roots));
  });

  it('replaces a value that is too long for a record', () => {
    const { calls } = read(record([call('a.A.a', 0, 1, [], { result: 'x'.repeat(40_000) })]));
    expect(calls[0].outcome).to.equal('"[too long to record]"');
  });

  describe('past maxSize', () => {
    const steps = Array.from({ length: 10_000 }, (_, at) => call('a.A.step', at + 1, at + 1.5));
    const roots = [call('a.A.main', 0, 20_000, [call('a.A.loop', 0.5, null, steps)])];

    it('keeps the newest calls, under the calls that were running', () => {
      const dir = record(roots, { maxSize: 40_000 });
      const size = filesIn(dir).reduce((sum, file) => sum + fs.statSync(file).size, 0);
      const { calls, notes } = read(dir);
      const [main] = rebuild(calls.slice(0, 3));
      expect(size).to.be.within(25_000, 40_000);
      expect(main).to.include({ name: 'a.A.main', start: 0, end: 20_000 });
      expect(main.children[0]).to.include({ name: 'a.A.loop', end: null });
      expect(calls.slice(2).map(({ start }) => start)).to.deep.equal(steps.slice(2 - calls.length).map((s) => s.start));
      expect(calls[0].self).to.equal(0);
      expect(notes.join()).to.contain('the oldest calls');
    });

    it('reads each file alone, and all of them as one', () => {
      const dir = record(roots, { maxSize: 400_000 });
      expect(filesIn(dir).length).to.be.above(2);
      expect(read(dir).calls).to.have.length(10_002);
      for (const file of filesIn(dir)) expect(read(file).calls[0].method.name).to.equal('a.A.main');
    });

    it('goes on after a missing file', () => {
      const dir = record(roots, { maxSize: 400_000 });
      fs.rmSync(filesIn(dir)[1]);
      const { calls, notes } = read(dir);
      expect(calls.at(-1)).to.include({ start: 10_000, parentId: 2 });
      expect(notes.join()).to.contain('some calls');
    });

    it('finds the parent of a late call across a missing file', () => {
      const late = call('a.A.timer', 0, 0.25, [call('a.A.late', 15_000, 15_001)]);
      const dir = record([late, ...steps], { maxSize: 400_000 });
      fs.rmSync(filesIn(dir)[1]);
      expect(read(dir).calls.at(-1)).to.include({ start: 15_000, parentId: 1 });
    });

    it('keeps the next file whole when damage adds calls to one', () => {
      const dir = record(roots, { maxSize: 400_000 });
      fs.appendFileSync(filesIn(dir)[0], Buffer.from([1, 0, 0, 0, 1, 0, 0, 0]));
      const { calls, notes } = read(dir);
      expect(calls.map(({ id }) => id)).to.deep.equal(Array.from({ length: 10_002 }, (_, index) => index + 1));
      expect(notes.join()).to.contain('its last 8 bytes were skipped');
      for (const args of [['tree'], ['export', '--format', 'chrome']])
        expect(heddle([...args, dir]).status).to.equal(0);
    });

    it('skips a file whose header would use ids again', () => {
      const dir = record(roots, { maxSize: 400_000 });
      const file = filesIn(dir)[2];
      fs.writeFileSync(file, fs.readFileSync(file, 'latin1').replace(/"lastId":\d+/, '"lastId":7'), 'latin1');
      const { calls, notes } = read(dir);
      expect(new Set(calls.map(({ id }) => id)).size).to.equal(calls.length);
      expect(notes).to.deep.equal([`cannot read ${file}: its header is damaged`]);
    });

    it("leaves other processes' files alone", () => {
      const dir = createApp({ '20200101T000000Z-1-0-aaaaaaaa-0001.heddle': 'x'.repeat(50_000) });
      record(roots, { dir, maxSize: 40_000 });
      expect(fs.readdirSync(dir)).to.include('20200101T000000Z-1-0-aaaaaaaa-0001.heddle');
    });
  });

  it('of version 1 stays readable', () => {
    const { stdout, stderr } = heddle(['export', path.join(__dirname, 'fixtures/version-1.heddle')]);
    const common = { kind: 'call', running: null, pid: 4711, thread: 0 };
    const id = (number) => `4711-0-fixture1-${number}`;
    const error = { name: 'RangeError', message: 'leer: ü' };
    expect(stderr).to.contain('the oldest calls');
    expect(jsonLines(stdout)[0]).to.include({ file: '/app/cart.js', line: 9 });
    expect(jsonLines(stdout).map(({ file: _file, line: _line, ...rest }) => rest)).to.deep.equal(
      [
        { id: id(9), parent: id(8), name: 'shop.Cart.add', start: 12, duration: 2, self: 2, args: ['tea'], result: 7 },
        { id: id(10), parent: id(8), name: 'shop.Cart.add', start: 15, duration: 1, self: 1, error },
        { id: id(8), parent: id(1), name: 'shop.Cart.fill', start: 11, duration: 6, self: 3 },
        { id: id(1), parent: null, name: 'shop.main.run', start: 1, duration: null, self: null },
      ].map((line) => ({ ...line, ...common, start: ORIGIN + line.start })),
    );
  });
});
