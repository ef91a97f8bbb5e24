const { expect } = require('chai');
const { compile, createApp, run, start } = require('../support/app.js');

const APP = `class Declined extends Error {}
  function pay(error, result) {
    throw new Declined();
  }
  try {
    pay();
  } catch {}`;

function appWith(filters, files = {}) {
  const aspects = filters.map((filter) => ({ use: './aspect.js', pointcut: 'execution(* pay(..))', ...filter }));
  return createApp({
    'app.js': APP,
    'aspect.js': 'module.exports = { afterReturning() {}, afterThrowing() {} };',
    'heddle.json': { aspects },
    ...files,
  });
}

const namedIn = (messages) => messages.map((line) => /names "(.*)", but no type/.exec(line)?.[1] ?? line);

describe('a name in returning or throwing that is no type', () => {
  it("is warned of, whether misspelt, Java's, a parameter's or a value", () => {
    const throwing = ['Declined || Declinde', '!IllegalStateException', 'error'];
    const returning = ['result', '42', 'undefined'];
    const filters = [...throwing.map((one) => ({ throwing: one })), ...returning.map((one) => ({ returning: one }))];
    const { status, messages, stderr } = run(appWith(filters));
    expect(status).to.equal(0);
    expect(namedIn(messages)).to.deep.equal(['Declinde', 'IllegalStateException', 'error', ...returning]);
    expect(stderr).to.include('write "void"');
  });

  it('is told from built-in types, and those of Node, of packages and of files that have not loaded', () => {
    const filters = [
      { throwing: 'Exception || TypeError || AssertionError || AbortError || *Failure || QueryFailed || Expired' },
      { returning: 'java.lang.String || Long[] || boolean || void || Promise || Readable || shop.Priced' },
    ];
    const dir = appWith(filters, {
      'app.js': `require('orm');\n${APP}`,
      'node_modules/orm/index.js': 'exports.QueryFailed = class extends Error {};',
      'later.js': 'exports.Expired = class Expired extends Error {};',
      'shop/types.ts': 'export interface Priced { price: number }',
    });
    expect(run(dir).messages).to.deep.equal([]);
  });

  it("is warned of in an aspect's decorator", () => {
    const aspect = `import { AfterThrowing, Aspect } from 'heddle';
      @Aspect
      export default class Audit {
        @AfterThrowing({ pointcut: 'execution(* pay(..))', throwing: 'Declined || Declinde' })
        failed() {}
      }`;
    const configuration = { aspects: [{ use: './dist/audit.js' }] };
    const dir = createApp({ 'app.js': APP, 'src/audit.ts': aspect, 'heddle.json': configuration }, ['heddle']);
    compile(dir);
    expect(namedIn(run(dir).messages)).to.deep.equal(['Declinde']);
  });

  it('is warned of while a server runs', async () => {
    const server = `${APP}\nrequire('node:http').createServer().listen(0, '127.0.0.1');`;
    const { child, exited, waitFor } = start(appWith([{ throwing: 'Declinde' }], { 'app.js': server }));
    await waitFor(/no type/).finally(() => child.kill());
    expect(namedIn((await exited).messages)).to.deep.equal(['Declinde']);
  });
});
