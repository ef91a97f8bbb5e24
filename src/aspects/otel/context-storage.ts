// A probe cannot run the app's code inside `context.with`. It enters a context, and later restores the one before.
import asyncHooks = require('node:async_hooks');
import type * as Api from '@opentelemetry/api';
import { apply, defineProperty } from '../../system/intrinsics.js';

const { AsyncLocalStorage } = asyncHooks;

export interface ContextStorage {
  /** Gives what `restore` takes. */
  enter(context: Api.Context): unknown;
  restore(stored: unknown): void;
}

const storages = new WeakMap<Api.ContextManager, ContextStorage>();

export function storageOf(manager: Api.ContextManager): ContextStorage {
  if (!storages.has(manager)) {
    const own = Object.values(manager).find((value) => value instanceof AsyncLocalStorage);
    storages.set(manager, own ? entering(own, (context) => context) : overlayOn(manager));
  }
  return storages.get(manager)!;
}

function entering<Stored>(
  storage: asyncHooks.AsyncLocalStorage<Stored>,
  storedFor: (context: Api.Context) => Stored,
): ContextStorage {
  return {
    enter(context) {
      const outer = storage.getStore();
      const stored = storedFor(context);
      if (stored !== outer) storage.enterWith(stored);
      return outer;
    },
    restore: (stored) => storage.enterWith(stored as Stored),
  };
}

/** For a manager of another kind: Heddle's context is the active one, until the manager's own changes. */
function overlayOn(manager: Api.ContextManager): ContextStorage {
  const storage = new AsyncLocalStorage<{ readonly beneath: Api.Context; readonly context: Api.Context }>();
  const { active } = manager;
  const ownContext = (): Api.Context => apply(active, manager, []);
  const value = (): Api.Context => {
    const [own, overlay] = [ownContext(), storage.getStore()];
    return overlay?.beneath === own ? overlay.context : own;
  };
  defineProperty(manager, 'active', { value, writable: true, configurable: true });
  return entering(storage, (context) => ({ beneath: ownContext(), context }));
}
