const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const esbuild = require('esbuild');
const { usePackages } = require('../boundaries/services.js');
const { advise } = require('../support/advised.js');
const { compile, createApp, run, runUnchanged, writeFiles } = require('../support/app.js');

const SOURCES = {
  'src/marks.ts': `export enum Role { Admin = 'admin', Clerk = 'clerk' }
    export const LIMITS = { attempts: 3 };
    export function Roles(...given: unknown[]): any {
      console.log('Roles', given.length);
      return () => {};
    }
    export const Audited: any = () => {};
    export function counted(value: string): string {
      console.log('evaluated', value);
      return value;
    }`,
  'src/app.ts': `import { Audited, counted, LIMITS, Role, Roles, Roles as Allow } from './marks.js';
    const STAFF = [Role.Admin, Role.Clerk];
    @Roles(counted('class'))
    class Payroll {
      @Roles(Role.Admin, counted('first'), counted('second'))
      salaries() {}
      @Audited
      @Allow(...STAFF)
      async rota() {}
      @Roles(LIMITS, (user: string) => user + '!')
      static reset() {}
      /** @Roles('tagged', { after: 2 * 1000 }) */
      tagged() {}
      @Roles()
      open() {}
      plain() {}
    }
    class Overtime extends Payroll {
      hours() {}
    }
    function createLedger() {
      return {
        /** @Roles('auditor') */
        clear() {},
      };
    }
    const ledger = createLedger();
    const payroll = new Overtime();
    payroll.salaries();
    payroll.rota();
    Payroll.reset();
    payroll.tagged();
    payroll.open();
    payroll.plain();
    payroll.hours();
    ledger.clear();`,
};

const SHOW = `exports.before = ({ signature }) => {
  let shown;
  try {
    const found = signature.annotation('Roles');
    shown = JSON.stringify(found?.args.map((one) => (typeof one === 'function' ? one('called') : one)));
  } catch (error) {
    shown = error.message;
  }
  process._rawDebug('> ' + signature.name + ' ' + shown);
};`;

const EXPECTED = [
  'salaries ["admin","first","second"]',
  'rota ["admin","clerk"]',
  'reset [{"attempts":3},"called!"]',
  'tagged ["tagged",{"after":2000}]',
  'open []',
  'plain ["class"]',
  'hours undefined',
  'clear ["auditor"]',
];

function createPayroll(more = {}) {
  const aspects = [{ use: './show.cjs', pointcut: 'within(Payroll || Overtime || ledger)' }];
  return createApp({ ...SOURCES, 'show.cjs': SHOW, 'heddle.json': { aspects }, ...more }, ['tsx']);
}

/** Builds each source with `transform`, which gives `{ code, map }`. */
function build(dir, transform) {
  for (const [name, text] of Object.entries(SOURCES)) {
    const base = path.basename(name, '.ts');
    const { code, map } = transform(text, `../${name}`);
    const comment = map ? `\n//# sourceMappingURL=${base}.js.map` : '';
    writeFiles(dir, { [`dist/${base}.js`]: code + comment, ...(map && { [`dist/${base}.js.map`]: map }) });
  }
}

function hitsOf(dir, args = ['dist/app.js']) {
  const { hits, messages } = runUnchanged(dir, { args });
  expect(messages).to.deep.equal([]);
  return hits;
}

describe('the values of annotations', () => {
  for (const [style, experimentalDecorators] of Object.entries({ legacy: true, standard: false })) {
    it(`are those that ${style} decorators were called with, built by tsc and under tsx`, () => {
      const dir = createPayroll();
      compile(dir, { experimentalDecorators });
      expect(hitsOf(dir)).to.deep.equal(EXPECTED);
      expect(run(dir, { args: ['--require', 'tsx/cjs', 'src/app.ts'] }).hits).to.deep.equal(EXPECTED);

      writeFiles(dir, { 'src/app.ts': `// A line that the build has not seen.\n${SOURCES['src/app.ts']}` });
      expect(run(dir, { args: ['dist/app.js'] }).hits).to.deep.equal(EXPECTED);
    });
  }

  it('are found through the source map where a minifier has renamed the helpers', () => {
    const dir = createPayroll();
    const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } };
    const options = { loader: 'ts', format: 'cjs', minify: true, keepNames: true, sourcemap: true, tsconfigRaw };
    build(dir, (text, sourcefile) => esbuild.transformSync(text, { ...options, sourcefile }));
    writeFiles(dir, { 'heddle.json': { aspects: [{ use: './show.cjs', pointcut: 'execution(* salaries())' }] } });
    expect(hitsOf(dir)).to.deep.equal([EXPECTED[0]]);
  });

  describe('with other compilers', () => {
    const link = usePackages('decorators');
    const load = (dir, name) => require(fs.realpathSync(path.join(link(dir, [name]), 'node_modules', name)));

    for (const [style, transform] of Object.entries({
      legacy: { legacyDecorator: true },
      standard: { decoratorVersion: '2022-03' },
    })) {
      it(`are read from SWC's ${style} decorators`, () => {
        const dir = createPayroll();
        const { transformSync } = load(dir, '@swc/wasm');
        const jsc = { parser: { syntax: 'typescript', decorators: true }, target: 'es2022', transform };
        const options = { jsc, module: { type: 'commonjs' }, sourceMaps: true };
        build(dir, (text, sourceFileName) => transformSync(text, { ...options, sourceFileName }));
        expect(hitsOf(dir)).to.deep.equal(EXPECTED);
      });
    }

    for (const version of ['legacy', '2023-11']) {
      it(`are read from Babel's ${version} decorators, and refused where the build has no map`, () => {
        const app = `const ADMIN = 'admin';
          const Roles = () => () => {};
          class Payroll {
            @Roles(ADMIN)
            salaries() {}
          }
          console.log(new Payroll().salaries());`;
        const dir = createPayroll({ 'src/app.js': app });
        const plugins = [[load(dir, '@babel/plugin-proposal-decorators'), { version }]];
        const built = (sourceMaps) =>
          require('@babel/core').transformSync(app, { plugins, sourceMaps, sourceFileName: '../src/app.js' }).code;
        writeFiles(dir, { 'dist/app.js': built('inline'), 'dist/bare.js': built(false) });
        expect(hitsOf(dir)).to.deep.equal(['salaries ["admin"]']);
        expect(run(dir, { args: ['dist/bare.js'] }).hits[0]).to.include('the build has lost its decorators');
      });
    }
  });

  it('are given for parameters, and for a class that a factory makes only while its copies agree', () => {
    const dir = createApp({
      'src/app.ts': `const Check = (rule: unknown): any => () => {};
        const Roles = (role: string): any => () => {};
        const MAX = 9;
        class Orders {
          find(id: number, @Check({ max: MAX }) count: number) {}
        }
        function controllerFor(role: string) {
          class Controller {
            @Roles(role)
            list() {}
          }
          return new Controller();
        }
        function createJob() {
          class Controller {
            @Roles({ max: 1 })
            run() {}
          }
          return new Controller();
        }
        new Orders().find(1, 2);
        controllerFor('admin').list();
        controllerFor('admin').list();
        controllerFor('guest').list();
        Array.from({ length: 40 }, createJob)[0].run();`,
      'show.cjs': SHOW,
      'parameters.cjs': `exports.before = ({ signature, args }) => {
        console.log(JSON.stringify(args.map((_, index) => signature.parameterAnnotation(index, 'Check'))));
      };`,
      'heddle.json': {
        aspects: [
          { use: './parameters.cjs', pointcut: 'within(Orders)' },
          { use: './show.cjs', pointcut: 'within(Controller)', joinPoints: ['closure'] },
        ],
      },
    });
    compile(dir, { experimentalDecorators: true });
    const { stdout, hits } = run(dir, { args: ['dist/app.js'] });
    expect(JSON.parse(stdout)).to.deep.equal([null, { name: 'Check', args: [{ max: 9 }] }]);
    expect(hits.slice(0, 2)).to.deep.equal(['list ["admin"]', 'list ["admin"]']);
    expect(hits[2]).to.include('its class has been made with different values');
    expect(hits[3]).to.equal('run [{"max":1}]');
  });

  it('are literals in a JSDoc tag, and anything else there is refused', () => {
    const { hits } = advise(
      `/** @Roles(\`admin\`, 'a :) @b', [-1, null],
        *   { deep: { on: true } }) and a remark */
      function several() {}
      /** @Roles for the staff */
      function bare() {}
      /** @Roles(Role.Admin) */
      function named() {}
      /** @Roles('admin' */
      function unclosed() {}
      several();
      bare();
      named();
      unclosed();`,
      SHOW,
    );
    expect(hits.slice(0, 2)).to.deep.equal(['several ["admin","a :) @b",[-1,null],{"deep":{"on":true}}]', 'bare []']);
    expect(hits[2]).to.include('cannot tell the values of @Roles on app.named: its arguments are not all literals');
    expect(hits[3]).to.include('cannot tell the values of @Roles on app.unclosed');
  });

  it('are literals or else an error, never an empty list, in a file that ran without the agent', () => {
    const dir = createApp(
      {
        'src/payroll.ts': `const Roles = (role: string): any => () => {};
          const ADMIN = 'admin';
          export class Payroll {
            @Roles('clerk') rota() {}
            @Roles(ADMIN) salaries() {}
          }`,
        'show.cjs': SHOW,
        'app.js': `const { Payroll } = require('./dist/payroll.js');
          require('heddle').weave({ use: './show.cjs', pointcut: '@annotation(Roles)' });
          new Payroll().rota();
          new Payroll().salaries();`,
      },
      ['heddle'],
    );
    compile(dir, { experimentalDecorators: true });
    const { hits } = run(dir, { agent: false });
    expect(hits[0]).to.equal('rota ["clerk"]');
    expect(hits[1]).to.include(
      'cannot tell the values of @Roles on Payroll.salaries: Heddle did not see its decorator run',
    );
  });

  it('warns of a decorator that is built from one which is asked for, unless that is asked for too', () => {
    const dir = createApp({
      'src/marks.ts': `export const Roles = (role: string): any => () => {};
        const applyDecorators = (...all: unknown[]): any => () => {};
        export const AdminOnly = () => applyDecorators(Roles('admin'));
        export const ClerkOnly = Roles('clerk');
        export function StaffOnly(): any {
          const all = [Roles('staff')];
          return applyDecorators(...all);
        }`,
      'src/app.ts': `import { AdminOnly, Roles } from './marks.js';
        export class Payroll {
          @Roles('clerk') rota() {}
          @AdminOnly() salaries() {}
        }`,
      'heddle.json': { aspects: [{ use: './spy.cjs', pointcut: '@annotation(Roles) || @annotation(ClerkOnly)' }] },
    });
    compile(dir, { experimentalDecorators: true });
    expect(run(dir, { args: ['dist/app.js'] }).messages).to.deep.equal(
      ['AdminOnly', 'StaffOnly'].map(
        (name) =>
          `heddle: @${name} (dist/marks.js) is built from @Roles, but a method with @${name} does not count as having @Roles`,
      ),
    );
  });
});
