const fc = require('fast-check');
const { call } = require('./support.js');

const ticks = fc.oneof(fc.nat(3), fc.nat(100_000), fc.nat(2 ** 40));
const value = fc.option(fc.string({ unit: 'binary', maxLength: 8 }), { nil: undefined });

const { shape } = fc.letrec((tie) => ({
  shape: fc.record({
    name: fc.constantFrom('a.A.a', 'a.A.b', 'ü.Ж.#c', 'd.d'),
    delay: ticks,
    length: fc.option(ticks, { freq: 12 }),
    arg: value,
    outcome: value,
    fails: fc.boolean(),
    children: fc.oneof({ maxDepth: 3 }, fc.constant([]), fc.array(tie('shape'), { maxLength: 4 })),
  }),
}));

function build({ name, delay, length, arg, outcome, fails, children }, from) {
  const start = from + delay;
  const ending = fails ? { error: { name: 'Error', message: outcome ?? '' } } : { result: outcome };
  const values = { args: arg === undefined ? undefined : [arg], ...(length !== null && ending) };
  const built = children.map((child) => build(child, start));
  return call(name, start / 1e5, length === null ? null : (start + length) / 1e5, built, values);
}

/** Trees whose calls overlap, tie, outlive their parents and never end. */
module.exports = fc.array(shape, { minLength: 1, maxLength: 5 }).map((roots) => roots.map((root) => build(root, 0)));
