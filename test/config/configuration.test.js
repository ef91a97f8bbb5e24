const fs = require('node:fs');
const path = require('node:path');
const Ajv = require('ajv');
const { expect } = require('chai');
const fc = require('fast-check');
const { loadConfiguration, parseConfiguration } = require('../../dist/config/configuration.js');
const { decode } = require('../../dist/config/decode.js');
const { parseDocument } = require('../../dist/config/document.js');
const { Fault } = require('../../dist/config/fault.js');
const { configurationSchema } = require('../../dist/config/schema.js');
const { createApp, PROJECT } = require('../support/app.js');

const dir = createApp({});
const FILE = path.join(dir, 'heddle.json');
const ALL = 'execution(* *(..))';

function faultOf(text) {
  try {
    parseConfiguration(typeof text === 'string' ? text : JSON.stringify(text), FILE);
  } catch (error) {
    expect(error, error.stack).to.be.instanceOf(Fault);
    return [error.message.replace(FILE, 'heddle.json'), ...error.details].join('\n');
  }
  return undefined;
}

const log = (rest) => ({ aspects: [{ use: 'log', pointcut: ALL, ...rest }] });

describe('a configuration', () => {
  const faults = [
    ['{\n  "watch": true\n  "root": "."\n}', /^heddle.json:3:3: invalid JSON: a comma is missing/],
    ["{ 'watch': true }", /1:3: invalid JSON[^]*double quotes/],
    ['{ "root": "src\\app" }', /backslash[^]*use \//],
    ['{ "watch": true, "watch": false }', /1:18: "watch" is given twice/],
    ['  // nothing\n', /the configuration is empty/],
    [decode(Buffer.from('{ "include": ["café"] }', 'latin1')), /1:19: this character is not valid UTF-8/],
    ['[]', /must be an object, not a list/],
    ['null', /must be an object, not null/],
    ['{ "aspect": [] }', /1:3: unknown key "aspect"\ndid you mean "aspects"\?/],
    ['{ "__proto__": {} }', /unknown key "__proto__"/],
    ['{ "watch": "true" }', /1:12: "watch" must be true or false[^]*without quotes/],
    ['{ "include": "src/**" }', /must be a list[^]*brackets/],
    [`{ "aspects": ${'['.repeat(50_000)}`, /nested deeper than the limit of 64/],
    [{ root: 'nowhere' }, /"root" is not a folder/],
    [{ root: 'file:///a%2Fb' }, /1:9: .* is not the URL of a file/],
    [log({ options: { file: 'file:///a%2Fb' } }), /1:\d\d: .* is not the URL of a file/],
    [{ basePackage: 'com..example' }, /is not a package name/],
    [{ include: ['../other/**'] }, /relative to "root"/],
    [{ dependencies: ['node:fss'] }, /no core module "node:fss"\ndid you mean "node:fs"/],
    [{ dependencies: ['async_hooks'] }, /cannot be woven/],
    [{ dependencies: ['pg/lib/client'] }, /list "pg"/],
    [{ dependencies: ['./node_modules/@scope/name'] }, /list "@scope\/name"/],
    [{ dependencies: ['@nestjs'] }, /write "@nestjs\/\*"/],
    [{ dependencies: ['./'] }, /"\.\/" is not the name of a package/],
    [{ sourceRoots: ['packages/*/src'] }, /list each folder/],
    [{ sourceRoots: ['../src'] }, /"\.\.\/src" is not a folder under "root"/],
    [{ aspects: [{ pointcut: ALL }] }, /needs "use"/],
    [{ aspects: [{ use: 'log' }] }, /needs a "pointcut"/],
    [log({ options: { slowerthan: 5 } }), /unknown option "slowerthan"\ndid you mean "slowerThan"/],
    [log({ options: { format: 'jsn' } }), /did you mean "json"/],
    [log({ use: 'trace', options: { sample: 2 } }), /"sample" must be at most 1/],
    [log({ argNames: ['id'] }), /"id" is in argNames, but the pointcut does not bind it/],
    [log({ throwing: 'Error Type' }), /the end of the type pattern/],
    [log({ pointcut: 'call(* *(..))' }), /write execution\(\)/],
    [{ pointcuts: { a: 'b()', b: 'a()' } }, /cycle: (a\(\) -> b\(\) -> a|b\(\) -> a\(\) -> b)\(\)/],
    [{ pointcuts: { within: ALL } }, /a word of the pointcut language/],
    [{ pointcuts: { services: ALL }, ...log({ pointcut: 'service()' }) }, /did you mean "services"/],
  ];
  for (const [text, expected] of faults) {
    it(`is refused with ${expected}`, () => expect(faultOf(text)).to.match(expected));
  }

  it('points into a pointcut, past its escapes, and shows the fix', () => {
    const text = '{ "aspects": [{ "use": "log",\r\n "pointcut": "file(\\"a\\") && execution(shop.Cart.add(..))" }] }';
    const [headline, line, caret, hint] = faultOf(text).split('\n');
    expect(headline).to.match(new RegExp(`^heddle.json:2:${text.split('\n')[1].indexOf('shop') + 1}: .*return type`));
    expect(caret.indexOf('^')).to.equal(line.indexOf('shop'));
    expect(hint).to.include('execution(* shop.Cart.add(..))');
  });

  it('is refused past its size limit, and where it is a folder or missing', () => {
    fs.writeFileSync(FILE, `{${' '.repeat(1024 * 1024)}}`);
    expect(() => loadConfiguration(FILE)).to.throw(Fault, /larger than the limit/);
    expect(() => loadConfiguration(dir)).to.throw(Fault, /it is a folder/);
    expect(() => loadConfiguration(`${FILE}5`)).to.throw(Fault, /no such file/);
  });

  it("resolves a built-in's paths from the file's folder", () => {
    const { entries } = parseConfiguration(JSON.stringify(log({ options: { file: '.\\logs\\a.log' } })), FILE);
    expect(entries[0].options.file).to.equal(path.join(dir, 'logs/a.log'));
  });

  it('reads back any JSON, in each encoding and with comments', () => {
    const encodings = [
      (text) => Buffer.from(text),
      (text) => Buffer.from(`\uFEFF${text}`),
      (text) => Buffer.from(text, 'utf16le'),
      (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
      (text) => Buffer.from(text, 'utf16le').swap16(),
      (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
    ];
    const property = fc.property(
      fc.jsonValue(),
      fc.constantFrom(...encodings),
      fc.boolean(),
      (value, encode, isCommented) => {
        const json = JSON.stringify({ value }, null, 1);
        const text = isCommented ? json.replaceAll('\n', ' /* "a": [ */ // "b": {\r\n').replace(/\}$/, ',}') : json;
        expect(JSON.stringify(parseDocument(decode(encode(text)), FILE).value)).to.equal(JSON.stringify({ value }));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('is accepted or refused with a position, however it is damaged', () => {
    const good = JSON.stringify({
      include: ['**'],
      pointcuts: { a: 'within(A)' },
      ...log({ options: { slowerThan: 1 } }),
    });
    const property = fc.property(fc.nat(good.length), fc.nat(5), fc.string({ maxLength: 3 }), (at, removed, added) => {
      expect(faultOf(good.slice(0, at) + added + good.slice(at + removed)) ?? 'heddle.json:1:1: ').to.match(
        /^heddle.json:\d+:\d+: /,
      );
    });
    fc.assert(property, { seed: 2, numRuns: 500 });
  });
});

describe('schema.json', () => {
  const schema = require(path.join(PROJECT, 'schema.json'));

  it('is what the description gives', () => {
    expect(schema).to.deep.equal(JSON.parse(JSON.stringify(configurationSchema())));
  });

  it('agrees with the validator', () => {
    const accepts = new Ajv({ strict: false }).compile(schema);
    const good = [
      {},
      log({}),
      log({ options: { format: 'json' }, order: 1 }),
      { aspects: [{ use: './a.js', options: { any: 1 } }] },
    ];
    const bad = [
      { aspect: [] },
      log({ options: { format: 'x' } }),
      log({ options: { dir: 'x' } }),
      { aspects: [{ use: 'log' }] },
    ];
    for (const one of good) expect([accepts(one), faultOf(one)]).to.deep.equal([true, undefined]);
    for (const one of bad) expect([accepts(one), typeof faultOf(one)]).to.deep.equal([false, 'string']);
  });
});
