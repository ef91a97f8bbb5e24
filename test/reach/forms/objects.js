module.exports = [
  [
    'an object literal',
    `const orders = {
       list() { here() },
       async load() { await 0; here() },
       arrow: () => here(),
       plain: function () { here() },
       'quoted-key'() { here() },
       get total() { return 1 },
     };
     const copy = orders.list;`,
    {
      copy: 'orders.list',
      'orders.load': 'orders.load',
      'orders.arrow': 'orders.arrow',
      'orders.plain': 'orders.plain',
      'orders["quoted-key"]': 'orders.quoted-key',
    },
  ],
  [
    'nested literals',
    `const resolvers = { Query: { user() { here() }, deep: { a: { b: { c: () => here() } } } } };`,
    { 'resolvers.Query.user': 'resolvers$Query.user', 'resolvers.Query.deep.a.b.c': 'resolvers$Query$deep$a$b.c' },
  ],
  [
    'a literal with a spread',
    `const base = { shared() { here() }, replaced() { here() } };
     const merged = { first() { here() }, replaced() {}, ...base, last: () => here(), ...{ inline() { here() } } };
     const maybe = { ...(base && { extra() { here() } }) };`,
    {
      'merged.first': 'merged.first',
      'merged.replaced': 'base.replaced',
      'merged.last': 'merged.last',
      'merged.inline': 'merged.inline',
      'maybe.extra': 'maybe.extra',
    },
  ],
  [
    'computed keys',
    `const ADD = 'ad' + 'ded', UNDO = 'un' + ADD;
     const reducers = { [ADD]() { here() }, [ADD + 'Twice']: () => here(), [UNDO]: asyncHandler(() => here()) };`,
    {
      'reducers.added': 'reducers.added',
      'reducers.addedTwice': 'reducers.addedTwice',
      'reducers.unadded': 'reducers.unadded',
    },
  ],
  [
    'a frozen literal',
    `const frozen = Object.freeze({ list() { here() } });
     const later1 = { show() { here() } };
     Object.freeze(later1);
     console.log(Object.isFrozen(frozen), Object.isFrozen(later1));`,
    { 'frozen.list': 'frozen.list', 'later1.show': 'later1.show' },
  ],
  [
    'an object that is filled afterwards',
    `const api = {};
     api.list = function () { here() };
     api['show'] = asyncHandler(() => here());
     const copy = api.list;
     Object.assign(api, { merged() { here() } });
     Object.defineProperty(api, 'defined', { value: () => here() });
     Object.defineProperty(api, 'shorthand', { value() { here() } });
     Object.defineProperties(api, { several: { value: function () { here() } } });`,
    {
      copy: 'api.list',
      'api.show': 'api.show',
      'api.merged': 'api.merged',
      'api.defined': 'api.defined',
      'api.shorthand': 'api.shorthand',
      'api.several': 'api.several',
    },
  ],
  [
    'an object that is filled in a loop',
    `const logger = Object.create(null);
     for (const level of ['info', 'warn']) logger[level] = () => here();
     const copy = logger.info;
     for (const level of ['debug']) { const write = function () { here() }; logger[level] = write }
     for (const level of ['fatal']) logger[level] = asyncHandler(() => here());`,
    {
      copy: 'logger.info',
      'logger.warn': 'logger.warn',
      'logger.debug': 'logger.debug',
      'logger.fatal': 'logger.fatal',
    },
  ],
  [
    'an object that is built from a list',
    `const reduced = ['get'].reduce((all, verb) => { all[verb] = () => here(); return all }, {});
     const entries = Object.fromEntries(['put'].map((verb) => [verb, () => here()]));`,
    { 'reduced.get': 'reduced.get', 'entries.put': 'entries.put' },
  ],
  [
    'handlers in a literal',
    `const controller = { list: asyncHandler(async () => here()) };`,
    { 'controller.list': 'controller.list' },
  ],
  [
    'a table of routes',
    `const routes = [{ path: '/', handler() { here() } }, { path: '/a', handler: () => here() }];
     const kept = [];
     kept.push({ method: 'GET', serve() { here() } });`,
    { 'routes[0].handler': 'routes.handler', 'routes[1].handler': 'routes.handler', 'kept[0].serve': '.serve' },
  ],
  [
    'a literal that is given to a call',
    `const store = identity({ actions: { save() { here() } }, reset() { here() } });`,
    { 'store.reset': 'store.reset', 'store.actions.save': 'store$actions.save' },
  ],
  [
    'the revealing module pattern',
    `const counter = (function () {
       function hidden() { here() }
       return { next() { hidden() }, shown: hidden };
     })();`,
    { 'counter.next': 'counter.next .hidden', 'counter.shown': '.hidden' },
  ],
  [
    'what a factory makes while the file loads',
    `function createService() {
       function remove() { here() }
       return { find() { here() }, save: async () => here(), remove };
     }
     const users = createService(), orders = createService();
     const kept = [users.find];`,
    {
      'kept[0]': 'users.find',
      'orders.find': 'orders.find',
      'users.save': 'users.save',
      'users.remove': 'users.remove',
    },
  ],
  [
    'an object with a prototype',
    `const base = { greet() { here() } };
     const child = { __proto__: base, greet() { super.greet() } };
     const other = Object.create(base, { own: { value: () => here() } });`,
    { 'child.greet': 'child.greet base.greet', 'other.greet': 'base.greet', 'other.own': 'other.own' },
  ],
  [
    'two functions with one text',
    `const left = { run: () => 1 }, right = { run: () => 1 };`,
    { 'right.run': 'right.run', 'left.run': 'left.run' },
  ],
];
