const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const esbuild = require('esbuild');
const { compile, createApp, linkPackages, PROJECT, run, writeFiles } = require('../../support/app.js');

/** Each block of the page that begins with its file's name. */
const RECIPES = Object.fromEntries(
  [...fs.readFileSync(path.join(PROJECT, 'docs/nestjs.md'), 'utf8').matchAll(/```\w+\n\/\/ (\S+)\n([^]*?)```/g)].map(
    ([, file, text]) => [file, text],
  ),
);

const APP = {
  'src/marks.ts': `import { SetMetadata } from '@nestjs/common';
    export enum Role { Admin = 'admin', Guest = 'guest' }
    export const Roles = (...roles: Role[]) => SetMetadata('roles', roles);
    export const Transactional = () => SetMetadata('transactional', true);
    export const Audited = (action: string) => SetMetadata('audited', action);
    export const Memo = (): MethodDecorator => (_target, _key, descriptor: PropertyDescriptor) => {
      const original = descriptor.value;
      let answer: unknown;
      descriptor.value = function () {
        return (answer ??= original.call(this));
      };
    };`,
  'src/current-user.ts': `import { AsyncLocalStorage } from 'node:async_hooks';
    import { Injectable } from '@nestjs/common';
    @Injectable()
    export class CurrentUser {
      readonly storage = new AsyncLocalStorage<{ name: string; role: string }>();
      get() {
        return this.storage.getStore();
      }
    }`,
  'src/database.ts': `import { Injectable } from '@nestjs/common';
    @Injectable()
    export class Database {
      async transaction(work: () => Promise<unknown>) {
        try {
          const result = await work();
          console.log('commit');
          return result;
        } catch (error) {
          console.log('rollback');
          throw error;
        }
      }
    }`,
  'src/audit.repository.ts': `import { Inject, Injectable } from '@nestjs/common';
    import { Database } from './database.js';
    console.log('the repository loads');
    export enum Outcome { Done = 'done', Failed = 'failed' }
    @Injectable()
    export class AuditRepository {
      readonly records: object[] = [];
      constructor(@Inject(Database) readonly database: Database) {}
      async save(record: object) {
        this.records.push(record);
      }
    }`,
  'src/payroll.ts': `import { ConflictException, Controller, Get, Inject, Injectable, Param } from '@nestjs/common';
    import { AuditRepository } from './audit.repository.js';
    import { Audited, Memo, Role, Roles, Transactional } from './marks.js';
    @Injectable()
    export class PayrollService {
      @Roles(Role.Admin)
      async salaries() {
        return 'salaries';
      }
      @Roles(Role.Admin)
      @Memo()
      budget() {
        return 'budget';
      }
      @Roles(Role.Admin)
      @Audited('refund')
      @Transactional()
      async refund(id: string) {
        if (id === '0') throw new ConflictException();
        return 'refunded';
      }
    }
    @Controller()
    export class PayrollController {
      constructor(
        @Inject(PayrollService) private readonly payroll: PayrollService,
        @Inject(AuditRepository) private readonly audit: AuditRepository,
      ) {}
      @Get('salaries') salaries() {
        return this.payroll.salaries();
      }
      @Get('budget') budget() {
        return this.payroll.budget();
      }
      @Get('refund/:id') refund(@Param('id') id: string) {
        return this.payroll.refund(id);
      }
      @Roles(Role.Admin)
      @Get('records') records() {
        return this.audit.records;
      }
    }`,
  'src/main.ts': `import 'reflect-metadata';
    import { once } from 'node:events';
    import { get } from 'node:http';
    import { text } from 'node:stream/consumers';
    import { Module } from '@nestjs/common';
    import { NestFactory } from '@nestjs/core';
    import { AuditRepository } from './audit.repository.js';
    import { CurrentUser } from './current-user.js';
    import { Database } from './database.js';
    import { PayrollController, PayrollService } from './payroll.js';
    @Module({ controllers: [PayrollController], providers: [PayrollService, AuditRepository, CurrentUser, Database] })
    class AppModule {}
    async function main() {
      const app = await NestFactory.create(AppModule, { logger: ['error'] });
      const { storage } = app.get(CurrentUser);
      app.use((request: any, _response: any, next: () => void) => {
        storage.run({ name: 'ann', role: request.headers.role }, next);
      });
      await app.listen(0, '127.0.0.1');
      for (const route of ['salaries', 'budget', 'refund/1', 'refund/0', 'records']) {
        for (const role of ['admin', 'guest']) {
          const [response] = await once(get((await app.getUrl()) + '/' + route, { headers: { role } }), 'response');
          const body = await text(response);
          console.log(role, route, response.statusCode === 200 ? body : response.statusCode);
        }
      }
      await app.close();
    }
    void main();`,
};

const EXPECTED = `the repository loads
admin salaries salaries
guest salaries 403
admin budget budget
guest budget 403
commit
admin refund/1 refunded
guest refund/1 403
rollback
admin refund/0 409
guest refund/0 403
admin records [{"action":"refund","outcome":"done","user":"ann"},{"action":"refund","outcome":"failed","user":"ann"}]
guest records 403
`;

/** NestJS as one CommonJS file, which loads in a fraction of the time that tsx takes for its many ES modules. */
function bundledNest() {
  const { outputFiles } = esbuild.buildSync({
    stdin: { contents: "export * from '@nestjs/common'; export * from '@nestjs/core';", resolveDir: PROJECT },
    bundle: true,
    platform: 'node',
    write: false,
    logLevel: 'error',
    external: ['@nestjs/microservices', '@nestjs/websockets', 'class-*', 'file-type', 'reflect-metadata'],
    supported: { 'dynamic-import': false },
  });
  return {
    'node_modules/@nestjs/common/index.js': outputFiles[0].text,
    'node_modules/@nestjs/core/index.js': "module.exports = require('@nestjs/common');",
  };
}

describe('the recipes for NestJS', () => {
  for (const type of ['commonjs', 'module']) {
    describe(`in a package of the type ${type}`, () => {
      let dir;
      before(() => {
        dir = createApp({ ...APP, ...RECIPES, 'package.json': { type } }, ['heddle', 'tsx', 'reflect-metadata']);
        if (type === 'module') linkPackages(dir, ['@nestjs']);
        else writeFiles(dir, bundledNest());
        compile(dir, { experimentalDecorators: true, emitDecoratorMetadata: true });
      });

      it('guard, audit and transact in the built app', () => {
        const { stdout, stderr } = run(dir, { args: ['dist/main.js'] });
        expect([stdout, stderr]).to.deep.equal([EXPECTED, '']);
      });

      it('do the same under tsx, with one copy of each module', () => {
        writeFiles(dir, { 'heddle.json': RECIPES['heddle.json'].replace(/dist(\/aspects\/\w+)\.js/g, 'src$1.ts') });
        const { stdout, stderr } = run(dir, { args: ['--import', 'tsx', 'src/main.ts'] });
        expect([stdout, stderr]).to.deep.equal([EXPECTED, '']);
      });
    });
  }
});
