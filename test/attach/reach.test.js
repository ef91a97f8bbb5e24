const { expect } = require('chai');
const { AGENT, NODE_MAJOR, compile, createApp, spyOn, writeFiles } = require('../support/app.js');
const { heddle } = require('../cli/support.js');
const {
  CART,
  CONSOLE,
  SHOP,
  attach,
  attached,
  describeOnLinux,
  endProcesses,
  logged,
  startApp,
} = require('./support.js');

const TYPED_CART = `export interface Priced { price(item: string): number }
  export class Cart implements Priced {
    price(item: string): number { return item.length; }
    private clear(): void {}
  }`;

describeOnLinux('what attach reaches', () => {
  afterEach(endProcesses);

  it('weaves CommonJS exports, and says each time what it cannot reach', async () => {
    const app = await startApp({
      'lib/math.js': 'function hidden() {}\nexports.add = (a, b) => (hidden(), a + b);',
      'lib/store.js': 'class Store { get() {} }\nmodule.exports = new Store();',
      'lib/frozen.js': 'module.exports = Object.freeze({ ice() {} });',
      'node_modules/pkg/index.js': 'exports.Client = class Client { send() {} };',
      'app.js': `const math = require('./lib/math.js'), store = require('./lib/store.js'), { Client } = require('pkg');
        require('./lib/frozen.js');
        const get = store.get.bind(store);
        ${CONSOLE}`,
    });
    const code = 'math.add(1, 2), store.get(), get(), new Client().send()';
    const first = await logged(app, '*', code, '--verbose');
    const second = await logged(app, '*', code, '--verbose', '--dependency', 'pkg', '--dependency', 'pgk');
    expect(second.stderr.match(/--dependency .*/g)).to.deep.equal([
      '--dependency pgk: the app has loaded no such package',
    ]);
    expect(first.names).to.deep.equal(['math.add', 'Store.get']);
    expect(second.names).to.deep.equal(['math.add', 'Store.get', 'pkg.Client.send']);
    for (const { stderr } of [first, second]) {
      expect(stderr).to.match(/cannot weave math\.hidden .* not exported/);
      expect(stderr).to.match(/cannot weave frozen\.ice .* frozen/);
      expect(stderr).to.match(/cannot advise every call of math\.add/);
      expect(stderr).to.match(/may miss calls of Store\.get: app\.js binds/);
    }
  });

  it('weaves ES modules under a pending top-level await, and runs none that has not run', async () => {
    const app = await startApp(
      {
        'cart.mjs': `export ${CART}\nexport const orders = { list() {} };\nexport function total() {}`,
        'optional.mjs': 'import { missing } from "./unrun.mjs";',
        'unrun.mjs': 'console.log("it ran");',
        'app.mjs': `import { Cart, orders } from './cart.mjs';
          await import('./optional.mjs').catch(() => {});
          ${CONSOLE}
          await new Promise(() => {});`,
      },
      { args: ['app.mjs'] },
    );
    const { names, stderr } = await logged(app, '*', 'new Cart().price("a"), orders.list()');
    expect(names).to.deep.equal(['Cart.price', 'orders.list']);
    expect(stderr).to.include('cannot weave cart.total');
    expect(app.output.stdout).not.to.include('it ran');
  });

  for (const [name, type, args, minimum] of [
    ['tsx as CommonJS', 'commonjs', ['--import', 'tsx'], 20],
    ['tsx as ES modules', 'module', ['--import', 'tsx'], 20],
    ['tsx and the agent', 'commonjs', ['--require', AGENT, '--import', 'tsx'], 20],
    ['type stripping', 'module', [], 22],
  ]) {
    if (NODE_MAJOR < minimum) continue;
    it(`goes by TypeScript's declarations under ${name}`, async () => {
      const files = {
        'package.json': { name: 'shop', type },
        'heddle.json': { watch: true },
        'src/cart.ts': TYPED_CART,
        'src/app.ts': `import { Cart } from './cart.ts';\nglobalThis.cart = new Cart();\n${CONSOLE}`,
      };
      const app = await startApp(files, { args: [...args, 'src/app.ts'], packages: ['tsx'] });
      const { names } = await logged(app, 'execution(public * Priced+.*(..))', 'cart.price("a"), cart.clear()');
      expect(names).to.deep.equal(['Cart.price']);
    });
  }

  it('weaves what runs, not what has been deployed since, and does not pause at a debugger statement', async () => {
    const app = await startApp(SHOP);
    writeFiles(app.dir, { 'src/shop/cart.js': 'exports.Cart = class Cart { other() {} };' });
    await app.ask('void setInterval(() => { debugger; }, 1)');
    expect((await logged(app, 'Cart.price', 'cart.add("a", 1)')).names).to.deep.equal(['shop.Cart.price']);
  });

  it('says so of a file that is too large to parse in one step', async () => {
    const app = await startApp({ ...SHOP, 'src/shop/cart.js': SHOP['src/shop/cart.js'] + ' '.repeat(1e6) });
    const { status, stderr } = await attach(app.pid, '--log', 'Cart');
    expect(status).to.equal(1);
    expect(stderr).to.include('cannot weave src/shop/cart.js: parsing over 1000000 characters');
  });

  it("finds the root from the script's package, wherever the app was started", async () => {
    const dir = createApp({ ...SHOP, 'src/package.json': { type: 'commonjs' }, 'src/main.js': 'require("../app.js")' });
    const app = await startApp(createApp({}), { args: ['--title=shop', `${dir}/src/main`] });
    expect((await logged(app, 'Cart.price', 'cart.price("a")')).names).to.deep.equal(['shop.Cart.price']);
  });

  for (const [layout, packages, cwd, expected] of [
    ['in another package', { '.': { name: 'outer' }, web: { private: true } }, 'web', 'shop.Cart.price'],
    ['above the working directory', { web: {} }, 'web/src/shop', 'shop.Cart.price'],
    ['in its source root', { web: { name: 'web' }, 'web/src/shop': {} }, 'web/src/shop', 'shop.Cart.price'],
    ['below the working directory', { '.': { name: 'outer' }, web: {} }, '.', 'web.src.shop.Cart.price'],
  ]) {
    it(`names a method as heddle run does, with a nameless package.json ${layout}`, async () => {
      const dir = createApp({
        ...Object.fromEntries(Object.entries(packages).map(([folder, json]) => [`${folder}/package.json`, json])),
        'web/src/shop/cart.js': SHOP['src/shop/cart.js'],
        'web/src/shop/main.js': `const cart = new (require('./cart.js').Cart)();
          cart.price('a');
          ${CONSOLE}`,
      });
      const script = `${dir}/web/src/shop/main.js`;
      const app = await startApp(`${dir}/${cwd}`, { args: [script] });
      expect((await logged(app, 'Cart.price', 'cart.price("a")')).names).to.deep.equal([expected]);
      const { stderr } = heddle(app.dir, ['run', '--log', 'Cart.price', '--', 'node', script]);
      expect(stderr).to.include(` ${expected}("a")`);
    });
  }

  it("takes the names of the app's heddle.json, and runs none of its aspects", async () => {
    const configuration = spyOn('within(*)', {
      basePackage: 'com.acme',
      pointcuts: { prices: 'execution(* price(..))' },
    });
    const app = await startApp({ ...SHOP, 'heddle.json': configuration });
    expect((await logged(app, 'prices()', 'cart.add("a", 1)')).names).to.deep.equal(['com.acme.shop.Cart.price']);
    expect(app.output.stderr).not.to.include('> ');
  });

  for (const [name, code] of [
    ['set its title and left its folder', 'process.title = "shop", process.chdir("/")'],
    ['left its folder', 'process.chdir("/")'],
  ]) {
    it(`finds the named pointcuts of an app that has ${name}`, async () => {
      const app = await startApp({ ...SHOP, 'heddle.json': { pointcuts: { prices: 'execution(* price(..))' } } });
      await app.ask(code);
      expect((await logged(app, 'prices()', 'cart.add("a", 1)')).names).to.deep.equal(['shop.Cart.price']);
    });
  }

  it("reads the app's HEDDLE_CONFIG as the agent does, and names the fault that hides its pointcuts", async () => {
    const files = { ...SHOP, 'conf/live.json': { pointcuts: { all: 'within(*)' }, bogus: 1 } };
    const app = await startApp(files, { env: { HEDDLE_CONFIG: 'conf\\live.json' } });
    const { status, stderr } = await attach(app.pid, '--log', 'all()');
    expect(stderr).to.match(/live\.json:.*"bogus"[^]*no pointcut is named "all"/);
    expect(status).to.equal(2);
  });

  it("leaves a running agent's log and wrappers as they are", async () => {
    const configuration = { watch: true, aspects: [{ use: 'log', pointcut: 'execution(* add(..))' }] };
    const app = await startApp({ ...SHOP, 'heddle.json': configuration }, { agent: ['--require', AGENT] });
    await app.ask('cart.add("a", 0), void (first = state())');
    const { names } = await logged(app, 'Cart', 'cart.add("a", 1)');
    expect(names).to.deep.equal(['shop.Cart.price', 'shop.Cart.add']);
    expect(await app.ask('cart.add("a", 2), [isPristine(), String(cart.add)]')).to.deep.equal([
      true,
      'add(item, count) { return this.price(item) * count; }',
    ]);
    await app.waitFor(/add\("a", 2\)/);
    expect(app.output.stderr.match(/Cart\.\w+\(.*\)/g)).to.deep.equal([0, 1, 2].map((n) => `Cart.add("a", ${n})`));
  });

  it('leaves no wrapper, and takes none from the agent, when a reload comes in between', async () => {
    const files = { ...SHOP, 'heddle.json': { watch: true }, 'tax.js': 'function tax() {}\nexports.tax = tax;' };
    const app = await startApp(files, { agent: ['--require', AGENT] });
    let reloads = 0;
    async function reload(configuration) {
      writeFiles(app.dir, { 'heddle.json': { watch: true, ...configuration } });
      await app.waitFor(new RegExp(`(reloaded[^]*){${++reloads}}`));
    }
    const spying = spyOn('execution(* price(..)) || execution(* tax(..))');
    const calls = 'cart.price("a"), require("./tax.js").tax()';
    await app.ask(`${calls}, void (first = state())`);
    const command = await attached(app.pid, '--log', '*');
    await reload(spying);
    await command.detach();
    await app.ask(calls);
    await reload({});
    expect(await app.ask('Cart.prototype.price === first[1]')).to.equal(true);
    await reload(spying);
    await app.ask(calls);
    app.child.stdin.end();
    expect((await app.exited).hits).to.deep.equal(['shop.Cart.price', 'tax.tax', 'shop.Cart.price', 'tax.tax']);
  });

  it('keeps the role metadata that a NestJS guard reads', async () => {
    const dir = createApp(
      {
        'package.json': { name: 'nest' },
        'src/admin.ts': `import { Controller, ExecutionContext, Get, SetMetadata, UseGuards } from '@nestjs/common';
          import { Reflector } from '@nestjs/core';
          const guard = { canActivate(context: ExecutionContext) {
            const role = new Reflector().get('role', context.getHandler());
            return !role || context.switchToHttp().getRequest().headers.role === role;
          } };
          @Controller() @UseGuards(guard)
          export class Admin {
            @Get() @SetMetadata('role', 'admin') secrets() { return this.read(); }
            read() { return 'secret'; }
          }`,
        'app.js': `require('reflect-metadata');
          const { Admin } = require('./dist/admin.js');
          class Root {}
          require('@nestjs/common').Module({ controllers: [Admin] })(Root);
          require('@nestjs/core').NestFactory.create(Root, { logger: false }).then(async (nest) => {
            const url = 'http://127.0.0.1:' + (await nest.listen(0, '127.0.0.1')).address().port;
            const seen = [];
            const look = async () => seen.push([
              (await fetch(url)).status,
              (await fetch(url, { headers: { role: 'admin' } })).status,
              Reflect.getMetadata('role', Admin.prototype.secrets),
            ]);
            ${CONSOLE}
          });`,
      },
      ['@nestjs/common', '@nestjs/core', '@nestjs/platform-express', 'reflect-metadata'],
    );
    compile(dir, { experimentalDecorators: true });
    const app = await startApp(dir);
    const { names, stderr } = await logged(app, 'Admin', 'look()');
    expect(names).to.deep.equal(['Admin.read']);
    expect(stderr).to.match(/may miss calls of Admin\.secrets: .*decorator/);
    expect(await app.ask('look().then(() => seen)')).to.deep.equal(Array(2).fill([403, 200, 'admin']));
  });
});
