import { AsyncLocalStorage } from 'node:async_hooks';
import { Around, Aspect, Order } from 'heddle';
import type { ProceedingJoinPoint } from 'heddle';
import { database } from '../src/com/example/database/Database.js';
import type { Connection } from '../src/com/example/database/Database.js';

interface Transaction {
  readonly id: number;
  readonly connection: Connection;
  isCommitted: boolean;
  /** What a nested call threw. As in Spring, that dooms the transaction even if the caller catches it. */
  nestedFailure?: { cause: unknown };
}

function print({ id }: Transaction, step: string, { signature }: ProceedingJoinPoint): void {
  console.error(`transaction ${id}: ${step} ${signature}`);
}

/** Runs each `@Transactional` method in a transaction. One that is called by another joins its transaction. */
@Aspect
@Order(10)
export default class TransactionAspect {
  // Follows each request through its awaits, so concurrent requests never see each other's transaction.
  readonly #storage = new AsyncLocalStorage<Transaction>();
  #count = 0;

  @Around('@annotation(Transactional)')
  transactional(joinPoint: ProceedingJoinPoint): Promise<unknown> {
    const current = this.#current();
    return current ? this.#join(current, joinPoint) : this.#begin(joinPoint);
  }

  /** The repositories need no change: inside a transaction, they are handed its connection. */
  @Around('execution(* com.example.database.Database.connection())')
  connection(joinPoint: ProceedingJoinPoint): unknown {
    return this.#current()?.connection ?? joinPoint.proceed();
  }

  /** Work that outlives a commit goes on by itself. After a rollback it keeps the closed connection, and fails. */
  #current(): Transaction | undefined {
    const transaction = this.#storage.getStore();
    return transaction?.isCommitted ? undefined : transaction;
  }

  async #begin(joinPoint: ProceedingJoinPoint): Promise<unknown> {
    const engine = await database.engine();
    let transaction: Transaction | undefined;
    try {
      return await engine.transaction(async (connection) => {
        transaction = { id: ++this.#count, connection, isCommitted: false };
        print(transaction, 'begin', joinPoint);
        const result = await this.#storage.run(transaction, () => joinPoint.proceed());
        if (transaction.nestedFailure) throw new Error('rolled back: a nested call failed', transaction.nestedFailure);
        transaction.isCommitted = true;
        return result;
      });
    } catch (error) {
      // The commit itself may be what failed.
      if (transaction) transaction.isCommitted = false;
      throw error;
    } finally {
      if (transaction) print(transaction, transaction.isCommitted ? 'commit' : 'rollback', joinPoint);
    }
  }

  async #join(transaction: Transaction, joinPoint: ProceedingJoinPoint): Promise<unknown> {
    print(transaction, 'join', joinPoint);
    try {
      return await joinPoint.proceed();
    } catch (cause) {
      transaction.nestedFailure ??= { cause };
      throw cause;
    }
  }
}
