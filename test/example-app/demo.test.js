const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { run } = require('../support/app.js');
const { QUICK_START, copyExample } = require('./shop.js');

describe('the demo', () => {
  it('shows the advice at work, finds the N+1 query, writes the report and ends', () => {
    const dir = copyExample();
    const { status, stdout, stderr, messages } = run(dir, { agent: false, args: [QUICK_START, 'demo.js'] });

    expect(status, stderr).to.equal(0);
    expect(messages).to.deep.equal([`heddle: wrote ${path.join('heddle-traces', 'report.html')}`]);
    for (const sign of ['UserController.show(', ': commit', ': rollback', ': denied', 'durations: saved']) {
      expect(stderr).to.include(sign);
    }
    expect(stderr.match(/UserService\.findById\(1\)/g), 'the cache answers the second').to.have.lengthOf(1);
    expect(stdout).to.include('▶ GET /shipments 200\n');
    expect(stdout).to.match(
      /UserRepository\.findById.*×100.*\n.*└─ select id, name, email from users where id = \? ×100/,
    );
    expect(stdout).to.match(/^1\. n\+1 +GET \/shipments .*\n.*ShipmentService\.findLatest .*ShipmentService\.ts:\d+$/m);
    expect(fs.readFileSync(path.join(dir, 'heddle-traces/report.html'), 'utf8')).to.include('UserRepository.findById');
  });
});
