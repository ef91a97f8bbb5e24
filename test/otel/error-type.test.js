const path = require('node:path');
const { expect } = require('chai');
const { PROJECT, createApp, run } = require('../support/app.js');
const { decodeRequest } = require('./protocol.js');
const { OWN_SDK_PACKAGES, ownSdk, printedSpans } = require('./support.js');

const CASES = [
  ['a class with no name of its own', 'new OutOfStock()', 'OutOfStock'],
  ['a subclass of another built-in', 'new BadQuantity()', 'BadQuantity'],
  ['a subclass of a class that sets its name', 'new CardDeclined()', 'CardDeclined'],
  ['a class whose name is "error"', 'new DatabaseError()', 'DatabaseError'],
  ['a class made with util.inherits', 'new Legacy()', 'Legacy'],
  ['an anonymous class', 'new (class extends OutOfStock {})()', 'OutOfStock'],
  ['a minified class that sets its name', 'new e()', 'HttpError'],
  ['a plain error that was given a name', "Object.assign(new Error(), { name: 'Timeout' })", 'Timeout'],
  ['an abort', 'AbortSignal.abort().reason', 'AbortError'],
  ["an error of Node's", "require('node:path').join(1)", 'TypeError'],
  ['text', "'no'", 'string'],
];

const APP = `class OutOfStock extends Error {}
class BadQuantity extends RangeError {}
class ShopError extends Error {
  name = 'ShopError';
}
class CardDeclined extends ShopError {}
class DatabaseError extends Error {
  name = 'error';
}
class e extends Error {
  name = 'HttpError';
}
function Legacy() {}
require('node:util').inherits(Legacy, Error);
class Shop {
  fail(create) {
    throw create();
  }
}
for (const create of [${CASES.map(([, code]) => `() => ${code}`)}]) {
  try {
    new Shop().fail(create);
  } catch {}
}`;

describe('the type of an error in a span, live and in an exported recording', () => {
  let live, exported;

  before(() => {
    const aspects = ['otel', 'trace'].map((use) => ({ use, pointcut: 'within(Shop)' }));
    const dir = createApp({ 'app.js': APP, 'tracing.js': ownSdk(), 'heddle.json': { aspects } }, OWN_SDK_PACKAGES);
    live = printedSpans(run(dir, { args: ['--require', './tracing.js', 'app.js'] }));
    const args = [path.join(PROJECT, 'dist/cli/main.js'), 'export', 'heddle-traces', '--format', 'otlp'];
    exported = decodeRequest(run(dir, { agent: false, args }).stdout, true);
  });

  CASES.forEach(([what, , type], index) => {
    it(`is ${type} for ${what}`, () => {
      for (const { attributes, events } of [live[index], exported[index]]) {
        expect([attributes['error.type'], events[0]['exception.type']]).to.deep.equal([type, type]);
      }
    });
  });
});
