// How join points are asked for: the key `joinPoints`, `Type.new`, the commands, and a reload.
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { heddle } = require('../../cli/support.js');
const { createApp, run, runUnchanged } = require('../../support/app.js');
const { startLive } = require('../../support/live.js');
const { CODE, NAMES } = require('./shop.js');

const KINDS = Object.keys(NAMES);
const args = ['web/shop.js'];
const spy = (pointcut, joinPoints) => ({ use: './spy.cjs', pointcut, joinPoints });
const shopWith = (aspects) => createApp({ 'web/shop.js': CODE, 'package.json': {}, 'heddle.json': { aspects } });
const namesIn = (text) => [...new Set(text.match(/\bweb\.[\w$.]+/g))].sort();

describe('the key joinPoints', () => {
  for (const [value, message] of [
    ['closure', /heddle\.json:\d+:\d+: .*joinPoints.* (list|array)/],
    [[], /"joinPoints" is empty/],
    [['closures'], /closures[^]*"closure"/],
    [[1], /heddle\.json:\d+:\d+: .*joinPoints/],
  ]) {
    it(`refuses ${JSON.stringify(value)}`, () => {
      const { status, stdout, stderr } = run(shopWith([spy('within(Cart)', value)]), { args });
      expect([status, stdout]).to.deep.equal([2, '']);
      expect(stderr).to.match(message);
    });
  }

  describe('is named for an entry that matches nothing', () => {
    const CASES = [
      [
        'but closures',
        'execution(* findAll(..))',
        /only closures: web.shop.findAll\n.*"joinPoints": \["method", "closure"\]/,
      ],
      ['but the closures of a type', 'within(Order)', /only closures and constructors and accessors: .*Order.pay/],
      [
        'but an accessor',
        'execution(* get$total(..))',
        /only accessors: web.Cart.get\$total\n.*\["method", "accessor"\]/,
      ],
      ['but a constructor', 'execution(* Till.new(..))', /only constructors.*\n.*execution\(web.Till.new\(..\)\)/],
      [
        'since its flow begins at a closure',
        'within(Cart) && cflow(execution(* stamp(..)))',
        /flow fits only closures: web.Cart.stamp/,
      ],
    ];
    let messages;
    before(
      () => (messages = run(shopWith(CASES.map(([, pointcut]) => spy(pointcut))), { args }).stderr.split('heddle: ')),
    );

    for (const [title, pointcut, hint] of CASES)
      it(title, () => expect(messages.find((one) => one.includes(`${pointcut} matched nothing`))).to.match(hint));
  });
});

describe('a constructor', () => {
  const CLASSES = `class Base {
      constructor(id) { this.id = id }
    }
    class Cart extends Base {
      constructor(id) {
        super(id);
        this.maker = new.target.name;
      }
      add() {}
    }
    class Gift extends Cart {}
    function Till(id) { this.id = id }
    function attempt(Type) {
      try {
        const made = new Type(1);
        console.log(made instanceof Type, JSON.stringify(made));
      } catch (error) {
        console.log(error.message);
      }
    }
    [Cart, Gift, Till].forEach(attempt);
    new Cart(1).add();`;

  const appWith = (advice, pointcut, joinPoints) =>
    createApp({
      'app.js': CLASSES,
      'advice.js': advice,
      'heddle.json': { aspects: [{ use: './advice.js', pointcut, joinPoints }] },
    });
  const SHOW = `exports.before = ({ kind, signature, args }) => process._rawDebug('>', kind, signature.declaringTypeName, ...args);`;

  it('is selected by Type.new whatever the kinds, and has a kind of its own', () => {
    const { hits } = runUnchanged(appWith(SHOW, 'execution(Till.new(..)) || execution(* add(..))'));
    expect(hits).to.deep.equal(['constructor-execution Till 1', 'method-execution Cart']);
  });

  it('that is not written is selected by Type.new, and not by its kind', () => {
    expect(runUnchanged(appWith(SHOW, 'execution(Gift.new(..))')).hits).to.deep.equal(['constructor-execution Gift 1']);
    expect(runUnchanged(appWith(SHOW, 'within(Gift) || within(Till)', ['constructor'])).hits).to.deep.equal([
      'constructor-execution Till 1',
    ]);
  });

  const around = (body) => {
    const advice = `exports.around = (joinPoint) => { ${body} };`;
    return run(appWith(advice, 'execution(Cart.new(..)) || execution(Till.new(..))')).stdout.trim().split('\n');
  };

  it('gets the arguments that around passes on', () => {
    expect(around('return joinPoint.proceed([7]);')).to.deep.equal([
      'true {"id":7,"maker":"Cart"}',
      'true {"id":7,"maker":"Gift"}',
      'true {"id":7}',
    ]);
  });

  it('keeps its instance whatever around returns', () => {
    expect(around('joinPoint.proceed(); return { id: 9 };')).to.deep.equal([
      'true {"id":1,"maker":"Cart"}',
      'true {"id":1,"maker":"Gift"}',
      'true {"id":1}',
    ]);
  });

  for (const [title, body, message] of [
    ['does not proceed', '', /returned without/],
    ['proceeds twice', 'joinPoint.proceed(); joinPoint.proceed();', /only once/],
  ]) {
    it(`throws if around ${title}`, () => {
      const lines = around(body);
      expect(lines).to.have.length(3);
      for (const line of lines) expect(line).to.match(message);
    });
  }
});

describe('the commands', () => {
  let dir;
  before(() => (dir = createApp({ 'web/shop.js': CODE, 'package.json': { main: 'web/shop.js' } })));
  const explained = (...rest) => JSON.parse(heddle(dir, ['explain', '--json', ...rest]).stdout).entries[0];
  const listed = (...rest) =>
    explained(...rest)
      .matches.map(({ name }) => name)
      .sort();

  it('explain lists what the agent weaves, for each kind of --join-points', () => {
    for (const kind of KINDS) expect(listed('within(web..*)', '--join-points', kind), kind).to.deep.equal(NAMES[kind]);
    expect(listed('within(web..*)')).to.deep.equal(NAMES.method);
  });

  it("explain goes by an entry's kinds, and --why says which to add", () => {
    const configured = shopWith([spy('within(Cart)', ['accessor'])]);
    expect(namesIn(heddle(configured, ['explain']).stdout)).to.deep.equal(
      NAMES.accessor.filter((name) => name.includes('Cart')),
    );
    expect(heddle(configured, ['explain', '--why', 'Cart.save$then']).stdout).to.include('add "closure"');
  });

  it('explain takes a printed name, and names the flag where one is needed', () => {
    for (const name of ['web.shop.$get$2', 'web.Cart.get$total', 'web.Cart.new'])
      expect(listed(name)).to.deep.equal([name]);
    expect(explained('findAll').hint.join()).to.include('--join-points method,closure');
  });

  it('explain refuses an unknown kind', () => {
    const { status, stderr } = heddle(dir, ['explain', '*', '--join-points', 'closures']);
    expect([status, /"closure"/.test(stderr)]).to.deep.equal([2, true]);
  });

  const flagged = (flags) => heddle(dir, ['run', ...flags, '--', process.execPath, ...args]).stderr;
  const short = (names) => names.map((name) => name.slice('web.'.length)).sort();
  const loggedIn = (text) =>
    [...new Set(Array.from(text.matchAll(/ ms +(?:web\.)?([\w$.]+)\(/g), ([, name]) => name))].sort();

  it("run's flags take methods and closures", () => {
    const both = [...NAMES.method, ...NAMES.closure].sort();
    expect(namesIn(flagged(['--stats', '*']))).to.deep.equal(both);
    expect(loggedIn(flagged(['--log', '*']))).to.deep.equal(short(both));
  });

  it("run's flags take each printed name, and select it alone", () => {
    const all = Object.values(NAMES).flat();
    const lines = flagged(all.flatMap((name) => ['--log', name]))
      .trim()
      .split('\n');
    expect(loggedIn(lines.join('\n'))).to.deep.equal(short(all));
    // The router's `get` runs three times.
    expect(lines).to.have.length(all.length + 2);
  });

  it('init writes an entry that takes closures', () => {
    const fresh = createApp({ 'web/shop.js': CODE, 'package.json': { main: 'web/shop.js' } });
    heddle(fresh, ['init']);
    expect(fs.readFileSync(path.join(fresh, 'heddle.json'), 'utf8')).to.include('"closure"');
    expect(run(fresh, { args }).stderr).to.include('shop.findAll(');
  });
});

describe('a reload', () => {
  const LIB = `exports.counter = () => () => 'count';
    exports.Box = class Box {
      constructor() { this.label = 'box' }
      get size() { return 'size' }
    };`;
  const files = {
    'lib.js': LIB,
    'mark.js': 'exports.around = (joinPoint) => `[${joinPoint.proceed()}]`;',
    'app.js': `const { Box, counter } = require('./lib.js');\nconst early = counter();`,
  };
  const mark = (joinPoints, rest) => ({ use: './mark.js', pointcut: 'file("lib.js")', joinPoints, ...rest });
  const ANSWERS = '[early(), counter()(), new Box().size].join()';
  let app;
  afterEach(() => app.end());

  it('adds and removes kinds, and says that it comes too late for closures that exist', async () => {
    app = startLive(files, []);
    await app.save([mark(['closure'])]);
    expect(await app.ask(ANSWERS)).to.equal('count,[count],size');
    await app.save([mark(['accessor'])]);
    expect(await app.ask(ANSWERS)).to.equal('count,count,[size]');
    await app.save([]);
    expect(await app.ask(ANSWERS)).to.equal('count,count,size');
    expect((await app.end()).stderr).to.include('cannot reach copies of lib.counter$return');
  });

  it('reaches closures that exist, and constructors, by enabling an entry', async () => {
    const entries = (enabled) => [mark(['closure'], { enabled }), { ...spy('execution(Box.new(..))'), enabled }];
    app = startLive(files, entries(false));
    expect(await app.ask(ANSWERS)).to.equal('count,count,size');
    await app.save(entries(true));
    expect(await app.ask(ANSWERS)).to.equal('[count],[count],size');
    const { hits, stderr } = await app.end();
    expect(hits).to.deep.equal(['Box.new']);
    expect(stderr).not.to.include('cannot');
  });

  it('lets stats watch every kind, also a closure that exists', async () => {
    app = startLive(files, []);
    await app.save([{ use: 'stats', pointcut: 'file("lib.js")', joinPoints: KINDS }]);
    await app.ask('[early(), new Box().size]');
    const { stderr } = await app.end();
    expect(stderr).to.include('3 calls of 3').and.not.include('cannot');
  });

  it('says that advice on a constructor needs a restart', async () => {
    app = startLive(files, []);
    await app.save([spy('execution(Box.new(..))')]);
    expect((await app.end()).stderr).to.match(/cannot reach Box.new.*\n.*restart/);
  });
});
