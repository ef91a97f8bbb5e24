const { createApp } = require('../support/app.js');
const { expectSelections, TSX } = require('./selections.js');

describe('a mixin', () => {
  it('is a function, though the class that it makes uses this', () => {
    const code = `function Stamp(Base: any) { return class Stamped extends Base { at = this; stamp(when: Date) {} }; }
      class Order extends Stamp(Object) {}
      new Order().stamp(new Date());`;
    const table = { 'execution(* Stamp(Object))': 'main.Stamp', 'execution(void *(Date))': 'Stamped.stamp' };
    expectSelections(createApp({ 'src/main.ts': code }, ['tsx']), table, [...TSX, 'src/main.ts']);
  });
});
