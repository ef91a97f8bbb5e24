// Each form is [title, code, calls]. `calls` maps a function to what must be advised when it is called;
// a name that starts with a dot is the module's. `here()` prints its caller's line.
module.exports = [
  ['a declaration', `function add(a, b) { here() }`, { add: '.add' }],
  [
    'declarations of each kind',
    `async function load() { await 0; here() }
     function* count() { yield here() }
     async function* stream() { yield here() }`,
    { load: '.load', count: '.count', stream: '.stream' },
  ],
  [
    'variables',
    `const arrow = () => here(), other = async (x) => { await x; here() };
     let plain = function () { here() };
     var named = function inner() { here() };
     let late;
     late = () => here();`,
    { arrow: '.arrow', other: '.other', plain: '.plain', named: '.named', late: '.late' },
  ],
  [
    'calls within the module',
    `const inner = () => here();
     function outer(n = 2) { return n === 0 ? inner() : outer(n - 1) }`,
    { outer: '.outer .outer .outer .inner' },
  ],
  ['a copy taken above the declaration', `const copy = early;\nfunction early() { here() }`, { copy: '.early' }],
  [
    'aliases',
    `function first() { here() }
     const second = first, holder = { third: first }, { third } = holder;
     console.log(second === first, third === first);`,
    { second: '.first', 'holder.third': '.first', third: '.first' },
  ],
  [
    'functions handed to a router while the file loads',
    `const routes = new Map();
     function list() { here() }
     const show = () => here();
     routes.set('list', list).set('show', show).set('inline', function create() { here() });`,
    { 'routes.get("list")': '.list', 'routes.get("show")': '.show', 'routes.get("inline")': '.create' },
  ],
  [
    'a listener that is removed again',
    `const listener = () => here();
     const listeners = new Set([listener]);
     later(() => console.log(listeners.delete(listener)));`,
    { listener: '.listener' },
  ],
  [
    'handlers passed through a wrapper',
    `const list = asyncHandler(async () => here());
     const show = asyncHandler(asyncHandler(function show() { here() }));
     const same = identity(async (request, response) => here());
     const kept = [list];`,
    { list: '.list', show: '.show', same: '.same', 'kept[0]': '.list' },
  ],
  [
    'a function that a call keeps and returns',
    `const jobs = new Set();
     const register = jobs.add.bind(jobs), define = (fn) => (register(fn), fn);
     const nightly = define(async () => here());
     const weekly = define(asyncHandler(() => here()));
     later(() => console.log([nightly, weekly].map((job) => jobs.has(job))));`,
    { nightly: '.nightly', '[...jobs][0]': '.nightly', '[...jobs][1]': '.weekly' },
  ],
  [
    'handlers that cannot be wrapped themselves',
    `const proxied = makeProxy(() => here());
     const counted = counting(() => here());
     console.log(counted(), counted.calls);`,
    { proxied: '.proxied', counted: '.counted' },
  ],
  [
    'a handler from a curried wrapper',
    `const list = identity(asyncHandler)(() => here());
     const show = asyncHandler((() => here()).bind(null));`,
    { list: '.list', show: '.show' },
  ],
  [
    'a function that is bound where it stands',
    `const bound = function (a) { here() }.bind(null, 1);`,
    { bound: '.bound' },
  ],
  [
    'one of two functions',
    `const chosen = globalThis.missing ? () => 0 : () => here();
     const fallback = globalThis.missing || function () { here() };
     let lazy;
     lazy ??= () => here();`,
    { chosen: '.chosen', fallback: '.fallback', lazy: '.lazy' },
  ],
  [
    'defaults in a destructuring',
    `const { onError = () => here() } = {};
     const [first, second] = [() => here(), function () { here() }];
     const { third } = { third() { here() } };`,
    { onError: '.onError', first: '.first', second: '.second', third: '.third' },
  ],
  [
    'functions in blocks',
    `const kept = [];
     if (kept) { function inIf() { here() } kept.push(inIf) }
     try { const inTry = () => here(); kept.push(inTry) } finally { kept.push(function inFinally() { here() }) }
     label: { const inLabel = () => here(); kept.push(inLabel) }
     switch (kept.length) { case 4: const inCase = () => here(); kept.push(inCase); default: kept.push(declared); function declared() { here() } }`,
    {
      'kept[0]': '.inIf',
      'kept[1]': '.inTry',
      'kept[2]': '.inFinally',
      'kept[3]': '.inLabel',
      'kept[4]': '.inCase',
      'kept[5]': '.declared',
    },
  ],
  [
    'functions in loops',
    `const kept = [];
     for (const path of ['a', 'b']) { const handle = () => here(path); kept.push(handle) }
     while (kept.length < 4) kept.push(function serve() { here() });`,
    { 'kept[0]': '.handle', 'kept[1]': '.handle', 'kept[2]': '.serve', 'kept[3]': '.serve' },
  ],
  [
    'named functions anywhere in an expression',
    `const kept = [];
     kept?.push(function optional() { here() });
     if (kept.push(function tested() { here() }) > 0) String.raw\`\${kept.push(function quoted() { here() })}\`;
     identity(kept).last = function () { here() };`,
    { 'kept[0]': '.optional', 'kept[1]': '.tested', 'kept[2]': '.quoted', 'kept.last': '.last' },
  ],
  [
    'a script inside a function that is called at once',
    `const kept = [];
     (function () { function one() { here() } kept.push(one) })();
     (async () => { const two = () => here(); kept.push(two) })();
     !function () { var three = function () { here() }; kept.push(three) }.call(null);
     const four = (() => { let count = 0; return () => here(count++) })();`,
    { 'kept[0]': '.one', 'kept[1]': '.two', 'kept[2]': '.three', four: '.four' },
  ],
  [
    'code without semicolons',
    `const one = () => { here() }
     [1].forEach(identity)
     const table = {}
     table.two = () => { here() }
     (identity)(2)
     if (table) var three = () => { here() }
     else three = null
     class Fields { four = () => { here() }
       ['five']() { here() } }`,
    { one: '.one', 'table.two': 'table.two', three: '.three', 'new Fields().four': 'Fields.four' },
  ],
  [
    'code without spaces',
    `const a=(()=>{return{b(){here()}}})(),c=(()=>{return()=>here()})();function d(){here()}class E{f=()=>here();#g(){here()}h(){this.#g()}}`,
    { 'a.b': 'a.b', c: '.c', d: '.d', 'new E().f': 'E.f', 'new E().h': 'E.h E.#g' },
  ],
  [
    'names in other scripts',
    `const emoji = '😀😀'; const größe = () => here(); function 合計() { here() } const $ = { _$() { here() } };`,
    { größe: '.größe', 合計: '.合計', '$._$': '$._$' },
  ],
  [
    'a function on the global object',
    `globalThis.announce = function () { here() };`,
    { 'globalThis.announce': '.announce' },
  ],
  [
    'functions on a function',
    `function parse() { here() }
     parse.strict = () => here();
     const format = Object.assign(() => here(), { short() { here() } });`,
    { parse: '.parse', 'parse.strict': 'parse.strict', format: '.format', 'format.short': 'format.short' },
  ],
  [
    'a capital that is no constructor',
    `function GET() { here() }\nconst Page = () => here();`,
    { GET: '.GET', Page: '.Page' },
  ],
];
