const { expect } = require('chai');
const fc = require('fast-check');
const { createSqlNamer } = require('../../../dist/boundaries/drivers/sql-names.js');

const nameOf = (system, text) => createSqlNamer(system)(text);

describe("a statement's name", () => {
  const cases = [
    ['postgresql', 'select *\n  from t1 where id = $1;', 'select * from t1 where id = ?'],
    ['postgresql', `select "a'1" from t where b in (1, -2.5e-3, 'x', $4)`, `select "a'1" from t where b in (?)`],
    ['postgresql', "select 'a\\', E'b\\'c', $x$ 'd $x$ /* e /* f */ g */ -- h", 'select ?'],
    [
      'postgresql',
      'select a[1:n], $1::int where b is true or c = false',
      'select a[?:n], ?::int where b is true or c = ?',
    ],
    ['postgresql', 'insert into t values (default, $1), (1, null), (2, 3)', 'insert into t values (?)'],
    ['postgresql', 'insert into t values ($1, now()), ($2, now())', 'insert into t values (?, now())'],
    ['mysql', 'select `a` from t where b = "x\\"y" and c = \'it\\\'s\' # z', 'select `a` from t where b = ? and c = ?'],
    ['mysql', "update t set a = :a, b = x'ff', c = 0xff", 'update t set a = ?, b = ?, c = ?'],
    ['sqlite', 'select [a 1] from t where b in (?1, :b, @c, $d)', 'select [a 1] from t where b in (?)'],
    ['sqlite', "select * from t where a = 'left open", 'select * from t where a = ?'],
  ];
  for (const [system, text, name] of cases) {
    it(`is ${name}, in ${system}`, () => expect(nameOf(system, text)).to.equal(name));
  }

  it('is the same for any number of rows that is too long to read', () => {
    const names = [3000, 3001, 50_000].map((count) => {
      const rows = Array.from({ length: count }, (_, index) => `(${index + count}, 'name', now())`);
      return nameOf('postgresql', `insert into t values ${rows.join(', ')}`);
    });
    expect([...new Set(names)]).to.deep.equal(['insert into t values (?, now())…']);
  });

  it('is bounded in length', () => {
    expect(nameOf('mysql', `select ${'a, '.repeat(100_000)} 1`)).to.have.length(2001);
  });

  const doubled = (text) => `'${text.replaceAll("'", "''")}'`;
  const escaped = (text) => text.replace(/['"\\]/g, '\\$&');
  const block = (text) => `/* ${text.replaceAll('*', '')} */`;
  const line = (text) => `-- ${text.replaceAll('\n', '')}\n`;
  const writers = {
    postgresql: [doubled, (text) => `E'${escaped(text)}'`, (text) => `$q$${text}$q$`, block, line],
    mysql: [(text) => `'${escaped(text)}'`, (text) => `"${escaped(text)}"`, block, line],
    sqlite: [doubled, block, line],
  };
  for (const [system, writes] of Object.entries(writers)) {
    it(`keeps nothing of any literal or comment, in ${system}`, () => {
      const content = fc.string({ unit: fc.constantFrom(...`'"\`\\$-/*#?;(),[] \nZ7`) });
      const text = fc.tuple(fc.constantFrom(...writes), content).map(([write, one]) => write(`Z${one}`));
      const value = fc.oneof(text, fc.double({ noNaN: true, noDefaultInfinity: true }).map(String));
      const property = fc.property(fc.array(value, { minLength: 1 }), (values) => {
        const name = nameOf(system, `select a where ${values.map((one) => `b = ${one}`).join(' and ')} order by c`);
        expect(name).to.match(/^select a where (b = (\? )?(and )?)+order by c$/);
      });
      fc.assert(property, { seed: 14, numRuns: 500 });
    });
  }
});
