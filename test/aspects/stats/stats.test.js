const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { createApp, run, runUnchanged, start } = require('../../support/app.js');

const LIB = `
const { setTimeout: sleep } = require('node:timers/promises');
exports.add = (a, b) => a + b;
exports.fail = async () => { throw new Error('no'); };
exports.wait = async (ms) => { await sleep(ms); };
exports.fanOut = async () => { await Promise.all([exports.wait(60), exports.wait(60)]); await sleep(30); };
`;

function measured(app, options = {}) {
  return createApp({
    'lib.js': LIB,
    'app.js': `const lib = require('./lib.js');\n${app}`,
    'heddle.json': { aspects: [{ use: 'stats', pointcut: 'file("lib.js")', options }] },
  });
}

function readStats(dir, file = 'stats.json') {
  const { methods } = JSON.parse(fs.readFileSync(path.join(dir, file), 'utf8'));
  return Object.fromEntries(methods.map((row) => [row.name.slice('lib.'.length), row]));
}

describe('the stats aspect', () => {
  it('counts calls and errors, and gives self time across parallel children', () => {
    const app = `for (let n = 0; n < 5000; n++) lib.add();
      process.on('exit', () => lib.add());
      lib.fail().catch(lib.fanOut);`;
    const dir = measured(app, { file: 'stats.json' });
    expect(run(dir).stderr).to.equal('');
    const { add, fail, wait, fanOut } = readStats(dir);
    expect(Object.keys(add).join()).to.equal('name,calls,errors,total,self,running,p50,p95,p99,max');
    expect([add.calls, add.errors, fail.calls, fail.errors, wait.calls]).to.deep.equal([5001, 0, 1, 1, 2]);
    expect(add.p50).to.be.above(0).and.at.most(add.p99);
    expect(wait.p50).to.be.within(55, wait.max);
    expect(fanOut.self).to.be.within(25, fanOut.total - 55);
    expect(fs.statSync(path.join(dir, 'stats.json')).mode & 0o777).to.equal(0o600);
  });

  it('prints the top of a table at exit', () => {
    const dir = measured(`lib.add(); lib.wait(50).then(() => { console.log('done'); process.exit(3); });`, { top: 1 });
    expect(runUnchanged(dir).stderr).to.match(
      /^heddle: stats of process \d+: 2 calls of 2 methods\n +self +share .* method\n.* lib\.wait\n… and 1 more method\n$/,
    );
  });

  const SERVER = `const server = require('node:net').createServer();
    server.listen(0, '127.0.0.1', () => server.close());`;

  it('tells a server once how to get its table after a signal', () => {
    const { messages, stderr } = run(measured(`${SERVER}\n{ ${SERVER} }`));
    expect(messages).to.have.length(1);
    expect(stderr).to.match(/lost if Ctrl-C .*\n.*"heddle run -- COMMAND"/);
  });

  it('tells an app that listens on no port too, once it has stayed', async () => {
    const app = start(measured('setTimeout(() => {}, 30000);'));
    await app.waitFor(/lost if Ctrl-C/);
    app.child.kill('SIGINT');
    expect((await app.exited).signal).to.equal('SIGINT');
  });

  it('does not tell a server that has "every" or "file"', () => {
    for (const options of [{ every: 60_000 }, { file: 'stats.json' }]) {
      expect(run(measured(`lib.add();\n${SERVER}`, options)).stderr).not.to.include('Ctrl-C');
    }
  });

  it('prints every so often, even in a busy loop', () => {
    const dir = measured(`for (const end = Date.now() + 300; Date.now() < end; ) lib.add();`, { every: 50 });
    expect(run(dir).messages.length).to.be.within(2, 9);
  });

  it('has its file written within a second', () => {
    const dir = measured(`lib.add(); setTimeout(() => process.kill(process.pid, 'SIGKILL'), 1000);`, {
      file: 'stats.json',
    });
    expect(run(dir).signal).to.equal('SIGKILL');
    expect(readStats(dir).add.calls).to.equal(1);
  });

  it("replaces an earlier run's file, but not that of a fork or a worker", () => {
    const app = `const { Worker, isMainThread } = require('node:worker_threads');
      lib.add();
      if (isMainThread && !process.send && process.argv[2]) {
        new Worker(__filename);
        require('node:child_process').fork(__filename);
      }`;
    const dir = measured(app, { file: 'out/stats.json' });
    run(dir);
    run(dir, { args: ['app.js', 'spread'] });
    const files = fs.readdirSync(path.join(dir, 'out'));
    expect(files.map((file) => readStats(dir, `out/${file}`).add.calls)).to.deep.equal([1, 1, 1]);
  });

  it("replaces an earlier run's file even if no call finishes", () => {
    const dir = measured(`process.argv[2] ? (lib.wait(1000), process.exit()) : lib.add();`, { file: 'stats.json' });
    run(dir);
    expect(readStats(dir)).to.have.keys('add');
    run(dir, { args: ['app.js', 'exit'] });
    expect(readStats(dir)).to.deep.equal({});
  });

  it('says once that its file cannot be written', () => {
    const dir = measured(`lib.wait(30).then(() => console.log(lib.add(1, 2)))`, {
      file: 'lib.js/stats.json',
      every: 5,
    });
    expect(runUnchanged(dir).messages.join('\n')).to.match(/^heddle: cannot write the stats to .*stats.json$/);
  });
});
