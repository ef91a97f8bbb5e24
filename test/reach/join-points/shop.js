// One app with every kind of join point. It is valid as JavaScript and as TypeScript.

/** The body of `web/shop.js`, which runs each of its functions once. */
exports.CODE = `const pending = [];
const router = {
  get(path, handler) {
    pending.push(handler);
  },
};
router.get('/', () => 'home');
router.get('/about', function () { return 'about' });
router.get('/help', function help() { return 'help' });

class Cart {
  #items = [];
  constructor(owner) {
    this.owner = owner;
  }
  get total() {
    return this.#items.length;
  }
  set total(value) {
    this.#items.length = value;
  }
  static get empty() {
    return true;
  }
  async save() {
    const check = (item) => item;
    function stamp() {}
    stamp();
    const sorted = [2, 1].map((n) => n).sort((a, b) => a - b);
    'a'.replace(/a/, (letter) => letter);
    await new Promise((resolve) => resolve());
    return Promise.resolve(check(sorted))
      .then(() => 1)
      .then(() => 2);
  }
}

function Till(float) {
  this.float = float;
}

function createRepo() {
  return {
    findAll() {
      return [];
    },
    count: async () => 0,
  };
}

function defineModel() {
  return class Order {
    constructor() {
      this.isPaid = false;
    }
    pay() {}
    get state() {
      return 'new';
    }
  };
}

function multiplier(factor) {
  return (n) => n * factor;
}

async function main() {
  const results = pending.map((handler) => handler());
  const cart = new Cart('ada');
  cart.total = 2;
  results.push(cart.total, Cart.empty, await cart.save(), new Till(5));
  const repo = createRepo();
  results.push(repo.findAll(), await repo.count());
  const order = new (defineModel())();
  results.push(order.pay(), order.state, multiplier(2)(4));
  console.log(JSON.stringify(results));
}
setImmediate(main);`;

const names = (text) =>
  text
    .split(' ')
    .map((name) => `web.${name}`)
    .sort();

/** By kind, the names of its functions. */
exports.NAMES = {
  method: names('router.get Cart.save shop.createRepo shop.defineModel shop.multiplier shop.main shop.help'),
  closure: names(
    'shop.$get shop.$get$2 Cart.check Cart.stamp Cart.save$then Cart.save$then$2 shop.findAll shop.count Order.pay shop.multiplier$return',
  ),
  constructor: names('Cart.new Till.new Order.new'),
  accessor: names('Cart.get$total Cart.set$total Cart.get$empty Order.get$state'),
};
