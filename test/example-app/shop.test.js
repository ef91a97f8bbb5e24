const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { run } = require('../support/app.js');
const { QUICK_START, copyExample, openShop } = require('./shop.js');

const TOKEN = 'token-of-the-test';
const SAVE = 'void com.example.service.EmployeeService.saveEmployee(Employee)';
const employee = (name) => ({ name, email: `${name}@example.com`, department: 'Sales' });
/** One who already has an account: the employee's row is written, and then the account's is refused. */
const customer = (number) => employee(`customer${number}`);

const CAUGHT_FAILURE = `const { database } = require('./dist/src/com/example/database/Database.js');
const { employeeService } = require('./dist/src/com/example/service/index.js');
class Importer {
  /** @Transactional */
  async forgive(employee) {
    await employeeService.saveEmployee(employee).catch(() => {});
  }
}
exports.Importer = Importer;
new Importer().forgive(${JSON.stringify(customer(1))})
  .catch((error) => console.log(error.cause.name))
  .then(async () => console.log((await employeeService.findAll()).length))
  .finally(() => database.close());`;

describe('the example shop', () => {
  let dir;
  let copies = 0;

  /** Creating a database takes seconds, so each run gets a copy of one. */
  function freshData() {
    const folder = path.join(dir, `data-${++copies}`);
    fs.cpSync(path.join(dir, 'data'), folder, { recursive: true });
    return folder;
  }

  before(async () => {
    dir = copyExample({
      'log.json': { sourceRoots: ['dist/src'], aspects: [{ use: 'log', pointcut: 'execution(* *(..))' }] },
      'caught.json': { sourceRoots: ['dist/src'], aspects: [{ use: './dist/aspects/transaction.js' }] },
      'caught.js': CAUGHT_FAILURE,
    });
    await (await openShop(dir, { agent: false, env: { DATA_DIR: 'data' } })).close();
  });

  it('prints and answers the same with every function logged as without the agent', async () => {
    const requests = [
      ['GET', '/health'],
      ['GET', '/users/1'],
      ['GET', '/users/999'],
      ['GET', '/users/one'],
      ['GET', '/users/2/invoice'],
      ['GET', '/shipments?limit=5'],
      ['POST', '/users', employee('ada')],
      ['POST', '/teams', [employee('bo'), customer(1)]],
      ['DELETE', '/employees/bo@example.com'],
      ['GET', '/employees'],
    ];
    async function visit(options) {
      const shop = await openShop(dir, { ...options, env: { DATA_DIR: freshData(), HEDDLE_CONFIG: 'log.json' } });
      const answers = [];
      try {
        for (const request of requests) answers.push(await shop.send(...request));
      } catch (error) {
        await shop.close();
        throw error;
      }
      const { stdout, stderr, status, messages } = await shop.close();
      return { stderr, messages, seen: { answers, status, stdout: stdout.replace(/:\d+/, ':PORT') } };
    }
    const [plain, woven] = await Promise.all([visit({ agent: false }), visit({})]);

    expect(woven.seen).to.deep.equal(plain.seen);
    expect(plain.seen.answers.map(({ status }) => status)).to.deep.equal([
      200, 200, 404, 400, 200, 200, 201, 409, 204, 200,
    ]);
    expect(plain.seen.answers.at(-1).body, 'the shop has no transactions of its own').to.deep.equal([customer(1)]);
    expect(woven.messages).to.deep.equal([]);
    for (const name of ['UserController.show', 'handlers.listShipments', 'handlers.health', 'pricing.postage']) {
      expect(woven.stderr).to.include(`.${name}(`);
    }
  });

  describe('under heddle.json', () => {
    let shop;
    let data;
    const staff = async () => (await shop.send('GET', '/employees')).body.map(({ name }) => name);
    const linesOf = (pattern) => shop.output.stderr.match(pattern);

    before(async () => {
      data = freshData();
      shop = await openShop(dir, { env: { DATA_DIR: data, ADMIN_TOKEN: TOKEN } });
    });
    after(() => shop?.close());

    it('logs public controller methods and plain handlers, with arguments, result and time', async () => {
      await shop.send('GET', '/users/3');
      await shop.send('GET', '/health');
      await shop.waitFor(/\d ms {2}com\.example\.web\.controller\.handlers\.health\(/);
      expect(shop.output.stderr).to.match(/\d ms {2}\S+UserController\.show\(.*"\/users\/3".*\) → .*"Customer 3"/);
      expect(shop.output.stderr).not.to.include('idOf');
    });

    it('commits a transaction that a nested call joined', async () => {
      expect((await shop.send('POST', '/employees', employee('ada'))).status).to.equal(201);
      expect(await staff()).to.include('ada');
      await shop.waitFor(/transaction 1: commit.*\n/);
      expect(linesOf(/^transaction 1: .*/gm)).to.deep.equal([
        `transaction 1: begin ${SAVE}`,
        'transaction 1: join User com.example.service.UserService.register(NewUser)',
        `transaction 1: commit ${SAVE}`,
      ]);
    });

    it('rolls back all that nested calls wrote before one failed', async () => {
      expect((await shop.send('POST', '/teams', [employee('bo'), customer(1)])).status).to.equal(409);
      await shop.waitFor(/transaction \d+: rollback .*saveTeam/);
      expect(await staff())
        .not.to.include('bo')
        .and.not.include('customer1');
      expect((await shop.send('POST', '/users', employee('bo'))).status, 'the account is gone too').to.equal(201);
    });

    it('keeps concurrent transactions apart', async () => {
      const numbers = Array.from({ length: 20 }, (_, index) => index + 1);
      const hire = (n) =>
        shop.send('POST', '/teams', [employee(`team${n}`), n % 2 ? customer(n) : employee(`mate${n}`)]);
      const [answers, glimpses] = await Promise.all([Promise.all(numbers.map(hire)), Promise.all(numbers.map(staff))]);
      const hired = numbers.filter((n) => n % 2 === 0).flatMap((n) => [`team${n}`, `mate${n}`]);
      const isNew = (name) => /\d/.test(name);

      expect(answers.map(({ status }) => status)).to.deep.equal(numbers.map((n) => (n % 2 ? 409 : 201)));
      expect((await staff()).filter(isNew)).to.have.members(hired);
      expect(hired, 'no reader saw uncommitted rows').to.include.members(glimpses.flat().filter(isNew));
    });

    it('denies a removal without the token, before it happens', async () => {
      await shop.send('POST', '/employees', employee('cy'));
      const remove = (headers) => shop.send('DELETE', '/employees/cy@example.com', undefined, headers);
      expect((await remove()).status).to.equal(403);
      expect((await remove({ authorization: 'Bearer wrong' })).status).to.equal(403);
      expect(await staff()).to.include('cy');
      expect((await remove({ authorization: `Bearer ${TOKEN}` })).status).to.equal(204);
      expect(await staff()).not.to.include('cy');
      expect(shop.output.stderr).not.to.include(TOKEN);
    });

    it('answers a repeated call from the cache, but does not cache a failure', async () => {
      const answers = [];
      for (const id of [999, 999, 7, 7]) answers.push(await shop.send('GET', `/users/${id}`));
      await shop.send('GET', '/users/8');
      await shop.waitFor(/UserService\.findById\(8\)/);
      expect(answers.map(({ status }) => status)).to.deep.equal([404, 404, 200, 200]);
      expect(answers[3].body).to.deep.equal(answers[2].body);
      expect(linesOf(/(?<=UserService\.findById\()(999|7)\b/g)).to.deep.equal(['999', '999', '7']);
    });

    it('saves the durations of the last calls when it stops, and has no complaint', async () => {
      for (const id of [11, 12, 13]) await shop.send('GET', `/users/${id}/invoice`);
      const { status, messages } = await shop.close();
      expect([status, messages]).to.deep.equal([0, []]);

      const script = `const { database } = require('./dist/src/com/example/database/Database.js');
        database.query("select milliseconds from durations where method like '%.InvoiceService.createFor'")
          .then((rows) => console.log(JSON.stringify(rows))).finally(() => database.close());`;
      const rows = JSON.parse(
        run(dir, { agent: false, args: [QUICK_START, '-e', script], env: { DATA_DIR: data } }).stdout,
      );
      expect(rows.map(({ milliseconds }) => milliseconds > 0)).to.deep.equal([true, true, true]);
    });
  });

  it('rolls back when a nested call failed, even if its caller caught the error', () => {
    const env = { DATA_DIR: freshData(), HEDDLE_CONFIG: 'caught.json' };
    const { stdout, stderr } = run(dir, { args: [QUICK_START, 'caught.js'], env });
    expect(stdout, stderr).to.equal('ConflictError\n0\n');
  });

  it('runs on canned answers under heddle.mock.json, and opens no database', async () => {
    const shop = await openShop(dir, { env: { DATA_DIR: 'unused', HEDDLE_CONFIG: 'heddle.mock.json' } });
    const [invoice, shipments, ...others] = await Promise.all([
      shop.send('GET', '/users/1/invoice'),
      shop.send('GET', '/shipments'),
      shop.send('GET', '/employees'),
      shop.send('POST', '/employees', employee('ada')),
      shop.send('DELETE', '/employees/ada@example.com'),
    ]).finally(shop.close);

    expect(invoice.body).to.nested.include({ 'customer.name': 'Canned Customer', total: 1428 });
    expect(shipments.body.map(({ recipient }) => recipient.name)).to.deep.equal(['Canned Customer']);
    expect(others.map(({ status }) => status)).to.deep.equal([200, 201, 204]);
    expect(fs.existsSync(path.join(dir, 'unused'))).to.equal(false);
  });
});
