const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { createApp, run, start } = require('../../support/app.js');

const LEXER = `exports.Lexer = class Lexer {
  peek(n) {}
  next(n) {
    this.peek(n);
    this.peek(n);
  }
};`;

function parser(script, options) {
  return createApp({
    'lexer.js': LEXER,
    'app.js': `const lexer = new (require('./lexer.js').Lexer)();\n${script}`,
    'heddle.json': { aspects: [{ use: 'log', pointcut: 'within(Lexer)', options }] },
  });
}

const tokens = (count) => `for (let n = 0; n < ${count}; n++) lexer.next(n);`;
const linesIn = (dir, name) => fs.readFileSync(path.join(dir, name), 'utf8').split('\n').slice(0, -1);

describe('a log of very many calls', () => {
  it('names the hot functions once, and keeps every line', () => {
    const dir = parser(tokens(9000), { file: 'calls.log' });
    const { stderr, messages } = run(dir);
    expect(messages).to.have.length(1);
    expect(stderr).to.match(/6,666 {2}Lexer\.peek\n +3,334 {2}Lexer\.next\n.*"rate"/);
    expect(linesIn(dir, 'calls.log')).to.have.length(27_000);
  });

  for (const slowerThan of [0, 1e-9]) {
    it(`keeps to its rate and counts the rest, with slowerThan ${slowerThan}`, () => {
      const dir = parser(tokens(2000), { file: 'calls.log', rate: 10, slowerThan });
      const { stderr } = run(dir);
      const counts = [...stderr.matchAll(/dropped ([\d,]+) line/g)].map((match) => Number(match[1].replace(',', '')));
      const kept = linesIn(dir, 'calls.log').length;
      expect(kept).to.be.within(10, 600);
      expect(counts.reduce((sum, count) => sum + count, kept)).to.equal(6000);
      expect(stderr).to.include('Lexer.peek');
    });
  }

  it('says the count while a server still runs', async () => {
    const app = start(parser(`${tokens(100)} process.stdin.resume();`, { rate: 1 }));
    await app.waitFor(/the log dropped/);
    app.child.kill('SIGKILL');
    expect((await app.exited).messages[0]).to.match(/dropped 29\d lines/);
  });

  it('keeps the newest lines within maxSize, and says so once', () => {
    const dir = parser('for (let n = 0; n < 3000; n++) lexer.peek(n);', { file: 'calls.log', maxSize: 20_000 });
    const { messages } = run(dir);
    const lines = [...linesIn(dir, 'calls.log.old'), ...linesIn(dir, 'calls.log')];
    expect(lines.join('\n').length).to.be.within(9000, 20_000);
    const numbers = lines.map((line) => Number(/peek\((\d+)\)$/.exec(line)[1]));
    expect(numbers).to.deep.equal([...Array(3000).keys()].slice(-lines.length));
    expect(messages).to.have.length(1);
    expect(messages[0]).to.include('maxSize');
  });
});
