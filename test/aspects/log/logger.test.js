const { expect } = require('chai');
const { usePackages } = require('../../boundaries/services.js');
const { AGENT, createApp, run, start } = require('../../support/app.js');

const CART = `class Cart {
  add(item, password) {
    if (item === 'rum') throw new RangeError('too young');
    return 3;
  }
}
function shop() {
  new Cart().add('tea %s', 'hunter22');
  try {
    new Cart().add('rum');
  } catch {}
}`;

const logTo = (logger, pointcut = 'within(Cart)', more = {}) => ({
  use: 'log',
  pointcut,
  options: { logger, ...more },
});
const linesOf = (text) =>
  text
    .trimEnd()
    .replace(/ \([\d.]+ m?s\)/g, '')
    .split('\n');
const TEA = 'Cart.add("tea %s", [redacted]) → 3';
const RUM = 'Cart.add("rum") threw RangeError: too young';

describe("the log's logger", () => {
  const link = usePackages('loggers');

  it('gives pino and winston a message and the fields, at the level of the outcome', () => {
    const files = {
      'app.js': `require('./pino.js');\nrequire('./winston.js');\n${CART}\nshop();`,
      'pino.js': `module.exports = require('pino')({ base: { via: 'pino' }, messageKey: 'message' });`,
      'winston.js': `const { createLogger, transports } = require('winston');
        exports.other = console;
        exports.audit = createLogger({ defaultMeta: { via: 'winston' }, transports: [new transports.Console()] });`,
      'heddle.json': { aspects: [logTo('./pino.js'), logTo('./winston#audit')] },
    };
    const { stdout, stderr } = run(link(createApp(files, ['pino']), ['winston']));
    const records = linesOf(stdout).map((line) => JSON.parse(line));
    expect(stderr).to.equal('');
    for (const [via, info, error] of [
      ['pino', 30, 50],
      ['winston', 'info', 'error'],
    ]) {
      const [tea, rum, ...rest] = records.filter((record) => record.via === via);
      expect(tea).to.deep.include({
        level: info,
        message: TEA,
        name: 'Cart.add',
        args: ['tea %s', '[redacted]'],
        result: 3,
      });
      expect(rum).to.deep.include({ level: error, message: RUM, error: { name: 'RangeError', message: 'too young' } });
      expect(rest).to.deep.equal([]);
    }
  });

  const LOGGER = `console.log('loaded with', process.env.SETTING);
    const logger = { info: (line) => console.log(line) };`;
  const lateApp = (load) => `${CART}
    shop();
    setTimeout(async () => {
      process.env.SETTING = 'its setting';
      ${load};
      console.log('end');
    }, 20);`;
  const forms = {
    'a named export of CommonJS': {
      files: { 'app.js': lateApp("require('./logger.js')"), 'logger.js': `${LOGGER}\nexports.appLog = logger;` },
      logger: './logger.js',
      args: ['app.js'],
    },
    'the default export of an ES module': {
      files: { 'app.mjs': lateApp("await import('./logger.mjs')"), 'logger.mjs': `${LOGGER}\nexport default logger;` },
      logger: './logger.mjs',
      args: ['app.mjs'],
    },
    'an ES module in TypeScript under tsx': {
      files: {
        'package.json': { type: 'module' },
        'src/app.ts': lateApp("await import('./logger.js')"),
        'src/logger.ts': `${LOGGER}\nexport { logger };`,
      },
      logger: './src/logger.ts',
      args: ['--import', 'tsx', 'src/app.ts'],
    },
    'the build of a TypeScript file': {
      files: {
        'dist/app.js': lateApp("require('./logger.js')"),
        'dist/logger.js': `${LOGGER}\nexports.default = logger;`,
        'src/logger.ts': `${LOGGER}\nexport default logger;`,
      },
      logger: './src/logger.ts',
      args: ['dist/app.js'],
    },
  };
  for (const [form, { files, logger, args }] of Object.entries(forms)) {
    it(`waits until the app loads ${form}, and loads no copy`, () => {
      const dir = createApp({ ...files, 'heddle.json': { aspects: [logTo(logger)] } }, ['tsx']);
      const { stdout, stderr } = run(dir, { args, agent: ['--require', AGENT] });
      expect(linesOf(stdout), stderr).to.deep.equal(['loaded with its setting', TEA, RUM, 'end']);
    });
  }

  let app;
  after(() => app?.child.kill());

  it('loads a module that the app never does, once the app listens', async () => {
    const dir = createApp({
      'app.js': `${CART}
        const server = require('node:http').createServer().listen(0, '127.0.0.1', shop);
        process.stdin.resume().on('end', () => server.close());`,
      'logger.mjs': 'export const logger = console;',
      'heddle.json': { aspects: [logTo('./logger.mjs')] },
    });
    app = start(dir);
    await app.waitFor(/too young/);
    app.child.stdin.end();
    const { stdout, stderr } = await app.exited;
    expect([linesOf(stdout), linesOf(stderr)]).to.deep.equal([[TEA], [RUM]]);
  });

  it("logs the app's calls of the logger, but not those that a line sets off, also later", () => {
    const dir = createApp({
      'app.js': `require('./logger.js').info('from the app');`,
      'logger.js': `class Logger {
          info(line) {
            setImmediate(() => this.write(line));
          }
          write(line) {
            console.log(line);
          }
        }
        module.exports = new Logger();`,
      'heddle.json': { aspects: [logTo('./logger.js', 'within(*)')] },
    });
    expect(linesOf(run(dir).stdout)).to.deep.equal([
      'from the app',
      'Logger.info("from the app")',
      'Logger.write("from the app")',
    ]);
  });

  it('keeps a failing logger from the app, and puts its lines on stderr', () => {
    const modules = {
      'throws.js': `exports.info = () => { throw new Error('full'); };`,
      'rejects.js': `exports.info = async () => { throw new Error('full'); };`,
      'empty.js': 'exports.level = 3;',
      'broken.js': `throw new Error('no settings');`,
    };
    const dir = createApp({
      ...modules,
      'app.js': `require('./throws.js');\nrequire('./rejects.js');\n${CART}\nshop();\nconsole.log('end');`,
      'heddle.json': { aspects: Object.keys(modules).map((name) => logTo(name)) },
    });
    const { status, stdout, stderr, messages } = run(dir);
    expect([status, stdout]).to.deep.equal([0, 'end\n']);
    expect(stderr.match(/Cart\.add\(/g)).to.have.length(8);
    expect(messages.map((line) => line.replace(/^heddle: |, so .*/g, ''))).to.have.members([
      'the logger of throws.js threw',
      'the logger of rejects.js threw',
      'empty.js exports no logger',
      'broken.js failed to load: Error: no settings',
      'the app has not loaded broken.js',
    ]);
  });

  it('refuses a module that does not exist', () => {
    const { status, stderr } = run(createApp({ 'app.js': CART, 'heddle.json': { aspects: [logTo('./loger.js')] } }));
    expect(status).to.equal(2);
    expect(stderr).to.match(/heddle.json:\d+:\d+: cannot find the logger's module loger.js/);
  });
});
