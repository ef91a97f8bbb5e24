const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { usePackages } = require('../boundaries/services.js');
const { createApp, PROJECT, run } = require('../support/app.js');

const [INTRODUCTION, ...SECTIONS] = fs.readFileSync(path.join(PROJECT, 'docs/recipes.md'), 'utf8').split(/^## /m);

/** A folder with a recipe's files, each named by its first line, and the options that run the recipe's command. */
function recipe(title, packages = []) {
  const text = INTRODUCTION + SECTIONS.find((section) => section.startsWith(title));
  const blocks = text.matchAll(/^```\w+\r?\n\/\/ (\S+)\r?\n(.*?)^```/gms);
  const files = Object.fromEntries(Array.from(blocks, ([, name, content]) => [name, content]));
  const [, variable, value, words] = /^```sh\s+(?:(\w+)=(\S+) )?node (.*)/m.exec(text);
  const options = { agent: false, args: words.split(' '), env: variable && { [variable]: value } };
  return { dir: createApp(files, ['heddle', ...packages]), options };
}

describe('the page of recipes', () => {
  const link = usePackages('prometheus');

  it("sends calls to the app's pino logger", () => {
    const { dir, options } = recipe("Calls in the app's pino log", ['pino']);
    const { stdout, stderr } = run(dir, options);
    expect(stderr).to.equal('');
    const [call, own] = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(call).to.deep.include({ service: 'shop', args: [100, 'EUR'], result: 108 });
    expect(call.msg).to.include('PriceService.inDollars');
    expect(own.msg).to.equal('priced');
  });

  it('counts calls in a Prometheus histogram', () => {
    const { dir, options } = recipe('A Prometheus histogram');
    const { stdout, stderr } = run(link(dir, ['prom-client']), options);
    expect(stdout.match(/^method_duration_seconds_count.*/gm), stderr).to.have.members([
      'method_duration_seconds_count{method="PriceService.inDollars",outcome="success"} 2',
      'method_duration_seconds_count{method="PriceService.inDollars",outcome="error"} 1',
    ]);
  });

  it('has a resilience test that passes with the fault, and fails without it', () => {
    const { dir, options } = recipe('A resilience test');
    const { status, stdout, stderr } = run(dir, options);
    expect([status, stderr], stdout).to.deep.equal([0, '']);
    expect(stdout).to.match(/pass 1$/m);
    expect(run(dir, { ...options, env: {} }).stdout).to.include('Missing expected rejection');
  });
});
