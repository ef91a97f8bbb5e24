const { expect } = require('chai');
const fc = require('fast-check');
const { createSnapshots } = require('../../dist/values/snapshot.js');

const snapshots = createSnapshots([]);

/** In these texts «…» marks what must be masked, and all else must stay. */
function check(marked) {
  const shown = marked.replace(/«[^]*?»/g, '[redacted]');
  expect(snapshots.value(marked.replace(/[«»]/g, ''))).to.equal(shown);
}

function withCheckDigit(digits) {
  const doubled = [0, 2, 4, 6, 8, 1, 3, 5, 7, 9];
  const sum = [...digits].reverse().reduce((total, digit, index) => total + (index % 2 ? +digit : doubled[digit]), 0);
  return digits + ((10 - (sum % 10)) % 10);
}

const digitsOf = (length) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: length, maxLength: length });
const FILLER = 'x7Kq'.repeat(9);

describe('secrets in a text', () => {
  const texts = {
    'a private key': [
      '-----BEGIN RSA PRIVATE KEY-----«\nProc-Type: 4\nMIIE\n»-----END RSA PRIVATE KEY-----',
      'key is -----BEGIN OPENSSH PRIVATE KEY-----«\nb3BlbnNzaC1r»',
      '-----BEGIN PGP PRIVATE KEY BLOCK-----«\\nlQOYBF\\n»-----END PGP PRIVATE KEY BLOCK-----',
      `«${Buffer.from('-----BEGIN PRIVATE KEY-----\nMIIE').toString('base64')}»`,
      '-----BEGIN PUBLIC KEY-----\nMIIB\n-----END PUBLIC KEY-----',
    ],
    'the credentials of an HTTP scheme': [
      'Basic «YWRhOng=»',
      'sent basic «dXNlcjpwYXNz» twice',
      'Token «9944b09199c62bcf9418ad846dd0e4bb»',
      'Basic subscription, Basic JavaScript, Basic HTML5 and the token expired',
    ],
    'a key with a known prefix': [
      ...'sk_test_ rk_live_ whsec_ ghp_ github_pat_ glpat- npm_ xoxb- AIza ya29. sk- sk-ant- hf_ SG. shpat_'
        .split(' ')
        .map((prefix) => `refused «${prefix}${FILLER}» in Oslo`),
      `«AKIA${'A1'.repeat(8)}»`,
      `https://hooks.slack.com/services/«T01/B02/${FILLER}»`,
      'stored «$2b$10$N9qo8uLOickgx2ZMRZoMye»',
      'pk_live_abcdefgh npm_config_user_agent task-management-system-overview sk-SK ASIA',
    ],
    'a session cookie': [
      'theme=dark; PHPSESSID=«abc»; lang=en',
      '_shop_session=«a81f9c02»; Path=/; HttpOnly',
      'koa.sess=«a81f9c02»',
      `«s%3A${FILLER}.${FILLER}»`,
      'session=«abcdefgh»; side=left',
      'session: morning',
    ],
    'an OAuth code': [
      '/oauth/callback?code=«a81f9c»',
      '/return?state=xyz&code=«4/0AX4Xf»',
      'grant_type=authorization_code&code=«a81f9c»&client_id=shop',
      '/cb?code=«abcdefgh»',
      '/shops?code=US&state=CA',
      '/basket?code=SUMMER20',
      'exited with code=137',
    ],
    'a link': ['/password-reset/«9f86d081»?lang=en', '/verify/«9f86d081»', '/orders/9f86d081', '/tokens/12345678'],
    'an escaped text': [
      '/go?to=%2Fa%3Fapi_key%3D«abc»%26city%3DOslo&page=2',
      '/go?to=%253Fsecret%253D«abc»%2526city%253DOslo',
      '/go?db=redis%3A%2F%2Fada%3A«abc»%40cache',
      'q=%7B%22password%22%3A%22«a%20b»%22%2C%22city%22%3A%22Oslo%22%7D',
      '{&quot;token&quot;:&quot;«abc»&quot;}',
      '{"body":"{\\"token\\":\\"«abc»\\",\\"city\\":\\"Oslo\\"}"}',
      '100% of a%20b',
    ],
    'a name beside a value': [
      '<wsse:Password Type="text">«a b»</wsse:Password><City>Oslo</City>',
      '<input name="csrf" value="«abc»"><input name="city" value="Oslo">',
      '[{"name":"API_KEY","value":"«abc»"}]',
      'form-data; name="password"\r\n\r\n«a b»\r\n--edge',
      'mysqldump --password «abc» --host db',
      'curl -s -u ada:«abc» https://shop.example',
      'user: ada\npassphrase: «correct horse battery»\ncity: Oslo',
      'password: «a b» city: Oslo',
      'Server=db;Password=«a b»;Port=1',
    ],
    "a database's complaint": [
      'Key (api_key)=(«abc») already exists',
      'Key (city)=(Oslo) already exists',
      "Duplicate entry '«abc»' for key 'users.token'",
      "Duplicate entry 'Oslo' for key 'tokens.city'",
    ],
    'a card number': [
      'paid with «5555-5555-5555-4444» in Oslo',
      '«3782 822463 10005»',
      'in 2024 «4012 8888 8888 1881» 123',
      'order 4012888888881882',
      '0.4012888888881881 and a4012888888881881 and 40128888888818810000',
    ],
    'a literal of a statement': [
      "INSERT INTO users (city, password) VALUES ('Oslo', '«it''s»'), ('Rome', crypt('«b»', '«c»'))",
      'insert into `users` (`pin`, `age`) values («1234», 120) - Duplicate key',
      'INSERT INTO users (city, pwd) VALUES ("Oslo", "«mypassword»")',
      "ALTER ROLE ada WITH ENCRYPTED PASSWORD '«abc»' VALID UNTIL '2030-01-01'",
      "ALTER USER ada IDENTIFIED WITH mysql_native_password BY '«abc»'",
      "Executing: SELECT id FROM users WHERE token IN ('«a»', '«b»') AND city = 'Oslo'",
      "UPDATE users SET password = md5('«abc»'), city = 'Oslo' WHERE id = 12345",
      'UPDATE users SET secret = «$x$a, b$x$» WHERE id = 12345',
      "SET PASSWORD FOR ada = '«abc»'",
      "CREATE USER 'ada'@'db' IDENTIFIED BY '«abc»'",
      'CREATE USER ada IDENTIFIED BY «tiger»',
      "UPDATE users SET pin = «1234», password_changed_at = 'May', token_count = 500",
      'password=«$1abc»',
      'cannot create user with password=«@abc»',
      "Please select a token that's valid",
    ],
  };
  for (const [name, examples] of Object.entries(texts)) {
    it(`masks ${name}, and nothing like it or beside it`, () => examples.forEach(check));
  }

  it("masks any issuer's card number, as a text or a number", () => {
    const starts = fc.constantFrom('4', '51', '55', '2221', '2720', '6011', '65', '3528', '62');
    const property = fc.property(starts, digitsOf(15), fc.constantFrom('', ' ', '-'), (start, rest, gap) => {
      const card = withCheckDigit((start + rest).slice(0, 15));
      check(`card «${card.match(/.{4}/g).join(gap)}» declined`);
      expect(snapshots.value([Number(card), BigInt(card)])).to.deep.equal(['[redacted]', '[redacted]']);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('shows a timestamp that passes the Luhn check', () => {
    const property = fc.property(fc.constantFrom('17', '18', '20'), digitsOf(13), (start, rest) => {
      const time = withCheckDigit(start + rest);
      expect(snapshots.value([time, Number(time)])).to.deep.equal([time, Number(time)]);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('reads any mixture of what it looks for', () => {
    const pieces = `select |insert into t | values |update t set |token|=|?|$1|$$|(|)|,|'|"|\\|%3D|%25|<pin>|</|/*|://|:|@`;
    const text = fc.array(fc.constantFrom(...pieces.split('|')), { maxLength: 30, size: 'max' });
    const property = fc.property(text, (parts) => {
      const call = { signature: { parameterNames: [] }, args: [parts.join(''), [1], 2] };
      expect(snapshots.args(call)).to.have.length(3);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});
