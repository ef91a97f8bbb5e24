module.exports = [
  [
    'a class',
    `class UserService {
       find() { this.check() }
       check() { here() }
       async load() { await 0; here() }
       *each() { yield here() }
       static create() { here() }
       get size() { return 0 }
     }
     const copy = UserService.prototype.check;`,
    {
      'new UserService().find': 'UserService.find UserService.check',
      'new UserService().load': 'UserService.load',
      'new UserService().each': 'UserService.each',
      'UserService.create': 'UserService.create',
      copy: 'UserService.check',
    },
  ],
  [
    'inherited methods',
    `class Base { save() { here() } load() { here() } static make() { here() } }
     class Middle extends Base { load() { super.load() } }
     class Leaf extends Middle {}`,
    { 'new Leaf().save': 'Base.save', 'new Leaf().load': 'Middle.load Base.load', 'Leaf.make': 'Base.make' },
  ],
  [
    'class expressions',
    `const Cart = class { add() { here() } };
     const Alias = class Real { add() { here() } };
     const models = { Order: class { pay() { here() } } };
     const single = new (class Registry { find() { here() } })();`,
    {
      'new Cart().add': 'Cart.add',
      'new Alias().add': 'Real.add',
      'new models.Order().pay': 'Order.pay',
      'single.find': 'Registry.find',
    },
  ],
  [
    'a class that refers to itself',
    `class Config { static shared = new Config(); static get() { return Config.shared.read() } read() { here() } }`,
    { 'Config.get': 'Config.get Config.read' },
  ],
  [
    'a singleton that binds its methods',
    `class Controller { constructor() { this.list = this.list.bind(this) } list() { here() } }
     const controller = new Controller();
     const { list } = controller;`,
    { list: 'Controller.list' },
  ],
  [
    'arrow-function fields',
    `class Controller {
       list = () => here();
       load = async (id) => { await id; here() };
       wrapped = asyncHandler(async () => here());
       static build = () => here();
     }
     const { list } = new Controller();`,
    {
      list: 'Controller.list',
      'new Controller().load': 'Controller.load',
      'new Controller().wrapped': 'Controller.wrapped',
      'Controller.build': 'Controller.build',
    },
  ],
  [
    'a field that is given its own this',
    `class Task { run = async function () { console.log(this.id) }; id = 'task' }
     const other = { id: 'other', run: new Task().run };`,
    { 'other.run': 'Task.run' },
  ],
  [
    'functions that a constructor assigns',
    `class Socket {
       constructor(loud = true) {
         this.onData = () => here();
         if (loud) { this.onEnd = function () { here() } }
         this.listeners = new Set([this.onData, this.onEnd]);
       }
     }
     const socket = new Socket();
     later(() => console.log(socket.listeners.has(socket.onData), socket.listeners.has(socket.onEnd)));`,
    { 'socket.onData': 'Socket.onData', 'new Socket().onEnd': 'Socket.onEnd' },
  ],
  [
    '#private methods',
    `class Vault {
       #code = 7;
       #check() { here(this.#code) }
       async #load() { await 0; here() }
       static #make() { here() }
       open() { console.log(#check in this, this.#check === this.#check, this.#check.name); this.#check() }
       load() { return this.#load() }
       static make() { Vault.#make() }
     }`,
    {
      'new Vault().open': 'Vault.open Vault.#check',
      'new Vault().load': 'Vault.load Vault.#load',
      'Vault.make': 'Vault.make Vault.#make',
    },
  ],
  [
    '#private fields',
    `class Timer {
       #tick = () => here();
       #tock;
       static #reset = () => here();
       constructor() { this.#tock = () => here() }
       run() { this.#tick(); this.#tock(); Timer.#reset() }
     }`,
    { 'new Timer().run': 'Timer.run Timer.#tick Timer.#tock Timer.#reset' },
  ],
  [
    'computed and static members',
    `const name = 'dyn' + 'amic';
     class Shape { [name]() { here() } static { this.made = () => here() } static table = { draw() { here() } } }
     Shape.later = function () { here() };
     Shape.prototype.added = function () { here() };`,
    {
      'new Shape().dynamic': 'Shape.dynamic',
      'Shape.made': 'Shape.made',
      'Shape.table.draw': 'Shape$table.draw',
      'Shape.later': 'Shape.later',
      'new Shape().added': 'Shape.added',
    },
  ],
  [
    'a constructor function',
    `function Layer() { this.own = function () { here() } }
     Layer.prototype.match = function match() { here() };
     Layer.create = () => here();
     const proto = Layer.prototype;
     proto.aliased = proto.twin = function () { here() };`,
    {
      'new Layer().match': 'Layer.match',
      'new Layer().own': 'Layer.own',
      'Layer.create': 'Layer.create',
      'new Layer().twin': 'Layer.aliased',
    },
  ],
  [
    'prototypes that are replaced or merged',
    `var Route = function () {};
     Route.prototype = { constructor: Route, dispatch() { here() } };
     function Child() { Route.call(this) }
     Child.prototype = Object.create(Route.prototype);
     Object.assign(Child.prototype, { merged() { here() } });
     console.log(new Route().constructor === Route);`,
    { 'new Child().dispatch': 'Route.dispatch', 'new Child().merged': 'Child.merged' },
  ],
  [
    'methods added to a prototype in a loop',
    `function Router() {}
     ['get', 'post'].forEach(function (verb) { Router.prototype[verb] = function () { here() } });
     const copy = Router.prototype.get;
     class Client {}
     for (const verb of ['put']) Client.prototype[verb] = async function () { here() };
     for (const verb of ['head']) Object.defineProperty(Client.prototype, verb, { value() { here() }, writable: true });`,
    {
      copy: 'Router.get',
      'new Router().post': 'Router.post',
      'new Client().put': 'Client.put',
      'new Client().head': 'Client.head',
    },
  ],
  [
    'methods added by a function of the file',
    `class Client {}
     function define(verb) { Client.prototype[verb] = function () { here() } }
     define('patch');`,
    { 'new Client().patch': 'Client.patch' },
  ],
  [
    'a class as ES5 compilers write it',
    `var Point = (function () { function Point() {} Point.prototype.move = function () { here() }; return Point })();`,
    { 'new Point().move': 'Point.move' },
  ],
  [
    'classes that a function of the file makes',
    `const Dated = (Base) => class extends Base { touch() { here() } };
     class Post extends Dated(Object) {}
     function define() { return class Model { save() { here() } } }
     const Kept = define();`,
    { 'new Post().touch': 'Dated.touch', 'new Kept().save': 'Model.save' },
  ],
  [
    'a frozen prototype',
    `class Money { add() { here() } }
     Object.freeze(Money.prototype);`,
    { 'new Money().add': 'Money.add' },
  ],
];
