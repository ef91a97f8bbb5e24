module.exports = [
  [
    'properties of exports',
    `exports.add = function () { here() };
     module.exports.load = async () => exports.add();
     exports.first = exports.second = () => here();
     const local = (exports.shared = function () { here() });
     exports.list = asyncHandler(async () => here());`,
    { 'self.load': '.load .add', 'self.second': '.first', local: '.shared', 'self.list': '.list' },
  ],
  [
    'a literal as module.exports',
    `function declared() { here() }
     module.exports = { add() { here() }, renamed: declared, nested: { deep() { here() } } };`,
    { 'self.add': '.add', 'self.renamed': '.declared', 'self.nested.deep': 'nested.deep' },
  ],
  [
    'a variable as module.exports',
    `const api = { list() { here() } };
     api.show = () => here();
     module.exports = api;`,
    { 'self.list': '.list', 'self.show': '.show' },
  ],
  [
    'an alias of module.exports',
    `var app = exports = module.exports = {};
     app.init = function init() { here() };
     ['get'].forEach(function (verb) { app[verb] = function () { here() } });`,
    { 'self.init': '.init', 'self.get': '.get' },
  ],
  ['a function as module.exports', `module.exports = function () { here() };`, { self: '.default' }],
  ['a handler as module.exports', `module.exports = asyncHandler(() => here());`, { self: '.default' }],
  [
    'a named function as module.exports',
    `module.exports = function connect() { here() };
     module.exports.close = () => here();`,
    { self: '.connect', 'self.close': '.close' },
  ],
  ['a class as module.exports', `module.exports = class { find() { here() } };`, { 'new self().find': '.find' }],
  [
    'exports above their declarations',
    `module.exports = Layer;
     module.exports.parse = parse;
     function Layer() {}
     Layer.prototype.match = function () { here() };
     function parse() { here() }`,
    { 'new self().match': 'Layer.match', 'self.parse': '.parse' },
  ],
  [
    'exports that are merged or defined',
    `Object.assign(exports, { merged() { here() } });
     Object.defineProperty(exports, 'defined', { value: () => here(), enumerable: true });
     const hidden = () => here();
     Object.defineProperty(exports, 'viaGetter', { get: () => hidden });`,
    { 'self.merged': '.merged', 'self.defined': '.defined', 'self.viaGetter': '.hidden' },
  ],
  ['frozen exports', `module.exports = Object.freeze({ add() { here() } });`, { 'self.add': '.add' }],
  [
    'a UMD wrapper',
    `(function (root, factory) {
       if (typeof module === 'object') module.exports = factory(); else root.lib = factory();
     })(this, function () {
       function helper() { here() }
       return { run: function () { helper() } };
     });`,
    { 'self.run': '.run .helper' },
  ],
  [
    'a UMD wrapper that passes exports',
    `(function (factory) { factory(exports) })(function (out) { out.run = function () { here() } });`,
    { 'self.run': 'out.run' },
  ],
];
