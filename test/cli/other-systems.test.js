const { expect } = require('chai');
const fc = require('fast-check');
const { reachesAppToo } = require('../../dist/cli/terminal-signals.js');
const { launchOnWindows } = require('../../dist/cli/windows-command.js');

const lineOf = (program, ...args) => launchOnWindows(program, args, 'cmd.exe').args.at(-1);

/** A model of cmd.exe: it drops the outer quotes and expands variables, and operators outside quotes are its own. */
function afterCmd(line) {
  const expanded = line.slice(1, -1).replace(/%cd:~,%|%PATH%/g, (name) => (name === '%PATH%' ? 'C:\\bin' : ''));
  expect(expanded.replace(/"[^"]*"/g, '')).not.to.match(/["&|<>^()]/);
  return expanded;
}

/** A model of how the C runtime splits a command line. */
function argumentsIn(line) {
  return line.match(/(?:"[^"]*"|[^\s"])+/g).map((word) => {
    if (!word.startsWith('"')) return word;
    const halved = word.slice(1, -1).replace(/\\+(?="|$)/g, (run) => run.slice(run.length / 2));
    return halved.replaceAll('""', '"');
  });
}

describe('the command of heddle run on Windows', () => {
  for (const [words, line] of [
    [['npm', 'start'], '"npm start"'],
    [['tsx', '', 'a b'], '"tsx "" "a b""'],
    [['tsx', '{"a":1}'], '"tsx "{""a"":1}""'],
    [['tsx', '%PATH%'], '"tsx "%%cd:~,%PATH%%cd:~,%""'],
    [['tsx', 'C:\\my app\\'], '"tsx "C:\\my app\\\\""'],
    [['./my tools/run.cmd', 'a&b'], '"".\\my tools\\run.cmd" "a&b""'],
  ]) {
    it(`is ${line} for ${JSON.stringify(words)}`, () => expect(lineOf(...words)).to.equal(line));
  }

  it('brings any arguments through cmd.exe unchanged', () => {
    const unit = fc.constantFrom('a', ' ', '"', '\\', '%', '%PATH%', '&', '|', '^', '(', '>', '!', ',', 'é');
    const property = fc.property(fc.array(fc.string({ unit })), (args) => {
      expect(argumentsIn(afterCmd(lineOf('npm', ...args)))).to.deep.equal(['npm', ...args]);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('starts a program that is no batch file without a shell', () => {
    for (const file of ['node', 'NODE.EXE', 'C:\\Program Files\\nodejs\\node']) {
      const args = ['-e', 'a\n"%b%"', ''];
      expect(launchOnWindows(file, args, 'cmd.exe')).to.deep.equal({ file, args, isVerbatim: false });
    }
  });

  it('refuses a line break for a batch file', () => {
    expect(() => lineOf('npm', 'a\nb')).to.throw(/line break/);
  });
});

describe('a signal to heddle run', () => {
  for (const [platform, place, signal, answers, isPassedOn] of [
    ['darwin', 'in the foreground', 'SIGINT', { ps: '  712   712\n' }, false],
    ['darwin', 'in the background', 'SIGINT', { ps: '  712   655\n' }, true],
    ['darwin', 'in the background', 'SIGQUIT', { ps: '  712   655\n' }, true],
    ['darwin', 'that the terminal does not control', 'SIGINT', { ps: '  712     0\n' }, true],
    ['darwin', 'without a terminal', 'SIGINT', { hasTerminal: false }, true],
    ['darwin', 'in the foreground', 'SIGTERM', { ps: '  712   712\n' }, true],
    ['linux', 'in the foreground', 'SIGINT', { stat: '9 (a) b) S 1 712 655 34816 712 0' }, false],
    ['linux', 'in the background', 'SIGINT', { stat: '9 (a) b) S 1 712 655 34816 655 0' }, true],
    ['win32', 'with its streams redirected', 'SIGINT', { hasTerminal: false }, false],
    ['win32', 'in a console', 'SIGHUP', {}, false],
  ]) {
    it(`is ${isPassedOn ? '' : 'not '}passed on if it is ${signal}, on ${platform} ${place}`, () => {
      const { hasTerminal = true, stat, ps } = answers;
      expect(reachesAppToo(signal, { platform, hasTerminal, stat: () => stat, ps: () => ps })).to.equal(!isPassedOn);
    });
  }
});
