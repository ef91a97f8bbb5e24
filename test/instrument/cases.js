// Small programs that an edit could change. Each is `[behaviour, calls, text]`, where `calls` is how many calls of
// its own functions it makes. `print`, `attempt`, `ticks` and `vm` are the driver's, in `unchanged.test.js`.

/** These run as CommonJS and as ES modules. */
const ANYWHERE = [
  [
    'functions keep the names that they take from their places',
    8,
    `const key = Symbol('key');
    class Box {
      field = () => 1;
      static shared = function () {};
      #secret = () => 2;
      #method() {}
      [key]() {}
      names() { return [this.#secret.name, this.#secret(), this.#method.name, this.#method()]; }
    }
    let late;
    late ??= () => 3;
    const { given = () => 4 } = {};
    const table = { ['a' + 'b']: () => 5, 7: function () {}, __proto__: function () {} };
    function withDefault(callback = () => 6) { return callback.name; }
    const box = new Box();
    print(box.field.name, Box.shared.name, box[key].name, box.names(), late.name, given.name, withDefault());
    print(table.ab.name, table[7].name, Object.getPrototypeOf(table).name, [() => {}][0].name);
    print(box.field(), late(), given(), table.ab());`,
  ],
  [
    'functions keep their length, text, prototype and kind',
    2,
    `function make() {
      return [
        function plain(a, b) {},
        (a, b = 1, c) => {},
        a => a,
        async a => a,
        async function later({ a }, [b], ) {},
        function* steps(a, ...rest) {},
        async function* stream(a) {},
        { method(a /* ) */) {} }.method,
        Object.getOwnPropertyDescriptor({ set value(a) {} }, 'value').set,
        class Shape { constructor(a, b = 1) {} },
      ];
    }
    for (const fn of make()) {
      print(fn.name, fn.length, String(fn), fn.constructor.name, Reflect.ownKeys(fn).sort());
      print(Object.getOwnPropertyDescriptor(fn, 'prototype')?.writable, fn.prototype?.constructor === fn);
      try { print(Reflect.construct(Object, [], fn)); } catch (error) { print(error.name); }
    }
    make();`,
  ],
  [
    'the text of a function with inner functions runs in a fresh context',
    3,
    `function total(items) {
      const double = (item) => item * 2;
      class Sum { value = 0; add(item) { this.value += double(item); } }
      const sum = new Sum();
      for (const item of items) sum.add(item);
      return sum.value;
    }
    print(total([1]), vm.runInNewContext('(' + total + ')([1, 2])'));`,
  ],
  [
    'side effects in a parameter list happen once and in order',
    10,
    `const source = {
      get a() { print('a'); },
      *[Symbol.iterator]() { print('iterated'); yield 1; },
    };
    function take({ a = print('default'), ...others }, [first], last = print('last')) { print('body', first); }
    async function later({ a }) { print('async body'); }
    function* steps({ a }) { print('generator body'); }
    class Taker { constructor({ a }, b = print('b')) { print('constructor'); } }
    take(source, source);
    later(source);
    const made = steps(source);
    print('made');
    made.next();
    new Taker(source);
    print(source.a);`,
  ],
  [
    'a parameter list throws when it would',
    { probe: 0, shell: 3 },
    `function plain({ a }) {}
    async function later({ a }) {}
    function* steps({ a }) {}
    attempt(plain);
    attempt(steps);
    later().catch(print);
    print('called');`,
  ],
  [
    'this, super and new.target mean the same in arrows, fields and generators',
    17,
    `class Base {
      constructor() { this.made = new.target.name; }
      greet() { return 'base'; }
      static create() { return 'created'; }
    }
    class Derived extends Base {
      field = () => super.greet() + this.made;
      static shared = () => super.create() + this.name;
      constructor() {
        const start = () => super();
        start();
        print((() => new.target.name)());
      }
      *steps() { yield super.greet(); }
      async later() { await null; return super.greet(); }
    }
    function Plain() { print(new.target === Plain); }
    const derived = new Derived();
    const literal = { __proto__: Base.prototype, greet() { return super.greet() + '!'; } };
    print(derived.field.call(null), Derived.shared(), ...derived.steps(), literal.greet());
    derived.later().then(print);
    new Plain();
    Plain();
    Reflect.construct(Plain, [], Derived);`,
  ],
  [
    'constructors give what they return, or else their instance',
    10,
    `class Base { constructor(result) { return result; } }
    class Early extends Base { constructor(result) { super(); if (!result) return
      return result; } }
    class Forgetful extends Base { constructor() {} }
    class Implicit extends Base {}
    function Old(value) { if (!(this instanceof Old)) return new Old(value); this.value = value; }
    print(new Base(1), new Base([1]), new Early(), new Implicit({ a: 1 }), Old(1));
    attempt(Reflect.construct, Early, [1]);
    attempt(Reflect.construct, Forgetful, []);`,
  ],
  [
    'private methods and accessors work on their own instances only',
    9,
    `class Safe {
      #value = 1;
      get #doubled() { return this.#value * 2; }
      set #doubled(value) { this.#value = value / 2; }
      #read() { return this.#doubled; }
      static #count() { return 1; }
      use() { this.#doubled += 2; return [this.#read(), Safe.#count(), this.#read === this.#read]; }
      static has(other) { return #read in other; }
      static steal(other) { return other.#read(); }
    }
    print(new Safe().use(), Safe.has(new Safe()), Safe.has({}));
    attempt(Safe.steal, {});`,
  ],
  [
    'a generator takes next, throw and return, and its finally may yield',
    3,
    `function* talk() {
      try {
        print('got', yield 1, yield
          , yield yield 2);
      } catch (error) {
        print('caught', error, yield 'catch');
      } finally {
        print('finally', yield 'finally');
      }
      return 'end';
    }
    const [one, two, three] = [talk(), talk(), talk()];
    for (const value of 'abcdefg') print(one.next(value));
    print(two.next(), two.throw('oops'), two.next('x'), two.next('y'));
    print(three.next(), three.return('early'), three.next('z'), three.next());`,
  ],
  [
    'yield* passes next, throw and return on',
    10,
    `const manual = {
      [Symbol.iterator]() { return this; },
      next(value) { return { value, done: value === 'stop' }; },
      throw(error) { return { value: 'took ' + error, done: false }; },
      return(value) { return { value, done: true }; },
    };
    function* inner() { try { return yield 1; } finally { print('inner left'); } }
    function* outer() { print(yield* inner(), yield* manual, yield* (0, manual)); }
    function* list() { yield* [1]; }
    const steps = outer();
    print(steps.next(), steps.next('a'), steps.throw('b'), steps.next('stop'), steps.return('c'));
    print(...list());`,
  ],
  [
    'a generator that asks itself for a value fails as it would',
    1,
    `function* selfish() { attempt(steps.next.bind(steps)); yield 1; }
    const steps = selfish();
    print(...steps);`,
  ],
  [
    'statements keep their meaning without semicolons',
    10,
    `let count = 0
    const pair = () => { return count++, count }
    const nothing = () => { return
      count }
    const next = () => count
    ++count
    const list = () => {}
    [1].forEach(print)
    const object = () => ({ a: 1 })
    async function waits() {
      const value = await count
      ++count
      await value
      await
        value
      return value
      ;[]
    }
    function* steps() {
      yield
      [1].forEach(print)
      yield
      /a/.test('a')
      const sent = yield
      (print)(sent)
    }
    class Fields {
      a = () => {}
      ['b'] = 1
    }
    function tight(){return-1}
    function template(){return\`a\${count}\`}
    function regular(){return/a/}
    print(pair(), nothing(), next(), object(), [...steps()], tight(), template(), regular(), list(), Fields.name)
    waits().then(print)`,
  ],
  [
    'optional calls, tags and receivers keep their meaning',
    // A shell passes `new` on without advice, unless the function is known as a constructor.
    { probe: 8, shell: 7 },
    `const tools = { name: 'tools', who() { return this?.name; } };
    const none = () => tools.missing?.().deeper.still;
    const some = () => tools?.who?.();
    const tagged = () => function (parts) { return parts.raw[0]; }\`a\\n\`;
    async function members() {
      print((await tools).who(), (await null)?.a.b, new (await Array)(2), typeof await tools, (await 2) ** 3);
      (await tools).name = 'changed';
      print(delete (await tools).name, (await String.raw)\`b\`);
    }
    print(none(), some(), tagged(), new function () { this.a = 1; }().a);
    members();`,
  ],
  [
    "the engine's messages quote the code as it was written",
    4,
    `async function destructure() { const { a } = await undefined; }
    async function call() { (await {}).missing(); }
    async function loop() { const items = {}; for await (const item of items); }
    function plain(options) { return options.missing(); }
    attempt(plain, {});
    for (const fn of [destructure, call, loop]) fn().catch(print);`,
  ],
  [
    'variables may hide globals, and have names like those of tools',
    3,
    `function hidden(globalThis, undefined, Promise, Reflect, Symbol, heddle, error, rest, call) {
      const inner = async (Object, Array) => [await globalThis, undefined, error];
      function* steps(require, module) { yield Promise; }
      print(...steps());
      return inner();
    }
    hidden(1, 2, 3).then(print);`,
  ],
  [
    'async functions interleave in the same order',
    8,
    `async function value(name) { print(name, 1); await 1; print(name, 2); await Promise.resolve(); return name; }
    async function promise() { return value('inner'); }
    async function awaited() { return await value('awaited'); }
    async function failing() { await null; throw 'failed'; }
    async function recovering() { try { await failing(); } catch { print('caught'); } finally { await null; } }
    function passing() { return Promise.resolve('passed'); }
    ticks(12);
    for (const promised of [value('a'), promise(), awaited(), recovering(), passing()]) promised.then(print);`,
  ],
  [
    'a thenable is asked once, at the same moment',
    13,
    `const query = { then(resolve) { print('started'); resolve('rows'); } };
    const guarded = { get then() { print('read'); return query.then; } };
    const broken = { then() { throw 'broken'; } };
    function plain() { return query; }
    async function give(value) { return value; }
    async function wait(value) { return await value; }
    ticks(8);
    print(plain() === query);
    for (const value of [query, guarded]) for (const fn of [give, wait]) fn(value).then(print);
    give(broken).catch(print);`,
  ],
  [
    'promises of a subclass, or with properties of their own, are treated as they would be',
    8,
    `class Lazy extends Promise {
      then(...callbacks) { print('then'); return super.then(...callbacks); }
    }
    const marked = Object.assign(Promise.resolve(2), { cancel: print });
    function plain(value) { return value; }
    async function give(value) { return value; }
    async function wait(value) { return await value; }
    ticks(8);
    const lazy = Lazy.resolve(1);
    print(plain(lazy) === lazy, plain(marked) === marked);
    for (const value of [lazy, marked]) for (const fn of [give, wait]) fn(value).then(print);`,
  ],
  [
    'rejections are unhandled where they would be, and only there',
    11,
    `async function fail(reason) { throw reason; }
    async function passOn(reason) { return fail(reason); }
    async function forget() { fail('forgotten'); await null; }
    async function replace() { try { return fail('replaced'); } finally { return 'other'; } }
    function share() { const promise = Promise.reject('shared'); promise.catch(print); return promise; }
    passOn('passed on');
    forget();
    replace();
    share();
    setImmediate(() => fail('in a callback'));
    passOn('handled').catch(print);`,
  ],
  [
    'a finally may replace or cancel a return',
    6,
    `const never = new Promise(Boolean);
    async function bare() { try { return never; } finally { return; } }
    async function broken() { out: try { return never; } finally { break out; } }
    async function caught() { try { try { return never; } finally { throw 1; } } catch {} }
    async function replaced() { try { return never; } finally { return 2; } }
    function plain() { try { return never; } finally { return; } }
    function looping() { for (const round of [1]) try { return never; } finally { continue; } }
    for (const fn of [bare, broken, caught, replaced]) fn().then(print);
    print(plain(), looping());`,
  ],
  [
    'for await takes the same steps, and closes its iterator',
    8,
    `async function* numbers() { try { yield 1; yield Promise.resolve(2); yield 3; } finally { print('closed'); } }
    async function labelled() {
      outer: for await (const a of numbers()) for await (const b of [a, Promise.resolve(0)]) {
        if (a === 1) continue outer;
        if (b === 0) break outer;
        print(a, b);
      }
    }
    async function early() { if (numbers) for await (var a of numbers()) return a
      else print('never'); }
    async function failing() { for await (const { a = await 4 } of await numbers()) throw a; }
    async function rejected() { try { for await (const a of [Promise.reject(5)]); } catch (error) { return error; } }
    async function empty() { for await (const a of []) {} }
    ticks(30);
    for (const fn of [labelled, early, failing, rejected, empty]) fn().then(print, print);`,
  ],
  [
    'an async generator queues next, throw and return',
    4,
    `async function* inner() { try { yield 1; yield 2; } catch (error) { yield error; } finally { await null; yield 3; } }
    async function* outer() { print(yield* inner()); yield; return Promise.resolve('end'); }
    ticks(30);
    const [one, two] = [outer(), outer()];
    for (const step of [one.next(), one.throw('oops'), one.next(), one.next(), one.next(), one.next()]) step.then(print);
    for (const step of [two.next(), two.return(Promise.resolve('early')), two.next(), two.next()]) step.then(print);`,
  ],
  [
    'declarations are hoisted, also beside a variable or a twin of their name',
    9,
    `function beside() { var f; function f() { return 1; } return f(); }
    function twins() { return f(); function f() { return 1; } function f() { return 2; } }
    function parameter(f) { return f(); function f() { return 3; } }
    function cases(key) { switch (key) { case 1: function f() { return 4; } default: return f(); } }
    function reassigned() { function f() {} f = 5; return f; }
    print(beside(), twins(), parameter(0), cases(2), reassigned());`,
  ],
  [
    'a function expression is itself under its own name',
    4,
    `const count = function again(left) { again.calls = (again.calls ?? 0) + 1; return left ? again(left - 1) : again; };
    print(count(3) === count, count.calls, count.name);`,
  ],
  [
    'a class may stand in the parameters of an async function',
    1,
    `async function make(Made = class { static { try { print('tried'); } finally { print('finally'); } } }) {}
    make().catch(print);`,
  ],
];

/** These need sloppy mode. */
const SLOPPY = [
  [
    "'use strict' stays a directive after a hashbang",
    1,
    `#!/usr/bin/env node
    'use strict'
    function who() { return this }
    print(who())`,
  ],
  [
    "'use strict' stays a directive after a byte-order mark",
    1,
    `\ufeff"use strict"
    function who() { return this }
    print(who())`,
  ],
  [
    "'use strict' stays a directive in a nested function, and nothing else becomes one",
    7,
    `function outer(a) {
      function strict(b) { 'other'
        'use strict'
        return this }
      function only(b) { 'use strict' }
      function bracketed() { ('use strict'); return typeof this }
      function Made(b) { 'use strict'; print(this) }
      const text = () => 'use strict'
      new Made()
      Made()
      return [strict(), only(), bracketed(), text(), typeof this]
    }
    print(outer())`,
  ],
  [
    'arguments is tied to the parameters where it would be',
    8,
    `function tied(a, b) { a = 'set'; arguments[1] = 'back'; return [arguments[0], b, arguments.length]; }
    function untied(a = 0) { a = 'set'; return arguments[0]; }
    function inArrow(a) { return (() => ((a = 'set'), arguments[0]))(); }
    function evaluated(a) { a = 'set'; return eval('argu' + 'ments[0]'); }
    function hidden(a) { var arguments = 'own'; return arguments; }
    function twice(a, a) { return a; }
    function Made(a) { a = 'set'; this.first = arguments[0]; }
    print(tied(1, 2, 3), untied(1), inArrow(1), evaluated(1), hidden(1), twice(1, 2), new Made(1));`,
  ],
  [
    'a primitive or missing this is boxed only where it would be',
    4,
    `function sloppy() { return this === globalThis || typeof this; }
    function strict() { 'use strict'; return this; }
    print(sloppy(), sloppy.call(1), strict(), strict.call(1));`,
  ],
  [
    'functions in blocks and in eval are declared where they would be',
    7,
    `function blocks() { print(typeof f); { function f() { return 1; } } if (f) function g() { return 2; } return f() + g(); }
    function labelled() { return f(); label: function f() { return 3; } }
    function evaluated() { function f() {} eval('var f = 4'); return f; }
    function leaking() { eval('var leaked = 5'); return leaked; }
    print(blocks(), labelled(), evaluated(), leaking());`,
  ],
  [
    'the object of a with statement is asked only for the names in it',
    4,
    `const scope = new Proxy({ value: [1] }, { has: Function('_', 'name', 'print(name); return true') });
    function read() { with (scope) return value; }
    async function wait() { with (scope) try { await value; } finally {} }
    function make() { with (scope) return () => value; }
    print(read(), make()());
    wait().then(print, print);`,
  ],
];

/** These need Node's type stripping. */
const TYPED = [
  [
    'types may stand wherever an edit goes',
    14,
    `function pick(a: string): string;
    function pick(this: void, a: unknown, b?: () => void): unknown { return a as string; }
    const same = <T,>(value: T): T => value;
    const curried = (a: number): ((b: number) => number) => (b): number => a + b;
    const isText = (value: unknown): value is string => typeof value === 'string';
    const cast = (async (value?: number,) => (await value)! satisfies number) as (value: number) => unknown;
    abstract class Base<T> {
      abstract size(): number;
      declare kind: string;
      protected constructor(value?: T) {}
    }
    class Box<T extends { a: 1 }> extends Base<T> implements Object {
      private readonly field: () => number = () => 1;
      constructor();
      constructor(value?: T) { super(value); }
      get #hidden(): { a: number } { return { a: 2 }; }
      #method<U>(value: U): U { return value; }
      public override size(): number { return this.field() + this.#hidden.a + this.#method<number>(3); }
      *steps(): Generator<number> { yield 1 as number; }
    }
    const box = new Box();
    print(pick('a'), pick.length, same<number>(1), curried(1)(2), isText(1), box.size(), ...box.steps());
    print(same.name, cast.name, String(same), String(pick), String(Box), same(2));
    (cast(1) as Promise<number>).then(print);`,
  ],
  [
    'a type may end a statement without a semicolon',
    4,
    `const first = () => 1 as number
    type Between = string
    (print)(first())
    async function later(value: unknown) {
      const got = await value as number
      [got].length
      return got!
    }
    function multiline(
      a: number
    ): {
      a: number
    } { return { a } }
    const arrow = (
      a: number
    ): Array<
      number
    > => [a]
    print(multiline(1), arrow(2))
    later(3).then(print)`,
  ],
];

/** These need `using`, which came with Node 24. */
const DISPOSING = [
  [
    'resources are disposed of at the same moment',
    6,
    `const resource = { [Symbol.dispose]() { print('disposed'); }, async [Symbol.asyncDispose]() { print('awaited'); } };
    function plain() { using held = resource; return print('body'); }
    async function later() { await using held = resource; print('async body'); }
    async function loop() { for (await using held of [resource]) print('round'); }
    ticks(4);
    plain();
    later();
    loop();`,
  ],
];

module.exports = { ANYWHERE, DISPOSING, SLOPPY, TYPED };
