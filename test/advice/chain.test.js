const { expect } = require('chai');
const { advise, linesOf } = require('../support/advised.js');

const FIVE = `module.exports = ({ name = '' }) => ({
  around(jp) { console.log(name + 'around'); try { return jp.proceed(); } finally { console.log(name + '/around'); } },
  before() { console.log(name + 'before'); },
  afterReturning(jp, result) { console.log(name + 'returned', result); },
  afterThrowing(jp, error) { console.log(name + 'threw', error.message); },
  after() { console.log(name + 'after'); },
});`;

describe('advice', () => {
  it('runs in order within an entry, on a result and on an error', () => {
    const app = `function f(bad) { console.log('f'); if (bad) throw new Error('no'); return 1; } f(); try { f(1); } catch {}`;
    expect(linesOf(app, FIVE).join()).to.equal(
      'around,before,f,returned 1,after,/around,around,before,f,threw no,after,/around',
    );
  });

  it('of the lower order is outermost, and then of the earlier entry', () => {
    const named = (name, order) => [`exports.around = (jp) => '${name}(' + jp.proceed() + ')';`, { order }];
    expect(
      linesOf(`const f = () => 'f'; console.log(f());`, named('a', 1), named('b'), named('c', -1), named('d')),
    ).to.deep.equal(['c(b(d(a(f))))']);
  });

  it('may proceed never, later, several times and with other arguments', () => {
    const aspect = `exports.around = ({ args: [how], proceed }) => {
      if (how === 'never') return 'mock';
      if (how === 'later') return void setTimeout(() => console.log(proceed()));
      return proceed(['a']) + proceed(['b']) + proceed();
    };`;
    const app = `const f = (x) => '<' + x + '>'; console.log(f('never'), f('later'), f('again'));`;
    expect(linesOf(app, aspect)).to.deep.equal(['mock undefined <a><b><again>', '<later>']);
  });

  it('changes neither arguments nor result unless it is around', () => {
    const aspect = `exports.before = exports.afterReturning = exports.after = (jp) => { jp.args[0] = 'changed'; return 'other'; };`;
    expect(linesOf(`const f = (x) => x; console.log(f('mine'));`, aspect)).to.deep.equal(['mine']);
  });

  it('gets a join point that stays valid, with one signature for each method', () => {
    const aspect = `const seen = []; exports.before = (jp) => void seen.push(jp);
      exports.stop = () => console.log(JSON.stringify([seen.map(({ kind, args, target, bound }) => [kind, args, target, bound]),
        seen[0].signature === seen[1].signature, { ...seen[0].signature.toJSON(), file: seen[0].signature.file.endsWith('app.js') }, String(seen[0].signature)]));`;
    const app = `class Cart {\n id = 7;\n /** @param {string} item */\n add(item, count) {} }\nnew Cart().add('a'); new Cart().add('b');`;
    expect(JSON.parse(linesOf(app, [aspect, { pointcut: 'args(item)', argNames: 'item' }])[0])).to.deep.equal([
      ['a', 'b'].map((item) => ['method-execution', [item], { id: 7 }, { item }]),
      true,
      {
        name: 'add',
        declaringTypeName: 'Cart',
        modifiers: ['public'],
        returnType: 'void',
        parameterTypes: ['string', 'any'],
        parameterNames: ['item', 'count'],
        annotations: [],
        file: true,
        line: 4,
      },
      'void Cart.add(string, any)',
    ]);
  });

  it('gets the same join point before and after a call', () => {
    const aspect = `const noted = new WeakMap(); exports.before = (jp) => void noted.set(jp, jp.args[0]); exports.after = (jp) => console.log(noted.get(jp));`;
    expect(linesOf(`function f(n) { if (n) f(n - 1); } f(1);`, aspect)).to.deep.equal(['0', '1']);
  });

  it('does not see what another entry has bound', () => {
    const show = `exports.around = (jp) => (console.log(JSON.stringify(jp.bound)), jp.proceed());`;
    expect(linesOf(`function f(a) {} f(1);`, [show, { pointcut: 'args(a)', argNames: ['a'] }], show)).to.deep.equal([
      '{"a":1}',
      '{}',
    ]);
  });

  for (const kind of ['before', 'around', 'afterReturning', 'after']) {
    it(`that throws in ${kind} reaches the caller, as a rejection if the method is async`, () => {
      const app = `function f() {} async function g() {}
        try { f(); } catch (error) { console.log('threw', error); }
        g().catch((error) => console.log('rejected', error));`;
      expect(linesOf(app, `exports.${kind} = () => { throw 'denied'; };`)).to.deep.equal([
        'threw denied',
        'rejected denied',
      ]);
    });
  }

  it('still runs after where afterThrowing throws', () => {
    const aspect = `exports.afterThrowing = () => { throw 'second'; }; exports.after = () => console.log('after');`;
    expect(linesOf(`function f() { throw 'first'; } try { f(); } catch (e) { console.log(e); }`, aspect)).to.deep.equal(
      ['after', 'second'],
    );
  });

  it('is filtered by the result and the error, subclasses and built-in types included', () => {
    const app = `class User {} class Admin extends User {} class Gone extends RangeError {}
      const give = (x) => x; const fail = async (x) => { throw x; };
      [new Admin(), 'text', 5, undefined, {}].forEach((x) => give(x));
      [new Gone('gone'), new TypeError('type'), 'word'].forEach((x) => fail(x).catch(() => {}));`;
    const aspect = `exports.afterReturning = (jp, x) => console.log(x); exports.afterThrowing = (jp, e) => console.log(e.message);`;
    expect(linesOf(app, [aspect, { returning: 'User || String', throwing: 'RangeError' }])).to.deep.equal([
      'Admin {}',
      'text',
      'gone',
    ]);
  });

  it("is not run on the app's logger when it calls that, but other entries are", () => {
    const app = `globalThis.log = function log(text) { console.log(text); }; function work() { log('working'); } work();`;
    const other = [`exports.before = () => console.log('other');`, { pointcut: 'execution(* log(..))' }];
    expect(linesOf(app, `exports.before = (jp) => log('before ' + jp.signature.name);`, other).join()).to.equal(
      'other,before work,other,before log,other,working',
    );
  });

  it('follows cflow across await and timers', () => {
    const app = `function inner(x) {} async function outer() { await null; inner('await'); setTimeout(() => inner('timer')); }
      outer(); inner('outside'); setTimeout(() => inner('outside'), 5);`;
    const aspect = [
      `exports.before = (jp) => console.log(jp.args[0]);`,
      { pointcut: 'cflowbelow(execution(* outer()))' },
    ];
    expect(linesOf(app, aspect)).to.deep.equal(['await', 'timer']);
  });
});

describe('advice on promises', () => {
  const AFTERS = `exports.afterReturning = (jp, r) => console.log('returned', r); exports.afterThrowing = (jp, e) => console.log('threw', e);`;

  it('of an async method is awaited, before and after', () => {
    const aspect = `const slow = (name) => () => new Promise((done) => setTimeout(() => done(console.log(name)), 5));
      module.exports = { before: slow('before'), afterReturning: slow('returned'), after: slow('after') };`;
    expect(
      linesOf(`async function f() { console.log('f'); return 1; } f().then(console.log);`, aspect).join(),
    ).to.equal('before,f,returned,after,1');
  });

  it('gives the caller of an async method a promise even for a plain mock', () => {
    expect(linesOf(`async function f() {} f().then(console.log);`, `exports.around = () => 'mock';`)).to.deep.equal([
      'mock',
    ]);
  });

  it('warns once that it cannot be awaited on another method', () => {
    const { lines, messages } = advise(`const f = () => 1; console.log(f(), f());`, `exports.before = async () => {};`);
    expect(lines).to.deep.equal(['1 1']);
    expect(messages).to.have.length(1);
    expect(messages[0]).to.include('not awaited because app.f is not async');
  });

  it('leaves an ignored rejection of an async method reported, once', () => {
    const app = `process.on('unhandledRejection', (e) => console.log('unhandled', e)); async function f() { throw 'no'; } f();`;
    expect(linesOf(app, AFTERS, FIVE).filter((line) => /^(unhandled|threw no)/.test(line))).to.deep.equal([
      'threw no',
      'unhandled no',
    ]);
    expect(advise(`async function f() { throw new Error('no'); } f();`, AFTERS).status).to.equal(1);
  });

  it('gives back the very promise of a plain method, and invents no rejection', () => {
    const app = `let kept; function f() { kept = new Promise((_, no) => setTimeout(no, 5, 'late')); kept.cancel = 1; kept.catch(() => {}); return kept; }
      console.log(f() === kept);`;
    expect(linesOf(app, AFTERS)).to.deep.equal(['true', 'threw late']);
  });

  it('surfaces what it throws on such a promise as an unhandled rejection', () => {
    const app = `process.on('unhandledRejection', (e) => console.log('unhandled', e)); const f = () => Promise.resolve(1); f().then(console.log);`;
    expect(linesOf(app, `exports.after = () => { throw 'mine'; };`)).to.deep.equal(['1', 'unhandled mine']);
  });

  it('never touches another thenable or a generator', () => {
    const app = `let calls = 0; const builder = { then: [() => calls++][0] }; class Lazy extends Promise { static { this.prototype.then = builder.then; } }
      const give = (x) => x; const lazy = new Lazy(() => {});
      async function* rows() { try { yield 1; } finally { console.log('closed'); } }
      (async () => { console.log(give(builder) === builder, give(lazy) === lazy, calls); for await (const row of rows()) break; })();`;
    expect(
      linesOf(app, [
        `exports.after = () => console.log('after');`,
        { pointcut: 'execution(* give(..)) || execution(* rows())' },
      ]).join(),
    ).to.equal('after,after,true true 0,after,closed');
  });
});
