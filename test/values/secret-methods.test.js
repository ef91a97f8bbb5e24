const { expect } = require('chai');
const { createSnapshots } = require('../../dist/values/snapshot.js');

const snapshots = createSnapshots(['iban']);
const S = 'secret123';
const masked = (value) => JSON.parse(JSON.stringify(value).replaceAll(S, '[redacted]'));

/** Shows a call of a method that is written as `Type.name(a, b)`. */
function show(method, args, result) {
  const [, declaringTypeName, name, parameters] = /^(?:(\w+)\.)?(\w+)\((.*)\)$/.exec(method);
  const call = { signature: { name, declaringTypeName, parameterNames: parameters.match(/\w+/g) ?? [] }, args };
  return [snapshots.args(call), snapshots.value(result, call)];
}

describe('secrets that a method is named for', () => {
  const calls = {
    'a result': [
      ['fetchAccessToken(realm)', ['shop'], S],
      ['getApiKeyForUser(who)', ['ada'], S],
      ['generate_client_secret()', [], S],
      ['getSessionIdSync()', [], S],
      ['getIban(who)', ['ada'], S],
      ['createApiKey(label)', ['ci'], { id: 'k1', key: S, uses: 0, expiresAt: 'May' }],
      ['listRecoveryCodes()', [], 8],
      ['TokenService.issue(who)', ['ada'], S],
      ['decrypt(data, key)', ['a81f', S], S],
    ],
    'an argument': [
      ['setPassword(userId, value)', ['u7', S], 'done'],
      ['hashPassword(text, cost)', [S, 10], S],
      ['changePassword(change)', [{ email: 'ada@shop.example', from: S, to: S }], true],
      ['findUserByToken(t)', [S], { city: 'Oslo' }],
      ['verifyToken(t)', [S], { city: 'Oslo' }],
      ['PasswordHasher.compare(a, b)', [S, S], false],
      ['exchange(code)', [S], true],
      ['touch(sid, city)', [S, 'Oslo'], true],
    ],
    'a setting that is read by its name': [
      ['get(key)', ['smtp.password'], S],
      ['requireEnv(name)', ['MAILGUN_KEY'], S],
      ['getHeader(name)', ['x-api-key'], S],
      ['readFileSync(path)', ['/run/secrets/db_password'], S],
    ],
    'nothing else': [
      ['get(key)', ['DB_HOST'], 'db.internal'],
      ['get(key)', ['AUTH_URL'], 'https://id.example'],
      ['get(key)', ['PARTITION_KEY'], 'city'],
      ['parse(text)', ['token'], { text: 'word' }],
      ['tokenize(text)', ['a + b'], ['a', '+', 'b']],
      ['nextToken()', [], { text: 'if' }],
      ['countTokens(text)', ['a sentence'], 2],
      ['getTokenType(t)', ['if'], 'keyword'],
      ['getPasswordPolicy()', [], 'strict'],
      ['secondPass(text)', ['a + b'], 'a+b'],
      ['put(key, code)', ['city', 'NO'], 'Oslo'],
      ['Auth.check(realm)', ['shop'], 'ok'],
    ],
  };
  for (const [name, examples] of Object.entries(calls)) {
    it(`masks ${name}`, () => {
      for (const [method, args, result] of examples) {
        expect(show(method, args, result), method).to.deep.equal(masked([args, result]));
      }
    });
  }

  it('masks a number where the secret is one', () => {
    expect(show('verifyPin(id, digits)', [7, 1234], true)).to.deep.equal([[7, '[redacted]'], true]);
    expect(show('generateOtp()', [], 123456)).to.deep.equal([[], '[redacted]']);
  });

  it('masks a key with a common name only beside the keys that make it a secret', () => {
    const values = [
      { grant_type: 'authorization_code', code: S },
      { code: S, state: 'af0ifjsldkj' },
      { code: 'ORD-12345', state: 'paid' },
      { kty: 'EC', x: 'f83O', d: S },
      { d: 'M0 0' },
      { Name: 'DB_PASSWORD', Value: S },
      { session: S, city: 'Oslo' },
      { session: { city: 'Oslo' } },
    ];
    for (const value of values) expect(snapshots.value(value)).to.deep.equal(masked(value));
  });
});
