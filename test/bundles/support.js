const path = require('node:path');
const esbuild = require('esbuild');

/** A configuration whose aspect prints each call's full name and line. */
function spyOnAll(pointcut = 'execution(* *(..)) || execution(new(..))', rest = {}) {
  const joinPoints = ['method', 'closure', 'accessor', 'constructor'];
  return {
    'names.cjs': `exports.before = ({ signature }) => process._rawDebug('> ' + signature.fullName + ':' + signature.line);`,
    'heddle.json': { aspects: [{ use: './names.cjs', pointcut, joinPoints }], ...rest },
  };
}

/** Bundles `src/main.js` as `dist/app.js`, with its map, unless the options say otherwise. */
function bundle(dir, options = {}) {
  const defaults = { entryPoints: ['src/main.js'], outfile: 'dist/app.js', platform: 'node', sourcemap: true };
  const settings = { absWorkingDir: dir, bundle: true, logLevel: 'error', ...defaults, ...options };
  esbuild.buildSync(settings);
  return settings.outfile && { args: [path.join(dir, settings.outfile)] };
}

const SHOP = {
  'package.json': { name: 'shop', type: 'module' },
  'dist/package.json': { type: 'commonjs' },
  'node_modules/pad/package.json': { name: 'pad', type: 'module' },
  'node_modules/pad/index.js': `export class Pad {
  left(text) {
    return ' ' + text;
  }
}`,
  'src/shop/cart.js': `import { Pad } from '../../node_modules/pad/index.js';
export class Cart {
  #items = [];
  onAdd = (item) => this.#log(item);
  constructor(owner) {
    this.owner = owner;
  }
  async add(item) {
    this.#items.push(item);
    this.onAdd(item);
  }
  #log(item) {
    console.log(new Pad().left(item));
  }
  get size() {
    return this.#items.length;
  }
  static of(owner) {
    return new Cart(owner);
  }
}
export function list(item) {
  setImmediate(() => console.log('listed', item));
}
export default function (item) {
  console.log('default', item);
}`,
  'src/web/routes.js': `export function list(page) {
  console.log(new Error('page ' + page).stack.match(/(routes|main|index)\\.js:\\d+:\\d+/g).slice(0, 2).join(' '));
}
export const show = globalThis.Object(async (id) => console.log('show', id));
export const add = (a) => (b) => console.log(a + b);`,
  'src/main.js': `import byDefault, { Cart, list } from './shop/cart.js';
import * as routes from './web/routes.js';
setImmediate(async () => {
  const cart = Cart.of('ann');
  await cart.add('tea');
  for (const fn of [list, list, byDefault, byDefault, routes.show, routes.show]) await fn(cart.size);
  for (const add of [routes.add, routes.add]) add(1)(2);
  for (const fn of process.sourceMapsEnabled ? [routes.list, routes.list] : []) fn(1);
});`,
};

module.exports = { bundle, SHOP, spyOnAll };
