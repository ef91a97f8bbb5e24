// The forms that docs/reach.md promises. Each is [title, code]; the code makes its own calls, some through `later`.
exports.woven = [
  [
    'a declaration, a variable and a property of exports',
    `function list() {}
     const show = () => {};
     exports.save = function () {};
     list(1);
     list.call({ user: 'Ada' }, 2, 3);
     show({ id: 4 });
     exports.save([5]);`,
  ],
  [
    'a literal as module.exports',
    `module.exports = { list() {} };
     later((orders) => orders.list(1));`,
  ],
  [
    'named functions that are given to a router',
    `const routes = [];
     routes.push('/', function list() {});
     routes.push({ show() {} });
     routes[1](1);
     routes[2].show(2);`,
  ],
  [
    'a handler that goes through a wrapper',
    `const withUser = (handler) => (request) => handler(request, 'user');
     const list = withUser(async (request, user) => {});
     list('request', 'dropped');`,
  ],
  [
    'a handler whose wrapper calls it never or twice',
    `const never = (handler) => () => {};
     const twice = (handler) => (id) => [handler(id), handler(id + 1)];
     const list = never(() => {});
     const show = twice(() => {});
     list(1);
     show(2);`,
  ],
  [
    'a handler whose wrapper is given several functions',
    `const chain = (check, handler) => (id) => check(id) && handler(id + 1);
     const list = chain((id) => true, (nextId) => {});
     list(1);`,
  ],
  [
    'a handler whose wrapper returns a proxy, or a function with state',
    `const list = makeProxy((id) => {});
     const show = counting((id) => {});
     list(1);
     show(2);`,
  ],
  [
    'a function as module.exports',
    `module.exports = function () {};
     later((orders) => orders(1));`,
  ],
  [
    'the functions of an object',
    `const api = { list() {} };
     api.show = () => {};
     Object.assign(api, { save() {} });
     for (const verb of ['get', 'put']) api[verb] = function () {};
     for (const name of Object.keys(api)) api[name](name);
     const { list } = api;
     list('detached');`,
  ],
  [
    'an object from a factory of the same file',
    `function createApi() {
       return { list() {} };
     }
     const api = createApi('options');
     api.list(1);`,
  ],
  [
    'nested objects',
    `const resolvers = { Query: { list() {} } };
     resolvers.Query.list(null, { first: 10 });`,
  ],
  [
    'the methods and fields of a class',
    `class Cart {
       empty = () => {};
       constructor() {
         this.pay = () => {};
       }
       add() {}
       static create() {}
     }
     Cart.prototype.remove = function () {};
     class GiftCart extends Cart {}
     for (const cart of [new Cart(), new GiftCart()]) {
       cart.add(1);
       cart.remove(2);
       cart.empty(3);
       cart.pay(4);
       cart.constructor.create(5);
     }
     const { empty, pay } = new Cart();
     empty('detached');
     pay('detached');`,
  ],
  [
    'a #private method and a symbol',
    `class Cart {
       #total() {}
       *[Symbol.iterator]() {
         yield this.#total('net');
       }
     }
     Array.from(new Cart());`,
  ],
  [
    'a function that is aliased and inherited',
    `const api = { list() {} };
     const alias = { all: api.list };
     const heir = Object.create(api);
     alias.all(1);
     heir.list(2);`,
  ],
  [
    'strict code',
    `'use strict';
     function list(first, second = 2, ...rest) {}
     list();
     list.call(7, undefined, undefined, 3, 4);
     list.call(null);`,
  ],
];

exports.reported = [
  [
    'a function expression that uses its own name as a value',
    `const run = function once() {
       identity(once);
     };
     run(1);`,
  ],
  [
    'a function that uses arguments.callee',
    `const run = function () {
       identity(arguments.callee);
     };
     run(1);`,
  ],
  [
    'a function expression that calls itself by its own name',
    `const run = function walk(depth) {
       if (depth > 0) walk(depth - 1);
     };
     run(2);`,
  ],
  [
    'a function that other code may already hold',
    `const listeners = [];
     function createStore() {
       function save() {}
       listeners.push(save);
       return { save };
     }
     const store = createStore();
     store.save(1);
     listeners[0](2);`,
  ],
  [
    "a factory's function that the factory calls too",
    `function createStore() {
       function load() {}
       load('by the factory');
       return { load, reload: () => load('by a sibling') };
     }
     const store = createStore();
     store.load('through the object');
     store.reload();`,
  ],
  [
    'a class inside a function',
    `exports.Dated = (Base) => class extends Base { touch() {} };
     later(({ Dated }) => new (Dated(Object))().touch(1));`,
  ],
  [
    'a class inside a function, which its file extends',
    `const Dated = (Base) => class extends Base { touch() {} };
     class Post extends Dated(Object) {}
     new Post().touch('the copy of the file');
     later(() => new (Dated(Object))().touch('a later copy'));`,
  ],
  [
    'a function put on a built-in or another global object',
    `Array.prototype.last = function () {};
     Math.double = () => {};
     [1].last(1);
     Math.double(2);
     later(() => delete Array.prototype.last);`,
  ],
  [
    'a function given to a setter',
    `let listener;
     const socket = { set onmessage(fn) { listener = fn } };
     socket.onmessage = () => {};
     listener(1);`,
  ],
  [
    'a function given to a proxy',
    `const socket = new Proxy({}, {});
     socket.onmessage = () => {};
     socket.onmessage(1);`,
  ],
  [
    'a function that is frozen before Heddle sees it',
    `function createApi() {
       return Object.freeze({ list() {} });
     }
     const api = createApi();
     api.list(1);`,
  ],
  [
    'a field with a computed name',
    `const name = 'run';
     class Job { [name] = () => {} }
     new Job().run(1);`,
  ],
  [
    'a wrapped handler whose key is computed in place',
    `const api = { ['li' + 'st']: asyncHandler(() => {}) };
     api.list(1);`,
  ],
  [
    'a field whose wrapper returns a proxy or a callable object',
    `class Job {
       run = makeProxy(() => {});
       stop = counting(() => {});
     }
     new Job().run(1);
     new Job().stop(2);`,
  ],
];

exports.notReached = [
  [
    'constructors, getters and setters',
    `class Cart {
       constructor(owner) {}
       get total() {}
       set total(value) {}
     }
     function Layer(path) {
       this.path = path;
     }
     function route(path) {
       this.path = path;
     }
     function Empty() {}
     const cart = new Cart('Ada');
     cart.total = cart.total;
     Layer.call({}, '/');
     new route('/');
     new Empty();`,
  ],
  [
    'functions that have one sign of a constructor',
    `function Page() {}
     function remember(path) {
       this.path = path;
     }
     function made() {}
     Page(1);
     remember.call({}, '/');
     made(2);
     new made(3);`,
  ],
  [
    'functions without a name',
    `const routes = [];
     routes.push((request, response) => {});
     routes.push(function () {});
     for (const route of routes) route(1);`,
  ],
  [
    'helpers inside a function',
    `function main() {
       function helper() {}
       const arrow = () => {};
       helper(1);
       arrow(2);
     }
     main();`,
  ],
  [
    'routes inside an exported function',
    `module.exports = (routes) => {
       routes.push(function list() {});
       return routes;
     };
     later((install) => install([])[0](1));`,
  ],
  [
    'what a factory returns after its file has loaded',
    `exports.createApi = () => ({ list() {} });
     later(({ createApi }) => createApi().list(1));`,
  ],
  [
    'a wrapped handler that a callback stores',
    `const api = {};
     ['list'].forEach((name) => {
       api[name] = asyncHandler(() => {});
     });
     later(() => api.list(1));`,
  ],
  [
    'an object of functions in an instance field',
    `class Controller { routes = { list() {} } }
     later(() => new Controller().routes.list(1));`,
  ],
  [
    "classes and loops in the shape of Babel's ES5 output",
    `function _createClass(constructor, members) {
       for (const { key, value } of members) constructor.prototype[key] = value;
       return constructor;
     }
     function _classPrivateMethodInitSpec(instance, brand) {
       brand.add(instance);
     }
     function _assertClassBrand(brand, instance, method) {
       return method;
     }
     var KEY = 'computed';
     var _Cart_brand = new WeakSet();
     var Cart = function () {
       function Cart() {
         _classPrivateMethodInitSpec(this, _Cart_brand);
       }
       return _createClass(Cart, [
         { key: 'add', value: function add(item) { _assertClassBrand(_Cart_brand, this, _total).call(this, item) } },
         { key: KEY, value: function value() {} },
       ]);
     }();
     function _total() {}
     var routes = [];
     var _loop = function _loop() {
       var handle = function handle() {};
       routes.push(handle);
     };
     for (var index = 0; index < 1; index++) _loop();
     later(() => new Cart().add(1));
     later(() => new Cart().computed(2));
     later(() => routes[0](3));`,
  ],
  [
    'functions in a with block',
    `const routes = [];
     with (routes) {
       push(function list() {});
       exports.show = function () {};
     }
     exports.show('while the file loads');
     later(() => routes[0](1));
     later(() => exports.show(2));`,
  ],
  [
    'a function in a computed key',
    `const routes = [];
     const api = { [routes.push(function list() {})]: true };
     later(() => routes[0](1));`,
  ],
  [
    'a declaration that is the whole body of an if or a label',
    `if (exports) function list() {}
     if (exports) function show() {}
     label: function save() {}
     exports.show = show;
     show('while the file loads');
     later(() => list(1));
     later(() => exports.show(2));
     later(() => save(3));`,
  ],
  [
    'a function without a name that a call puts in its place',
    `const api = {};
     Reflect.set(api, 'list', () => {});
     later(() => api.list(1));`,
  ],
  [
    "a compiler's helpers",
    `var __awaiter = (this && this.__awaiter) || function (self, args, P, generator) {};
     __awaiter(this, undefined, undefined, function* () {});`,
  ],
  [
    'code that eval, vm and new Function run',
    `exports.list = eval('(function list() {})');
     exports.show = require('node:vm').runInThisContext('(function show() {})');
     exports.save = new Function('id', '');
     later((orders) => [orders.list(1), orders.show(2), orders.save(3)]);`,
  ],
  [
    'a reference taken inside the statement that defines the function',
    `class Cart {
       static early = this.prototype.add;
       add() {}
     }
     let copy;
     const list = (copy = () => {}), show = list;
     Cart.early(1);
     new Cart().add(2);
     copy(3);
     show(4);`,
  ],
];

/** To be compiled with Babel's `async-to-generator`. */
exports.lowered = [
  [
    'async functions, methods and fields',
    `class Auth {
       logout = async (user) => {};
       async login(user, password) {}
     }
     async function load(id) {}
     const save = async (id) => {};
     later(() => new Auth().login('ada', 'secret'));
     later(() => new Auth().logout('ada'));
     later(() => load(1));
     later(() => save(2));`,
  ],
];
