const { expect } = require('chai');
const { CLIENT, outline, traced, tracing } = require('../../boundaries/support.js');
const { heddle } = require('../../recording/support.js');

const SLEEP = `const sleep = require('timers/promises').setTimeout;`;
const plain = (options) => tracing({ requests: false, ...options });
const treesOf = ({ nodes }) => nodes.filter(({ parent }) => !parent).map(outline);

describe('which trees trace keeps', () => {
  it('keeps a tree whose root is quick, if a call in it is slow', () => {
    const result = traced({
      'heddle.json': plain({ slowerThan: 500 }),
      'app.js': `${SLEEP}
        async function auth(next) { await sleep(1); next(); }
        async function slow() { await sleep(550); console.log('slow'); }
        async function quick() { await sleep(1); }
        auth(slow);
        auth(quick);`,
    });
    expect(treesOf(result)).to.deep.equal(['app.auth [app.slow]']);
  });

  const JOBS = `${SLEEP}
    async function job() { await sleep(Number(process.argv[2])); }
    function main() {
      let count = 0;
      const timer = setInterval(() => { job(); if (++count === 40) clearInterval(timer); }, 1);
    }
    main();
    console.log('started');`;

  it('judges each job by itself that a quick call has scheduled', () => {
    const result = traced({ 'heddle.json': plain({ slowerThan: 300 }), 'app.js': JOBS }, { args: ['app.js', '350'] });
    expect(treesOf(result)).to.deep.equal(Array(40).fill('app.job'));
  });

  it('samples each such job by itself', () => {
    const { nodes } = traced({ 'heddle.json': plain({ sample: 0.5 }), 'app.js': JOBS }, { args: ['app.js', '20'] });
    expect(nodes.filter(({ name }) => name === 'app.job').length).to.be.within(1, 39);
  });

  it('never puts the answer on a shared connection under the call that opened it', () => {
    const result = traced({
      'heddle.json': plain(),
      'client.js': CLIENT,
      'app.js': `const net = require('net');
        const database = net.createServer((peer) => peer.unref().pipe(peer)).listen(0, '127.0.0.1').unref();
        const waiting = [];
        let socket;
        function query(callback) {
          socket ??= net.connect(database.address().port, '127.0.0.1').unref().on('data', () => waiting.shift()());
          waiting.push(callback);
          socket.write('?');
        }
        function render() { return 'page'; }
        function serve(request, response) { query(() => response.end(render())); }
        require('./client.js')(require('http').createServer(serve), ['/ada', '/bob']);`,
    });
    expect(treesOf(result)).to.deep.equal([
      'app.serve [app.query]',
      'app.render',
      'app.serve [app.query]',
      'app.render',
    ]);
  });

  it("keeps a child process's callback under the call that started it", () => {
    const result = traced({
      'heddle.json': plain(),
      'app.js': `function show(error, text) { console.log(text); }
        function ask() { require('child_process').execFile(process.execPath, ['-p', '1'], show); }
        ask();`,
    });
    expect(treesOf(result)).to.deep.equal(['app.ask [app.show]']);
  });
});

describe('the running time of a call', () => {
  const APP = `${SLEEP}
    function spin(time) { for (const end = performance.now() + time; performance.now() < end; ); }
    async function waits() { await sleep(200); }
    async function works() { await null; for (const end = performance.now() + 100; performance.now() < end; ); spin(100); }
    waits().then(works).then(() => console.log('done'));`;

  it('is the time in which its own body was on the thread, without its traced callees', () => {
    const stats = { use: 'stats', pointcut: 'within(*)', options: { file: 'stats.json' } };
    const { nodes, dir } = traced({ 'heddle.json': { aspects: [...plain().aspects, stats] }, 'app.js': APP });
    for (const rows of [nodes, require(`${dir}/stats.json`).methods]) {
      const [waits, works, spin] = ['waits', 'works', 'spin'].map((one) =>
        rows.find(({ name }) => name === `app.${one}`),
      );
      expect(waits.self - waits.running).to.be.above(190);
      expect(works.running).to.be.above(99);
      expect((works.duration ?? works.total) - works.running).to.be.above(99);
      expect(spin.running).to.be.closeTo(spin.self, 20).and.above(99);
    }
    expect(nodes[0]).to.include({ kind: 'call', line: 3 });
    expect(heddle(['tree'], { cwd: dir }).stdout).to.match(/^ +time share +self +running /);
    expect(heddle(['top', '--sort', 'running'], { cwd: dir }).stdout).to.match(/self +share +running[^]*app\.waits\n$/);
  });

  it('is left out for an async function in a shell, which cannot see past an await', () => {
    const { nodes } = traced({ 'heddle.json': plain({ values: true }), 'app.js': APP });
    expect(nodes.map(({ running }) => running === null)).to.deep.equal([true, true, false]);
  });
});
