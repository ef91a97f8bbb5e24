const fs = require('node:fs');
const path = require('node:path');
const babel = require('@babel/core');
const { expect } = require('chai');
const esbuild = require('esbuild');
const { OWN_SDK_PACKAGES, ownSdk } = require('../otel/support.js');
const { PROJECT, compile, createApp, run } = require('../support/app.js');

const SHOP = `require('./tracing.js');
class Shop {
  getToken() { return 'HIDDEN-1'; }
  get(name) { return name === 'CITY' ? 'Oslo' : 'HIDDEN-2'; }
  setPassword(userId, value) { throw new Error(value + ' is too short'); }
  query(sql, values) { throw new Error('cannot store ' + values.join(' for ')); }
  send(text) {}
}
const shop = new Shop();
shop.getToken();
shop.get('SMTP_PASSWORD');
shop.get('CITY');
try { shop.setPassword('user-7', 'HIDDEN-3'); } catch {}
try { shop.query('UPDATE users SET api_key = $1 WHERE city = $2', ['HIDDEN-4', 'Bergen']); } catch {}
shop.send('-----BEGIN EC PRIVATE KEY-----\\nHIDDEN-5\\n-----END EC PRIVATE KEY-----');
shop.send('Basic HIDDEN6aGVsbG8=');
shop.send('ghp_HIDDEN7aGVsbG8');
shop.send('lang=nb; connect.sid=HIDDEN-8');
shop.send('/callback?code=HIDDEN-9&state=1');
shop.send({ number: '5555555555554444', order: 'ORD-1042', time: '1767276187219206' });`;

describe('secrets in what the aspects write', () => {
  const outputs = {};

  before(() => {
    const on = (use, options) => ({ use, pointcut: 'within(Shop)', options });
    const aspects = [
      on('log', { file: 'text.log' }),
      on('log', { file: 'json.log', format: 'json' }),
      on('trace', { values: true }),
      on('otel', { values: true }),
    ];
    const dir = createApp({ 'app.js': SHOP, 'tracing.js': ownSdk(), 'heddle.json': { aspects } }, OWN_SDK_PACKAGES);
    outputs.otel = run(dir).stderr;
    outputs['log as text'] = fs.readFileSync(path.join(dir, 'text.log'), 'utf8');
    outputs['log as JSON'] = fs.readFileSync(path.join(dir, 'json.log'), 'utf8');
    const args = [path.join(PROJECT, 'dist/cli/main.js'), 'export', 'heddle-traces', '--format', 'otlp'];
    outputs.trace = run(dir, { agent: false, args }).stdout;
  });

  for (const name of ['log as text', 'log as JSON', 'trace', 'otel']) {
    it(`are masked by ${name}, which shows the values beside them`, () => {
      expect(outputs[name].match(/HIDDEN.?\d|5555555555554444/g)).to.equal(null);
      const ordinary = ['Oslo', 'user-7', 'api_key = $1', 'for Bergen', 'lang=nb', 'ORD-1042', '1767276187219206'];
      expect(ordinary.filter((text) => !outputs[name].includes(text))).to.deep.equal([]);
    });
  }
});

const ASYNC = `class Door {
  async open(city, password = '') {}
  async knock({ loud }, city, password) {}
}
async function enter(city, password) {}
const leave = async (city, ...passwords) => {};
const gate = { lift: async function (city, password) {} };
new Door().open('Oslo', 'HIDDEN');
new Door().knock({}, 'Oslo', 'HIDDEN');
enter('Oslo', 'HIDDEN');
leave('Oslo', 'HIDDEN');
gate.lift('Oslo', 'HIDDEN');`;

describe('a secret parameter of an async function', () => {
  const config = { 'heddle.json': { aspects: [{ use: 'log', pointcut: 'execution(* *(..))' }] } };
  const plugins = [require.resolve('@babel/plugin-transform-async-to-generator')];
  const byBabel = (sourceMaps) => babel.transformSync(ASYNC, { plugins, sourceMaps, filename: 'door.js' }).code;
  const builds = {
    Babel: () => createApp({ ...config, 'dist/app.js': byBabel(false) }),
    'Babel with a source map': () => createApp({ ...config, 'dist/app.js': byBabel('inline') }),
    esbuild: () => createApp({ ...config, 'dist/app.js': esbuild.transformSync(ASYNC, { target: 'es2016' }).code }),
    tsc() {
      const dir = createApp({ ...config, 'src/app.ts': ASYNC });
      compile(dir, { target: 'es2016', sourceMap: false });
      return dir;
    },
  };
  for (const [name, build] of Object.entries(builds)) {
    it(`is masked in the output of ${name}`, () => {
      const { stderr } = run(build(), { args: ['dist/app.js'] });
      expect(stderr).not.to.include('HIDDEN');
      const shown = Array.from(stderr.matchAll(/\.([a-z]+)\(.*"Oslo", \[redacted\]\)/g), (match) => match[1]);
      expect(shown).to.have.members(['open', 'knock', 'enter', 'leave', 'lift']);
    });
  }
});
