const { expect } = require('chai');
const fc = require('fast-check');
const { parsePointcut, parseTypeFilter } = require('../../dist/pointcut/parse.js');
const { printPointcut } = require('../../dist/pointcut/print.js');
const { resolvePointcut } = require('../../dist/pointcut/resolve.js');
const { MAX_POINTCUT_LENGTH, MAX_POINTCUT_NESTING } = require('../../dist/pointcut/scanner.js');
const { PointcutError } = require('../../dist/pointcut/syntax.js');
const { cases, invalid } = require('../conformance/cases.json');
const { TOKENS, pointcut, tokenSoup, withoutOffsets } = require('./arbitraries.js');

const treeOf = (text) => withoutOffsets(parsePointcut(text));

/** The error that a text is refused with, if any. Whatever else is thrown fails the test. */
function refusalOf(text, named = {}, argNames = []) {
  try {
    const definitions = Object.entries(named).map(([head, body]) => {
      const [name, ...parameters] = head.split(' ');
      return [name, { parameters, pointcut: parsePointcut(body) }];
    });
    resolvePointcut(parsePointcut(text), new Map(definitions), argNames);
    return undefined;
  } catch (error) {
    if (!(error instanceof PointcutError)) throw error;
    expect(error.at, text).to.be.within(0, (named[error.definition] ?? text).length);
    return error;
  }
}

describe('parsing a pointcut', () => {
  it('takes the folders of a file-based router as parts of a name', () => {
    const name = 'app.(shop).[[---slug]].[id].@modal.page';
    expect(treeOf(`within(${name})`).type.name).to.equal(name);
  });

  for (const [text, same] of [
    ['a() || b() && !c()', 'a() || (b() && (!c()))'],
    ['a() or b() and not c()', 'a() || b() && !c()'],
    ['not(a())and(b())', '!a() && b()'],
    ['\n@ annotation (A)\t&&within(Entity +)', '@annotation(A) && within(Entity+)'],
    ['within(A or not B)', 'within(A || !B)'],
    ['within((A || B)+)', 'within(A+ || B+)'],
    ['execution(* *(String ...))', 'execution(* *(String...))'],
    ['execution(Promise<User> *())', 'execution((Promise && User) *())'],
    ["file('a')", 'file("a")'],
    ['within(Cafe\u0301)', 'within(Caf\u00e9)'],
  ]) {
    it(`reads ${JSON.stringify(text)} as ${same}`, () => expect(treeOf(text)).to.deep.equal(treeOf(same)));
  }

  it('takes a keyword before a dot for a package', () => {
    const { modifiers, returnType, declaringType } = parsePointcut(
      'execution(public public.Page static.A.or())',
    ).method;
    expect([modifiers.length, returnType.name, declaringType.name]).to.deep.equal([1, 'public.Page', 'static.A']);
  });

  it('reads a filter for returning and throwing', () => {
    expect(parseTypeFilter('A || B').operands).to.have.length(2);
    expect(() => parseTypeFilter('A B')).to.throw(PointcutError, /end of the type pattern/);
  });

  it('gives back the tree that was printed', () => {
    const property = fc.property(pointcut, (tree) => {
      expect(treeOf(printPointcut(tree)), printPointcut(tree)).to.deep.equal(withoutOffsets(tree));
    });
    fc.assert(property, { seed: 3, numRuns: 1500 });
  });

  it('prints each conformance case as text that means the same', () => {
    for (const { pointcut: text } of cases)
      expect(treeOf(printPointcut(parsePointcut(text))), text).to.eql(treeOf(text));
  });

  it('gives any text a positioned error, or a tree that survives printing', () => {
    const damaged = fc
      .tuple(fc.constantFrom(...cases), fc.nat(60), fc.nat(3), fc.constantFrom('', ' ', ...TOKENS))
      .map(([{ pointcut: text }, at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut));
    const texts = fc.oneof(
      fc.string({ unit: 'binary' }),
      tokenSoup,
      tokenSoup.map((text) => `execution(* ${text})`),
      damaged,
    );
    const property = fc.property(texts, (text) => {
      if (!refusalOf(text)) expect(treeOf(printPointcut(parsePointcut(text)))).to.deep.equal(treeOf(text));
    });
    fc.assert(property, { seed: 3, numRuns: 10_000 });
  });
});

describe('refusing a pointcut', () => {
  for (const { pointcut: text, aspectj } of invalid) {
    it(`refuses ${text}: ${aspectj}`, () => expect(refusalOf(text)).to.be.instanceOf(PointcutError));
  }

  // The caret marks where the error points.
  for (const [marked, message, hint] of [
    ['execution(^shop.Cart.add(..))', /needs a return type/, 'try: execution(* shop.Cart.add(..))'],
    ['execution(* Cart.add^)', /parameter list/, 'try: execution(* Cart.add(..))'],
    ['execution(^pubic void add())', /unknown modifier/, '"public"'],
    ['execution(* Form^#check(..))', /can only begin/, 'Type.#method'],
    ['execution(* *(List^<User>))', /erased/, 'write List alone'],
    ['execution(* *(String...^, *))', /must be the last/, 'T[]'],
    ['within(A) && ^exection(* *(..))', /unknown designator/, '"execution"'],
    ['within(A) ^within(B)', /expected && or \|\|/, 'try: within(A) && within(B)'],
    ['within(A) ^AND within(B)', /lower case/, '"and"'],
    ['within(A^', /expected "\)"/, 'try: within(A)'],
    ['^call(* *(..))', /call\(\) designator is unsupported/, 'execution()'],
    ['^handler(Error)', /unsupported/, 'afterThrowing'],
    ['args(^42)', /42 is a value/, 'if (joinPoint.args[0] === 42)'],
    ['args(User, ^-1.5e3, ..)', /is a value/, 'if (joinPoint.args[1] === -1.5e3)'],
    ['args(^"admin")', /is a value/, 'if (joinPoint.args[0] === "admin")'],
    ['args(^true)', /is a value/, '=== true'],
    ['args(^null)', /is a value/, '=== null'],
    ['execution(* find(^1_000))', /is a value/, '=== 1_000'],
    ['byId(^42n)', /is a value/, '=== 42n'],
    ['@annotation(^a.*)', /wildcard/, 'execution(@(a.*) * *(..))'],
    ['file(^"src)', /never closed/, '"'],
    ['file(^"../a.js")', /under root/, 'relative'],
    ['regex(^"(")', /invalid regular expression/, '.*'],
    ['regex(^"(?=a)(a+)+")', /look-around/, '!regex'],
    ['^ ', /empty/, 'execution(* *(..))'],
  ]) {
    it(`says where and why, and what to write, for ${marked}`, () => {
      const error = refusalOf(marked.replace('^', ''));
      expect(error.message).to.match(message);
      expect(error.hint).to.include(hint);
      expect(error.at).to.equal(marked.indexOf('^'));
    });
  }

  for (const [name, hint] of [
    ['*', 'try: execution(* *(..))'],
    ['Cart.#total', 'try: execution(* Cart.#total(..))'],
    ['Cart.add', 'try: execution(* Cart.add(..)) for methods, or within(Cart.add) for types'],
    ['web', 'try: execution(* web(..)) for methods, or within(web) for types, or web() for a named pointcut'],
  ]) {
    it(`offers only what can be meant by the bare name ${name}`, () => expect(refusalOf(name).hint).to.equal(hint));
  }

  for (const [text, named, argNames, message] of [
    ['servces()', { services: 'within(A)' }, [], /no pointcut is named/],
    ['a()', { a: 'b()', b: '!a()' }, [], /a\(\) -> b\(\) -> a\(\)/],
    ['a()', { 'a x': 'args(x)' }, [], /takes 1 name/],
    ['within(A)', {}, ['x'], /does not bind/],
    ['args(x, x)', {}, ['x'], /bound twice/],
    ['args(x) || within(A)', {}, ['x'], /only one side/],
    ['!args(x)', {}, ['x'], /negation/],
  ]) {
    it(`refuses ${text} with ${JSON.stringify(named)} and argNames [${argNames}]`, () => {
      expect(refusalOf(text, named, argNames).message).to.match(message);
    });
  }
});

describe('the limits of a pointcut', () => {
  for (const [what, nest] of Object.entries({
    groups: (n) => `${'('.repeat(n)}within(A)${')'.repeat(n)}`,
    negations: (n) => `${'!'.repeat(n)}within(A)`,
    flows: (n) => `${'cflow('.repeat(n)}within(A)${')'.repeat(n)}`,
    types: (n) => `within(${'('.repeat(n)}A${')'.repeat(n)})`,
    annotations: (n) => `within(${'@('.repeat(n)}A${') A'.repeat(n)})`,
    promises: (n) => `within(${'Promise<'.repeat(n)}A${'>'.repeat(n)})`,
  })) {
    it(`nests ${what} up to the limit, and no deeper`, () => {
      expect(refusalOf(nest(MAX_POINTCUT_NESTING))).to.equal(undefined);
      for (const depth of [MAX_POINTCUT_NESTING + 1, 7000])
        expect(refusalOf(nest(depth)).message).to.match(/limit of 100/);
    });
  }

  it('takes a text up to the limit, and no longer', () => {
    const text = Array(5000).fill('within(A)').join(' || ').padEnd(MAX_POINTCUT_LENGTH);
    expect(refusalOf(text)).to.equal(undefined);
    expect(refusalOf(`${text} `).message).to.match(/the limit is 65536/);
  });

  it('refuses references that double at each step, or form too long a chain', () => {
    const chain = (length, body) =>
      Object.fromEntries(Array.from({ length }, (_, n) => [`p${n}`, n === 0 ? 'within(A)' : body(`p${n - 1}()`)]));
    expect(
      refusalOf(
        'p39()',
        chain(40, (last) => `${last} || ${last}`),
      ).message,
    ).to.match(/past the limit/);
    expect(
      refusalOf(
        'p4999()',
        chain(5000, (last) => last),
      ).message,
    ).to.match(/past the limit/);
  });

  it('refuses a glob that is too long, or whose braces multiply', () => {
    expect(refusalOf(`file("${'a'.repeat(1025)}")`).message).to.match(/limit of 1024/);
    expect(refusalOf(`file("${'{a,b}'.repeat(40)}")`).message).to.match(/limit of 256/);
  });
});
