const { expect } = require('chai');
const { heddle } = require('../../cli/support.js');
const { createApp, runUnchanged } = require('../../support/app.js');

const APP = `class Users {
  region = 'eu';
  async find(name) {
    await null;
    if (name === 'boom') throw new RangeError('no');
    return name === 'ann' ? [this.load(name)] : [];
  }
  load(name) {
    return name;
  }
}
async function show(name) {
  return await new Users().find(name).catch(() => 'failed');
}
async function main() {
  for (const name of ['ann', 'bob', 'boom']) console.log(await show(name));
}
main();`;

describe("the log's when and stack", () => {
  const cases = {
    'result?.length === 0': ['bob'],
    'error instanceof RangeError': ['boom'],
    'duration > 60000': [],
    "duration >= 0 && target.region === 'eu' && signature.name === 'find' && args[0] !== 'bob'": ['ann', 'boom'],
    "who === 'ann'": ['ann'],
    'result.length === 1': ['ann'],
  };
  let stderr;

  before(() => {
    const aspects = Object.keys(cases).map((when, index) => ({
      use: 'log',
      pointcut: 'execution(* find(..)) && args(who)',
      argNames: ['who'],
      options: { when, format: 'json', file: `${index}.log`, stack: true },
    }));
    const print = `process.on('exit', () => {
      for (const file of fs.readdirSync('.').filter((name) => name.endsWith('.log'))) {
        for (const line of fs.readFileSync(file, 'utf8').split('\\n')) process._rawDebug(file, line);
      }
    });`;
    const app = `${APP}\nconst fs = require('node:fs');\n${print}`;
    ({ stderr } = runUnchanged(createApp({ 'app.js': app, 'heddle.json': { aspects } })));
  });

  const linesOf = (index) =>
    [...stderr.matchAll(new RegExp(`^${index}.log (.+)$`, 'gm'))].map(([, json]) => JSON.parse(json));

  for (const [index, [when, names]] of Object.entries(cases).entries()) {
    it(`logs only the calls for which ${when}`, () => {
      expect(linesOf(index).map(({ args }) => args[0])).to.deep.equal(names);
    });
  }

  it('warns once of an expression that throws', () => {
    expect(stderr.match(/^heddle: .*/gm)).to.deep.equal([
      "heddle: the log's condition result.length === 1 threw, so calls for which it throws are skipped",
    ]);
  });

  it("shows the app's functions that made the call", () => {
    expect(linesOf(0)[0].stack).to.deep.equal(['app.show (app.js:13)', 'app.main (app.js:16)']);
  });
});

describe('heddle run --when', () => {
  const dir = createApp({ 'package.json': {}, 'app.js': APP });
  const runWith = (...flags) => heddle(dir, ['run', ...flags, '--', process.execPath, 'app.js']);

  it('narrows lines, trees and timings to the calls that fit', () => {
    const flags = ['--log', 'find', '--stack', '--trace', 'Users', '--stats', 'find', '--budget', '50%'];
    const { stderr } = runWith(...flags, '--when', `signature.name === "find" && args[0] === 'ann'`);
    expect(stderr.match(/Users\.find\(.*\n.*/g)).to.deep.equal([
      'Users.find("ann") → ["ann"]\n    at app.show (app.js:13)',
    ]);
    expect(stderr.match(/▶.*/g)).to.deep.equal(['▶ Users.find', '▶ └─ Users.load']);
    expect(stderr).to.include('1 call of 1 method');
  });

  it('shows the request and the outgoing calls around a call that fits, and no other request', () => {
    const server = createApp({
      'package.json': {},
      'app.js': `const get = (path) => fetch('http://127.0.0.1:' + server.address().port + path).then((one) => one.text());
        async function load(name) {
          return await get('/rates');
        }
        const server = require('node:http').createServer(async ({ url }, response) => {
          response.end(url === '/rates' ? '1' : await load(url));
        });
        server.listen(0, '127.0.0.1', async () => {
          for (const path of ['/bob', '/ann', '/eve']) await get(path);
          server.close();
        });`,
    });
    const flags = ['--trace', 'load', '--when', 'args[0] === "/ann"'];
    const { stderr } = heddle(server, ['run', ...flags, '--', process.execPath, 'app.js']);
    expect(stderr.match(/GET \S+|app\.load/g).join(', ')).to.match(/^GET \/ann, app\.load, GET 127\S+\/rates$/);
  });

  const refusals = [
    [['--trace', 'find', '--when', 'duration > 5'], /cannot read "duration"\n {2}use --slower-than/],
    [['--log', 'find', '--when', 'args[0] = 5'], /--when: the expression assigns/],
  ];
  for (const [flags, expected] of refusals) {
    it(`refuses ${flags.join(' ')}`, () => {
      const { status, stdout, stderr } = runWith(...flags);
      expect([status, stdout]).to.deep.equal([2, '']);
      expect(stderr).to.match(expected);
    });
  }
});
