const { expect } = require('chai');
const { usePackages, useServer } = require('../services.js');
const { expectEachUnderItsRequest, expectWaits, tracedQueries } = require('./sql-support.js');

const APP = `const pool = require('mysql2').createPool({ uri: process.env.DATABASE, connectionLimit: 2 });
  const promised = pool.promise();
  const styles = [
    (text, done) => pool.query(text, (error, rows) => done(rows[0])),
    (text, done) => pool.execute(text, (error, rows) => done(rows[0])),
    (text, done) => pool.query(text).on('result', done),
    (text, done) => promised.query({ sql: text }).then(([rows]) => done(rows[0])),
    (text, done) => pool.getConnection((error, connection) => {
      connection.query(text, (error, rows) => (connection.release(), done(rows[0])));
    }),
  ];
  async function oddities() {
    const connection = await promised.getConnection();
    const report = (error) => console.log(error.message);
    await connection.query('create temporary table users (password varchar(200) unique)');
    const secret = 'hunter2'.repeat(20);
    await connection.execute('insert into users (password) values (?), (?)', [secret, secret]).catch(report);
    await connection.query('insert into users set ?', { password: 'hunter2' });
    await connection.query('insert into users set ?', { password: 'hunter2' }).catch(report);
    await connection.query("insert into users (password) values ('hunter2')").catch(report);
    await connection.execute('select nothing').catch(report);
    connection.query('select nobody');
    await new Promise((resolve) => process.once('unhandledRejection', resolve));
    connection.release();
    await promised.end();
  }
  require('./interleaved.js')(styles, oddities);`;

const MYSQL_APP = `const pool = require('mysql').createPool(process.env.DATABASE + '?connectionLimit=2');
  const styles = [
    (text, done) => pool.query(text, (error, rows) => done(rows[0])),
    (text, done) => pool.query({ sql: text }).on('result', done),
    (text, done) => pool.getConnection((error, connection) => {
      connection.query(text, (error, rows) => (connection.release(), done(rows[0])));
    }),
  ];
  async function oddities() {
    const connection = await new Promise((resolve) => pool.getConnection((error, taken) => resolve(taken)));
    const ask = (...args) => new Promise((resolve) => connection.query(...args, resolve));
    await ask('create temporary table users (password varchar(200) unique)');
    await ask('insert into users set ?', { password: 'hunter2' });
    console.log((await ask('insert into users set ?', { password: 'hunter2' })).message);
    await new Promise((resolve) => connection.query('select nothing').on('error', resolve));
    try {
      connection.query('select ?', [1], 'no function');
    } catch (error) {
      console.log(error.message);
    }
    connection.release();
    await new Promise((resolve) => pool.end(resolve));
    await new Promise((resolve) => pool.query('select late', resolve));
  }
  require('./interleaved.js')(styles, oddities);`;

describe('queries through mysql2 and mysql', () => {
  const links = { 'a new version': usePackages('sql'), 'an older version': usePackages('olderSql') };
  const server = useServer('mariadb');

  for (const [version, link] of Object.entries(links)) {
    describe(`in ${version} of mysql2`, () => {
      let outcome;
      before(() => {
        outcome = tracedQueries({ 'app.js': APP }, (dir) => link(dir, ['mysql2']), { env: { DATABASE: server.url } });
      });

      it('stand under their own requests', () => expectEachUnderItsRequest(outcome, 'mysql'));

      it('tell the wait for a connection', () => expectWaits(outcome, 5));

      it('fail with their errors, in which secrets are masked', () => {
        const failed = outcome.queries.filter(({ error }) => error);
        expect(failed.map(({ name }) => name)).to.deep.equal([
          'insert into users (password) values (?)',
          'insert into users set ?',
          'insert into users (password) values (?)',
          'select nothing',
          'select nobody',
        ]);
        expect(outcome.stdout).to.include('hunter2');
        expect(JSON.stringify(outcome.nodes)).not.to.include('hunter2');
      });
    });
  }

  describe('in mysql', () => {
    let outcome;
    before(() => {
      const link = (dir) => links['an older version'](dir, ['mysql']);
      outcome = tracedQueries({ 'app.js': MYSQL_APP }, link, { env: { DATABASE: server.url } });
    });

    it('stand under their own requests', () => expectEachUnderItsRequest(outcome, 'mysql'));

    it('tell the wait for a connection', () => expectWaits(outcome, 3));

    it('fail with their errors, in which secrets are masked', () => {
      const failed = outcome.queries.filter(({ error }) => error).map(({ name }) => name);
      expect(failed).to.deep.equal(['insert into users set ?', 'select nothing', 'select ?', 'select late']);
      expect(outcome.stdout).to.include('hunter2');
      expect(JSON.stringify(outcome.nodes)).not.to.include('hunter2');
    });
  });
});
