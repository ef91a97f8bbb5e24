const { expect } = require('chai');
const { compile, createApp } = require('../support/app.js');
const { expectSelections, TSX } = require('./selections.js');

const DECORATED = {
  'src/marks/marks.ts': `export const Service = (): any => () => {};
    export const Audited = (): any => () => {};
    export function Sensitive(..._: any[]): any {}`,
  'src/main.ts': `import { Audited as Logged, Sensitive, Service } from './marks/marks.js';
    @Sensitive class Card {}
    @Service()
    class Payments {
      @Logged() charge(card: Card): void {}
      @Logged() static open(): void {}
      refund(amount: number): void {}
    }
    class Trial extends Payments { charge(card: Card): void {} }
    Payments.open();
    new Payments().charge(new Card());
    new Trial().charge(new Card());
    new Trial().refund(1);`,
};

const SELECTIONS = {
  '@annotation(marks.Audited)': 'Payments.open Payments.charge',
  '@within(Service)': 'Payments.open Payments.charge Payments.refund',
  '@target(Service)': 'Payments.charge',
  '@this(Service)': 'Payments.charge',
  '@args(Sensitive)': 'Payments.charge Trial.charge',
  'execution(!@Audited * (@Service *).*(..))': 'Trial.charge Payments.refund',
};

for (const experimentalDecorators of [true, false]) {
  describe(`${experimentalDecorators ? 'legacy' : 'standard'} decorators`, () => {
    const config = { exclude: ['**/marks/**'] };

    for (const sourceMap of [true, false]) {
      it(`are annotations in a tsc build ${sourceMap ? 'with' : 'without'} maps`, () => {
        const dir = createApp(DECORATED);
        compile(dir, { experimentalDecorators, sourceMap });
        expectSelections(dir, SELECTIONS, ['dist/main.js'], config);
      });
    }

    it('are annotations under tsx', () => {
      const tsconfig = { compilerOptions: { experimentalDecorators, target: 'es2022' } };
      const dir = createApp({ ...DECORATED, 'tsconfig.json': tsconfig }, ['tsx']);
      expectSelections(dir, SELECTIONS, [...TSX, 'src/main.ts'], config);
    });
  });
}

const NEST = {
  'src/users/users.service.ts': `import { Injectable } from '@nestjs/common';
    @Injectable()
    export class UsersService {
      find(id: string): string { return 'user ' + id; }
      remove(id: string): string { return 'removed ' + id; }
    }`,
  'src/auth/roles.guard.ts': `import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
    import { Reflector } from '@nestjs/core';
    export const Role = Reflector.createDecorator<string>();
    @Injectable()
    export class RolesGuard implements CanActivate {
      constructor(private readonly reflector: Reflector) {}
      canActivate(context: ExecutionContext): boolean {
        return this.reflector.get(Role, context.getHandler()) === context.switchToHttp().getRequest().headers.role;
      }
    }`,
  'src/users/users.controller.ts': `import { Controller, Delete, Get, Param, UseGuards } from '@nestjs/common';
    import { Role, RolesGuard } from '../auth/roles.guard.js';
    import { UsersService } from './users.service.js';
    @Controller('users')
    export class UsersController {
      constructor(private readonly users: UsersService) {}
      @Get(':id')
      async show(@Param('id') id: string): Promise<string> { return this.users.find(id); }
      @Delete(':id') @Role('admin') @UseGuards(RolesGuard)
      drop(@Param('id') id: string): string { return this.users.remove(id); }
    }`,
  'src/main.ts': `import { Module } from '@nestjs/common';
    import { NestFactory } from '@nestjs/core';
    import { UsersController } from './users/users.controller.js';
    import { UsersService } from './users/users.service.js';
    @Module({ controllers: [UsersController], providers: [UsersService] })
    class AppModule {}
    NestFactory.create(AppModule, { logger: false }).then(async (app) => {
      await app.listen(0, '127.0.0.1');
      for (const [method, role] of [['GET', 'guest'], ['DELETE', 'guest'], ['DELETE', 'admin']]) {
        const response = await fetch((await app.getUrl()) + '/users/7', { method, headers: { role } });
        const body = await response.text();
        console.log(response.ok ? body : response.status);
      }
      await app.close();
    });`,
};

describe('an unmodified NestJS app', () => {
  const selections = {
    '@within(Injectable)': 'UsersService.find RolesGuard.canActivate RolesGuard.canActivate UsersService.remove',
    '@annotation(Get)': 'UsersController.show',
    '@annotation(nestjs.common.Delete) && @annotation(auth.Role)': 'UsersController.drop',
    'execution(* (@Controller *).*(@Param (*)))': 'UsersController.show UsersController.drop',
  };
  const typed = {
    'execution(boolean CanActivate.*(ExecutionContext))': 'RolesGuard.canActivate RolesGuard.canActivate',
  };

  for (const [type, sourceMap] of [
    ['commonjs', true],
    ['module', true],
    ['commonjs', false],
  ]) {
    it(`has its methods selected, and keeps its routes and guards, as ${type} ${sourceMap ? 'with' : 'without'} maps`, () => {
      const dir = createApp({ ...NEST, 'package.json': { type } }, ['@nestjs/common', '@nestjs/core']);
      compile(dir, { experimentalDecorators: true, emitDecoratorMetadata: true, sourceMap });
      const { stdout } = expectSelections(dir, { ...selections, ...(sourceMap && typed) }, ['dist/main.js']);
      expect(stdout).to.equal('user 7\n403\nremoved 7\n');
    });
  }
});
