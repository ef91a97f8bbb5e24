const { expect } = require('chai');
const { compile, createApp, NODE_MAJOR, run, spyOn, writeFiles } = require('../support/app.js');
const { expectSelections, TSX } = require('./selections.js');

const CALLS = `const users = new UserService();
  new UserController().show(users);
  users.register(new User());
  users.ping();
  new EmployeeService().saveEmployee(new Employee());
  new EmployeeService().saveNote('hi', 1);`;

const TYPESCRIPT = {
  'src/com/example/model/User.ts': 'export class User {}',
  'src/com/example/model/Employee.ts': 'export class Employee {}',
  'src/com/example/service/UserService.ts': `import type { User } from '../model/User.ts';
    export class UserService {
      findById(id: number): User { return this.load(id); }
      private load(id: number): User { return {}; }
      register(user: User): void {}
      /** @NoLogging */
      ping(): void {}
    }`,
  'src/com/example/service/EmployeeService.ts': `import type { Employee } from '../model/Employee.ts';
    export class EmployeeService {
      /** @Transactional */
      saveEmployee(employee: Employee): void {}
      saveNote(note: string, rank: number): void {}
    }`,
  'src/com/example/web/controller/v1/UserController.ts': `import type { UserService } from '../../../service/UserService.ts';
    export class UserController {
      show(users: UserService): string { return this.render(users.findById(7)); }
      protected render(value: unknown): string { return ''; }
    }`,
  'src/main.ts': `import { User } from './com/example/model/User.ts';
    import { Employee } from './com/example/model/Employee.ts';
    import { UserService } from './com/example/service/UserService.ts';
    import { EmployeeService } from './com/example/service/EmployeeService.ts';
    import { UserController } from './com/example/web/controller/v1/UserController.ts';
    ${CALLS}`,
};

const JAVASCRIPT = {
  'src/com/example/model/User.js': 'exports.User = class User {};',
  'src/com/example/model/Employee.js': 'module.exports = class Employee {};',
  'src/com/example/service/UserService.js': `/** @typedef {import('../model/User').User} User */
    module.exports = class UserService {
      /**
       * @param {number} id
       * @returns {User}
       */
      findById(id) { return this.load(id); }
      /**
       * @private
       * @param {number} id
       * @returns {User}
       */
      load(id) { return {}; }
      /** @param {User} user */
      register(user) {}
      /** @NoLogging */
      ping() {}
    };`,
  'src/com/example/service/EmployeeService.js': `const Employee = require('../model/Employee');
    module.exports = class EmployeeService {
      /**
       * @Transactional
       * @param {Employee} employee
       */
      saveEmployee(employee) {}
      saveNote(note, rank) {}
    };`,
  'src/com/example/web/controller/v1/UserController.js': `module.exports = class UserController {
      show(users) { return this.render(users.findById(7)); }
      /** @protected */
      render(value) { return ''; }
    };`,
  'src/main.js': `const { User } = require('./com/example/model/User');
    const Employee = require('./com/example/model/Employee');
    const UserService = require('./com/example/service/UserService');
    const EmployeeService = require('./com/example/service/EmployeeService');
    const UserController = require('./com/example/web/controller/v1/UserController');
    ${CALLS}`,
};

const SELECTIONS = {
  'execution(public User com.example.service.UserService.findById(Long))': 'UserService.findById',
  'execution(public * com.example.*.controller..*.*(..))': 'UserController.show',
  'execution(public void *(com.example.model.User))': 'UserService.register',
  'execution(* save*(Employee, ..))': 'EmployeeService.saveEmployee',
  'execution(* *(*))':
    'UserController.show UserService.findById UserService.load UserController.render UserService.register EmployeeService.saveEmployee',
  'within(com.example.service.*Service) && !@annotation(NoLogging)':
    'UserService.findById UserService.load UserService.register EmployeeService.saveEmployee EmployeeService.saveNote',
  'execution(!public * *(..))': 'UserService.load UserController.render',
};

const ASPECTS = {
  'bound.cjs': 'exports.before = ({ signature, bound: { id } }) => console.log(signature.name, id);',
  'transaction.cjs': 'exports.before = ({ signature }) => console.log(`begin ${signature}`);',
  'heddle.json': {
    aspects: [
      { use: './bound.cjs', pointcut: 'bean(*Service) && args(id)', argNames: ['id'] },
      { use: './transaction.cjs', pointcut: '@annotation(Transactional)' },
    ],
  },
};

function built(options) {
  const dir = createApp(TYPESCRIPT);
  compile(dir, { rewriteRelativeImportExtensions: true, ...options });
  return dir;
}

const esm = () => createApp({ ...TYPESCRIPT, 'package.json': { type: 'module' } }, ['tsx']);

for (const [how, create, args, leastNode = 20] of [
  ['TypeScript built by tsc', built, ['dist/main.js']],
  ['a build with .d.ts files and no maps', () => built({ sourceMap: false, declaration: true }), ['dist/main.js']],
  ['ES modules under tsx', esm, [...TSX, 'src/main.ts']],
  ["Node's type stripping", esm, ['src/main.ts'], 24],
  ['JavaScript with JSDoc', () => createApp(JAVASCRIPT), ['src/main.js']],
]) {
  (NODE_MAJOR >= leastNode ? describe : describe.skip)(`Spring's pointcuts on ${how}`, () => {
    let dir;
    before(() => (dir = create()));

    it('select what they would in Java, with no warning', () => {
      expect(expectSelections(dir, SELECTIONS, args).messages).to.deep.equal([]);
    });

    it('bind an argument, and print a signature', () => {
      writeFiles(dir, ASPECTS);
      const { stdout, stderr } = run(dir, { args });
      expect(stdout.split('\n'), stderr).to.deep.equal([
        'findById 7',
        'load 7',
        'register User {}',
        'saveEmployee Employee {}',
        'begin void com.example.service.EmployeeService.saveEmployee(Employee)',
        '',
      ]);
    });
  });
}

describe('a build that has lost its declarations', () => {
  let dir;
  before(() => (dir = built({ sourceMap: false })));

  function runWith(pointcut) {
    writeFiles(dir, { 'heddle.json': spyOn(pointcut) });
    return run(dir, { args: ['dist/main.js'] });
  }

  it('is reported once, with the fix, when a pointcut needs them', () => {
    const { messages, stderr, status } = runWith('execution(public * *(..))');
    expect([messages.length, status], stderr).to.deep.equal([1, 0]);
    expect(stderr).to.match(/sourceMap|source map/);
  });

  it('is not reported when names, counts and values are enough', () => {
    const { messages, hits } = runWith('execution(* save*(*, ..)) && args(Employee)');
    expect([messages, hits]).to.deep.equal([[], ['com.example.service.EmployeeService.saveEmployee']]);
  });
});
