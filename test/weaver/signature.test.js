const { expect } = require('chai');
const { createApp, run } = require('../support/app.js');

describe("a signature's return type", () => {
  it('is what an async method resolves to, where it declares only promises', () => {
    const types = {
      'Promise<A>': 'A',
      'Promise<A> | Promise<B>': 'A | B',
      'Promise<Map<A, B>> | Promise<A[]> | Promise<A[]>': 'Map<A, B> | A[]',
      'Promise<() => A> | Promise<B>': '(() => A) | B',
      "Promise<'>' | '<'>": "'>' | '<'",
      'Promise<A> & Tagged<B>': 'Promise<A> & Tagged<B>',
      'Promise<A> | Array<B>': 'Promise<A> | Array<B>',
    };
    const functions = Object.keys(types).map(
      (type, index) => `/** @returns {${type}} */\nasync function f${index}() {}\nf${index}();`,
    );
    const dir = createApp({
      'app.js': functions.join('\n'),
      'types.cjs': 'exports.before = ({ signature }) => console.log(signature.returnType);',
      'heddle.json': { aspects: [{ use: './types.cjs', pointcut: 'execution(* f*(..))' }] },
    });
    expect(run(dir).stdout.trimEnd().split('\n')).to.deep.equal(Object.values(types));
  });
});
