const { expect } = require('chai');
const { heddle } = require('../cli/support.js');
const { compile, createApp, run, spyOn, writeFiles } = require('../support/app.js');

describe('the nearest names for a pointcut with an annotation', () => {
  let dir;
  before(() => {
    dir = createApp({
      'src/marks.ts': `export function Cached(..._: unknown[]): void {}
        export function Service(..._: unknown[]): void {}
        export function Valid(..._: unknown[]): void {}`,
      'src/main.ts': `import { Cached as Memo, Service, Valid } from './marks.js';
        @Service
        class Bank {
          /** @Transactional */
          transfer(): void {}
          @Memo
          balance(@Valid account: string): void {}
        }
        new Bank().transfer();`,
    });
    compile(dir, { experimentalDecorators: true });
  });

  for (const [pointcut, nearest] of [
    ['@annotation(Transactionl)', '@Transactional'],
    ['@within(Servcie) && execution(* transfer(..))', '@Service'],
    ['within(@Servce *)', '@Service'],
    ['execution(* *(@Vaild (*)))', '@Valid'],
    ['execution(@Cahced * balance(..))', '@Cached'],
    ['execution(@Cached * balnace(..))', 'Bank.balance'],
    ['execution(!@Missing * balnace(..))', 'Bank.balance'],
  ]) {
    it(`start with ${nearest} for ${pointcut}, in explain and from the agent`, () => {
      writeFiles(dir, { 'heddle.json': spyOn(pointcut) });
      expect(heddle(dir, ['explain']).stdout).to.include(`the nearest names: ${nearest}`);
      expect(run(dir, { args: ['dist/main.js'] }).stderr).to.include(`the nearest names: ${nearest}`);
    });
  }
});
