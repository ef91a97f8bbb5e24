const Module = require('node:module');
const { expect } = require('chai');
const { NODE_MAJOR } = require('../../support/app.js');
const { usePackages } = require('../services.js');
const { expectEachUnderItsRequest, tracedQueries } = require('./sql-support.js');

const APP = `import interleaved from './interleaved.js';
  const db = new Database(':memory:');
  const styles = [
    (text, done) => setImmediate(done, db.prepare(text).get()),
    (text, done) => setImmediate(done, db.prepare(text).all()[0]),
    (text, done) => setImmediate(done, [...db.prepare(text).iterate()][0]),
  ];
  db.exec('create table users (name text unique)');
  const insert = db.prepare("insert into users values (:name), ('Bob')");
  console.log(insert.run({ name: 'Ada' }));
  for (const attempt of [() => insert.run({ name: 'Ada' }), () => db.prepare('select nothing_')]) {
    try {
      attempt();
    } catch (error) {
      console.log(error.message);
    }
  }
  interleaved(styles, () => db.close());`;

function expectRecorded(head, link) {
  const outcome = tracedQueries({ 'app.mjs': `${head} ${APP}` }, link, { args: ['app.mjs'] });
  expectEachUnderItsRequest(outcome, 'sqlite');
  const [create, insert, ...failed] = outcome.queries.slice(0, 4);
  expect(create).to.include({ name: 'create table users (name text unique)', file: `${outcome.dir}/app.mjs`, line: 8 });
  expect(insert).to.include({ name: 'insert into users values (?)', rows: 2 });
  expect(failed.map(({ error }) => error.message).join()).to.match(/UNIQUE.*no such column/);
}

// Its addon needs Node 22.
(NODE_MAJOR >= 22 ? describe : describe.skip)('queries through better-sqlite3', () => {
  const link = usePackages('sql');

  it('stand under their own requests, or else tell their calling line', () => {
    expectRecorded("import Database from 'better-sqlite3';", (dir) => link(dir, ['better-sqlite3']));
  });
});

(Module.isBuiltin('node:sqlite') ? describe : describe.skip)('queries through node:sqlite', () => {
  it('stand under their own requests, or else tell their calling line', () => {
    expectRecorded("import { DatabaseSync as Database } from 'node:sqlite';", () => {});
  });

  it('do not load the module before the app does', () => {
    const app = `console.log(process.moduleLoadList.includes('NativeModule sqlite'));
      new (require('node:sqlite').DatabaseSync)(':memory:').exec('select 1');`;
    const { queries } = tracedQueries({ 'app.js': app }, () => {});
    expect(queries.map(({ name }) => name)).to.deep.equal(['select ?']);
  });
});
