const { expect } = require('chai');
const fc = require('fast-check');
const { createNameTest } = require('../../dist/values/secret-names.js');
const { createSnapshots } = require('../../dist/values/snapshot.js');

const snapshots = createSnapshots([]);
const callOf = (parameterNames, ...args) => ({ signature: { parameterNames }, args });

describe('masking secrets', () => {
  it('knows a secret by its name, in any style', () => {
    const names = 'password newPassword DB_PASSWORD x-api-key apiKey Set-Cookie accessToken client_secret pwd userPin';
    expect(names.split(' ').filter((name) => !createNameTest([])(name))).to.deep.equal([]);
  });

  it('leaves names alone that only resemble one', () => {
    const names = 'author shipping passenger secretary tokenizer key id compass';
    expect(names.split(' ').filter(createNameTest([]))).to.deep.equal([]);
  });

  it('adds the names in redact to its own', () => {
    const names = ['customer_iban', 'dateOfBirth', 'password', 'name'];
    expect(names.map(createNameTest(['iban', 'date-of-birth']))).to.deep.equal([true, true, true, false]);
  });

  const texts = [
    ['postgres://ada:hunter2@db:5432/shop', 'postgres://ada:[redacted]@db:5432/shop'],
    ['redis://:hunter2@cache', 'redis://:[redacted]@cache'],
    ['mysql://ada:p@ss/w#rd@db/shop', 'mysql://ada:[redacted]@db/shop'],
    ['/login?user=ada&token=abc&next=1', '/login?user=ada&token=[redacted]&next=1'],
    ['Server=db;Password=hunter2;Port=1', 'Server=db;Password=[redacted];Port=1'],
    ['{"user":"ada","password":"a b"}', '{"user":"ada","password":"[redacted]"}'],
    ['Authorization: Basic YWRhOng=', 'Authorization: [redacted]'],
    ['sent Bearer abcdefgh123', 'sent Bearer [redacted]'],
    ['token=Bearer abcdefgh123', 'token=[redacted] [redacted]'],
    ['http://auth:8080/users/ada@example.com', 'http://auth:8080/users/ada@example.com'],
    ['at 12:30, a=b', 'at 12:30, a=b'],
  ];
  for (const [text, shown] of texts) {
    it(`shows ${text} as ${shown}`, () => expect(snapshots.value(text)).to.equal(shown));
  }

  const holders = [
    ['a nested key', { db: { password: 'hunter2' } }],
    ['an object under a secret key', { credentials: { value: 'hunter2' } }],
    ['a map', new Map([['token', 'hunter2']])],
    ['raw headers', ['Host', 'shop', 'Cookie', 'hunter2']],
    ['a command line', ['-v', '-x', '--password', 'hunter2']],
    ['a name and value pair', { name: 'Authorization', value: 'hunter2' }],
    ['a URL object', new URL('https://ada:hunter2@example.com')],
    ['a key that is a URL', { 'https://ada:hunter2@example.com': 1 }],
    ["an error's cause", new Error('failed', { cause: 'postgres://ada:hunter2@db' })],
  ];
  for (const [name, value] of holders) {
    it(`masks a secret in ${name}`, () => {
      expect(JSON.stringify(snapshots.value(value)))
        .to.include('[redacted]')
        .and.not.include('hunter2');
    });
  }

  it('masks an argument by the name of its parameter, or by the name passed before it', () => {
    expect(snapshots.args(callOf(['user', 'password'], 'ada', 1234))).to.deep.equal(['ada', '[redacted]']);
    expect(snapshots.args(callOf(['tokens'], 'a', 'b'))).to.deep.equal(['[redacted]', '[redacted]']);
    expect(snapshots.args(callOf(['name', 'value'], 'Cookie', 'a'))).to.deep.equal(['Cookie', '[redacted]']);
  });

  it('shows that a secret is missing', () => {
    expect(snapshots.args(callOf(['password'], undefined))).to.deep.equal(['[undefined]']);
  });

  it('masks a secret argument where the result or the error repeats it', () => {
    const call = callOf(['password'], 'hunter2');
    snapshots.args(call);
    expect(snapshots.value({ echo: 'hunter2' }, call)).to.deep.equal({ echo: '[redacted]' });
    expect(snapshots.error(new Error('hunter2 is wrong'), call).message).to.equal('[redacted] is wrong');
  });

  const echoes = [
    ['behind a label', ['correct horse battery'], 'bad password: correct horse battery', 'bad password: [redacted]'],
    ['inside another', ['hunter2', 'hunter2-summer'], 'now hunter2-summer', 'now [redacted]'],
    ['that is itself a label', ['password'], 'password=other', '[redacted]=[redacted]'],
    ['as a key', ['hunter2'], { hunter2: 1 }, { '[redacted]': 1 }],
  ];
  for (const [name, secrets, result, shown] of echoes) {
    it(`masks all of a secret argument ${name}`, () => {
      const call = callOf(['passwords'], ...secrets);
      snapshots.args(call);
      expect(snapshots.value(result, call)).to.deep.equal(shown);
    });
  }

  it('shows no part of a secret argument, whatever it holds and whatever stands around it', () => {
    const pieces = fc.constantFrom(' ', '"', "'", '&', ';', '@', 'token=', 'a://b:', 'Bearer ', 'cookie: ');
    const text = fc.array(pieces, { maxLength: 4 }).map((parts) => parts.join(''));
    const property = fc.property(text, text, text, (before, inside, after) => {
      const call = callOf(['password'], `ZZZ${inside}ZZZ`);
      snapshots.args(call);
      expect(snapshots.value(before + call.args[0] + after, call)).not.to.include('Z');
    });
    fc.assert(property, { seed: 2, numRuns: 500 });
  });

  it("keeps a secret masked in an error that reaches the call's caller, or a handler", () => {
    const error = new Error('hunter2 is wrong');
    snapshots.error(error, callOf(['password'], 'hunter2'));
    expect(snapshots.error(error, callOf(['id'], 1)).message).to.equal('[redacted] is wrong');
    expect(JSON.stringify(snapshots.args(callOf(['error'], new Error('no', { cause: error }))))).not.to.include(
      'hunter2',
    );
  });

  it('does not ask for the names of parameters for an error that repeats no argument', () => {
    const call = {
      signature: {
        get parameterNames() {
          throw new Error();
        },
      },
      args: ['hunter2', { id: 1 }],
    };
    expect(snapshots.error(new Error('refused'), call).message).to.equal('refused');
  });

  it("shows no part of a URL's password, wherever the text is cut", () => {
    fc.assert(
      fc.property(fc.nat(250), fc.integer({ min: 1, max: 1500 }), (padding, length) => {
        const text = `${' '.repeat(padding)}postgres://ada:${'Z'.repeat(length)}@db/shop`;
        expect(snapshots.value(text)).not.to.include('Z');
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});
