const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { PROJECT } = require('../support/app.js');
const { createProject, useRunners } = require('./runners.js');

const TESTS = `
  import { UserRepository } from './src/com/example/repository/UserRepository.js';
  import { UserService } from './src/com/example/service/UserService.js';
  import { ConflictError, NotFoundError } from './src/com/example/model/errors.js';
  import { weave } from 'heddle';

  const database = { query: () => Promise.reject(new Error('the database was asked')) };
  const users = new UserService(new UserRepository(database));

  test('a test can give an answer of its own', async () => {
    weave({ use: 'mock', pointcut: 'execution(* UserRepository.findById(..))', order: -1 });
    await expect(users.findById(1)).rejects.toThrow(NotFoundError);
  });
  test("a mock's error has the app's class", async () => {
    const options = { throws: { name: 'ConflictError', message: 'taken' } };
    weave({ use: 'mock', pointcut: 'execution(* UserRepository.insert(..))', options, order: -1 });
    await expect(users.register({})).rejects.toBeInstanceOf(ConflictError);
  });
  test('a user comes from the mock in the configuration', async () => {
    expect(await users.findById(1)).toStrictEqual({ id: 1, name: 'Canned Customer', email: 'canned@example.com' });
  });`;

describe("the example's database", () => {
  useRunners();

  for (const runner of ['Jest 30 with SWC', 'Vitest 4']) {
    it(`is mocked by an aspect under ${runner}`, () => {
      const example = path.join(PROJECT, 'example-app');
      const { dir, woven } = createProject(runner, {
        'heddle.json': fs.readFileSync(path.join(example, 'heddle.mock.json')),
        'users.test.js': TESTS,
      });
      fs.cpSync(path.join(example, 'src'), path.join(dir, 'src'), { recursive: true });
      const { status, stdout, stderr } = woven();
      expect(status, stdout + stderr).to.equal(0);
      expect(stdout + stderr).to.match(/Tests:? +3 passed/);
    });
  }
});
