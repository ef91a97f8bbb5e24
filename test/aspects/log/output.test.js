const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { expect } = require('chai');
const { createFileOutput } = require('../../../dist/aspects/log/output.js');
const { createApp } = require('../../support/app.js');

const BURST = 2000;

describe("the log's file", () => {
  let file;
  let output;
  const text = () => fs.readFileSync(file, 'utf8');
  const burst = () => Array.from({ length: BURST }, () => output.write('a\n'));

  beforeEach(() => {
    file = path.join(createApp({}), 'logs/deep/calls.log');
    output = createFileOutput(file);
    output.start();
  });

  it('is made at the start, for its owner alone', function () {
    if (process.platform === 'win32') this.skip();
    expect(fs.statSync(file).mode & 0o777).to.equal(0o600);
  });

  it('keeps what it held, and gets a few lines at once', () => {
    fs.writeFileSync(file, 'old\n');
    output.write('a\n');
    output.write('b\n');
    expect(text()).to.equal('old\na\nb\n');
  });

  it('gets the end of a burst within a second', async () => {
    burst();
    await sleep(200);
    expect(text()).to.equal('a\n'.repeat(BURST));
  });

  it('gets everything at stop, and each later line at once', () => {
    burst();
    output.stop();
    expect(text()).to.equal('a\n'.repeat(BURST));
    burst();
    expect(text()).to.equal('a\n'.repeat(2 * BURST));
  });

  it('begins anew after it is rotated', () => {
    output.write('a\n');
    fs.renameSync(file, `${file}.1`);
    output.write('b\n');
    expect(text()).to.equal('b\n');
  });
});
