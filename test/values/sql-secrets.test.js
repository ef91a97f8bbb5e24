const { expect } = require('chai');
const fc = require('fast-check');
const { createSnapshots } = require('../../dist/values/snapshot.js');

const snapshots = createSnapshots(['iban']);
const S = 'secret123';
const show = (...args) => snapshots.args({ signature: { name: 'query', parameterNames: [] }, args });
const masked = (args) => JSON.parse(JSON.stringify(args).replaceAll(S, '[redacted]'));
const template = (...args) => args;

describe("a statement's parameters", () => {
  const calls = {
    'numbered placeholders': [
      ['UPDATE users SET password = $2, city = $1 WHERE id = $3', ['Oslo', S, 7]],
      ['SELECT 1 FROM t WHERE token = $2::text AND city = $1', ['Oslo', S]],
      ['UPDATE t SET pwd=?2 WHERE id=?1', [7, S]],
      ['UPDATE t SET pwd = :1 WHERE id = :2', [S, 7]],
      ['UPDATE [t] SET [ApiKey] = @p1 WHERE [Id] = @p0', [7, S]],
      ['UPDATE t SET ApiKey = @p1 WHERE Id = @p2', [S, 7]],
    ],
    'named placeholders': [
      ['UPDATE t SET password = :a WHERE city = :b', { a: S, b: 'Oslo' }],
      ['INSERT INTO t (city, token) VALUES ($b, $a)', { $a: S, $b: 'Oslo' }],
      ['UPDATE t SET password = ${a} WHERE city = ${b}', { a: S, b: 'Oslo' }],
      ['UPDATE t SET password = :a WHERE city = :b', { replacements: { a: S, b: 'Oslo' }, type: 'UPDATE' }],
    ],
    inserts: [
      ['insert into "users" ("password", "city") values (?, ?), (?, ?) returning "id"', [S, 'Oslo', S, 'Rome']],
      ["INSERT OR IGNORE INTO t(at, note, iban, city) VALUES(now(), 'a,?', lower(?), ?)", [S, 'Oslo']],
      ['INSERT INTO t (city, token) OUTPUT INSERTED.id VALUES (?, ?)', ['Oslo', S]],
      ['INSERT INTO t (city, token) SELECT $1, $2 FROM u WHERE id = $3', ['Oslo', S, 7]],
      ['INSERT INTO t (city, token) SELECT * FROM unnest($1::text[], $2::text[])', ['Oslo', S]],
      ['INSERT INTO t (a, token) VALUES (?, ?) ON DUPLICATE KEY UPDATE token = ?, a = ?', [1, S, S, 2]],
      ['INSERT INTO t (a, token) VALUES ($1, $2) ON CONFLICT (a) DO UPDATE SET token = EXCLUDED.token', [1, S]],
      ['MERGE INTO t USING u ON t.id = :1 WHEN NOT MATCHED THEN INSERT (pin, city) VALUES (:2, :3)', [7, S, 'Oslo']],
      ['INSERT INTO t (city, token) VALUES ?', [S]],
      ['INSERT INTO tokens VALUES (?)', [S]],
      ['INSERT INTO api_keys (name, key) VALUES (?, ?)', ['ci', S]],
      ['INSERT INTO tokens (user_id, token, token_expires_at) VALUES (?, ?, ?)', [7, S, 'May']],
    ],
    conditions: [
      ['SELECT password FROM users WHERE city = ? LIMIT ?', ['Oslo', 5]],
      ['SELECT * FROM tokens t JOIN auth ON auth.id = t.id WHERE tokens.city = ?', ['Oslo']],
      ['SELECT 1 FROM t WHERE (? = t.token OR city = ?) AND otp IN (?, ?)', [S, 'Oslo', S, S]],
      ['SELECT 1 FROM t WHERE city = $1 AND password = crypt($2, password)', ['Oslo', S]],
      ['SELECT 1 FROM t WHERE (city, token) IN ((?, ?), (?, ?))', ['Oslo', S, 'Rome', S]],
      [
        '/* why? */ DELETE FROM t -- token?\nWHERE a = ? AND id IN (SELECT id FROM u WHERE token = ? AND b = ?)',
        [1, S, 2],
      ],
      ['WITH a AS (SELECT 1 FROM t WHERE token = $1) SELECT $2 FROM a', [S, 'Oslo']],
      ['UPDATE t SET token = NULL, pin = CASE WHEN a THEN ? ELSE pin END, city = ?', [S, 'Oslo']],
      ['SELECT sess FROM session WHERE sid = $1', [S]],
      ['EXEC sign_in @City = ?, @Password = ?', ['Oslo', S]],
      ['user.token = :t', { t: S }],
      ['token', '=', S],
    ],
    'other ways to pass them': [
      [{ text: 'UPDATE t SET token = $1 WHERE city = $2', values: [S, 'Oslo'] }],
      [{ bindings: ['Oslo', S], sql: 'select 1 from t where city = ? and token = ?' }],
      [{ strings: ['UPDATE t SET token = ', ' WHERE city = ', ''], values: [S, 'Oslo'] }],
      [{ sql: 'UPDATE t SET token = ? WHERE city = ?', timeout: 5 }, [S, 'Oslo']],
      [{ id: 1 }, 'UPDATE t SET token = ? WHERE city = ?', S, 'Oslo'],
      [['UPDATE t SET token = ? WHERE city = ?', [S, 'Oslo']]],
      ['UPDATE t SET city = ? WHERE token = ?', [['Oslo', S]]],
      template`UPDATE t SET token = ${S} WHERE city = ${'Oslo'}`,
    ],
  };
  for (const [name, examples] of Object.entries(calls)) {
    it(`masks the secret ones and shows the rest: ${name}`, () => {
      for (const args of examples) expect(show(...args)).to.deep.equal(masked(args));
    });
  }

  it('masks those that stand far into a long statement', () => {
    const columns = (count) => 'a_column, '.repeat(count);
    expect(show(`SELECT ${columns(500)} b FROM t WHERE a = ? AND token = ?`, [1, S])[1]).to.deep.equal([1, masked(S)]);
    expect(show(`SELECT ?, ${columns(5000)} b FROM t WHERE token = ?`, [1, S])[1]).to.deep.equal([1, masked(S)]);
  });

  it('masks exactly the secret columns of any insert or update', () => {
    const columns = fc.shuffledSubarray(['id', 'city', 'total', 'password_hash', 'apiKey', 'ssn'], { minLength: 1 });
    const quotes = fc.constantFrom(['', ''], ['"', '"'], ['`', '`'], ['[', ']']);
    const marks = fc.constantFrom('?', '$N', ':N', '@pN', '?N');
    const property = fc.property(columns, quotes, marks, (names, [open, close], mark) => {
      const quoted = names.map((name) => open + name + close);
      const holes = names.map((_, index) => mark.replace('N', index + 1));
      const values = names.map((name) => (['id', 'city', 'total'].includes(name) ? 'Oslo' : S));
      const insert = `INSERT INTO t (${quoted}) VALUES (${holes})`;
      const update = `UPDATE t SET ${quoted.map((name, index) => `${name}=${holes[index]}`)}`;
      for (const sql of [insert, update]) expect(show(sql, values)).to.deep.equal([sql, masked(values)]);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
