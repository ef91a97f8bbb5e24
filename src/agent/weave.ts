// The agent's side of `weave`: reads an entry that was given in code, and adds it to the session.
import path = require('node:path');
import { type AspectModule, aspectModulesOf } from '../aspects/user/aspect-module.js';
import { ENTRY, isBuiltIn } from '../config/description.js';
import type { Document } from '../config/document.js';
import { type Entry, readEntry, type WrittenEntry } from '../config/entry.js';
import { Fault } from '../config/fault.js';
import { validate } from '../config/validate.js';
import { withoutAdvice } from '../system/guard.js';
import { isObject } from '../system/intrinsics.js';
import { lazy, memoize } from '../system/memo.js';
import { sayOnce } from '../system/messages.js';
import { stopWhenIdle } from '../system/process/ending.js';
import { shortPath } from '../system/short-path.js';
import { earlierModulesIn } from './earlier-modules.js';
import { watchForLateCopies } from './late-copies.js';
import type { Session, WovenEntry } from './session.js';
import type { Caller } from './weave-hook.js';

/** What all calls of `weave` share. It is made outside them, or it would keep the first caller's context alive. */
const stateOf = memoize((session: Session) => ({
  count: 0,
  reachEarlierModules: earlierModulesIn(session),
  stopAtExit: lazy(() => {
    stopWhenIdle(session.stop);
    process.on('exit', session.stop);
  }),
}));

/** Gives the function that removes the entry. Throws a `Fault` if it cannot be added. */
export function weave(session: Session, given: unknown, caller: Caller): () => void {
  const state = stateOf(session);
  let woven: WovenEntry | undefined = withoutAdvice(() => wovenEntryOf(session, given, caller, ++state.count));
  state.reachEarlierModules();
  const lateCopies = watchForLateCopies(session);
  session.changeWoven((all) => [...all, woven!]);
  const [headline, ...details] = lateCopies();
  if (headline !== undefined) sayOnce(headline, ...details.slice(0, -1), 'call weave() before those copies are made');
  if (session.aspects().some(({ hasStop }) => hasStop)) state.stopAtExit();
  return () => {
    const leaving = woven;
    woven = undefined;
    if (leaving) session.changeWoven((all) => all.filter((one) => one !== leaving));
  };
}

function wovenEntryOf(session: Session, given: unknown, { file, line }: Caller, id: number): WovenEntry {
  const place = file === undefined ? 'weave()' : `weave() at ${shortPath(file)}:${line}`;
  const document: Document = {
    value: given,
    locate: () => place,
    fault: (_, message, ...details) => new Fault(`${place}: ${message}`, ...details),
  };
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    throw new Fault(`${place}: it takes one entry`, "try: weave({ use: 'log', pointcut: 'within(Cart)' })");
  const { use } = given as { use?: unknown };
  const named = isObject(use) ? { ...given, use: nameOf(use) } : given;
  const defined: object = Object.fromEntries(Object.entries(named).filter(([, value]) => value !== undefined));
  validate(defined, ENTRY, ['entry'], document);

  const written = defined as WrittenEntry;
  const { file: configurationFile, definitions } = session.configuration();
  const isOwn = !isBuiltIn(written.use);
  // The options of a user's aspect need not be JSON.
  const read = readEntry(isOwn ? { ...written, options: {} } : written, ['entry'], {
    document,
    dir: path.dirname(configurationFile),
    definitions,
  });
  const options = isOwn ? (written.options ?? {}) : read.options;
  const entry: Entry = { ...read, options, fingerprint: () => `weave ${id}` };
  if (!isObject(use)) return { entry, module: findModule(entry, file) };
  // The advice object itself is `this`, unless the entry has something to put on it.
  const isItself = typeof use !== 'function' && !written.options && !written.inject;
  return { entry, module: { file: file ?? '', isInline: true, exports: () => (isItself ? () => use : use) } };
}

function nameOf(use: object): string {
  return typeof use === 'function' && use.name !== '' && use.name !== 'use' && !isBuiltIn(use.name)
    ? use.name
    : 'weave()';
}

/** A path is tried from the calling file, as an import would be, and then from the configuration's folder. */
function findModule(entry: Entry, caller: string | undefined): AspectModule | undefined {
  try {
    if (caller !== undefined) return aspectModulesOf({ entries: [{ ...entry, dir: path.dirname(caller) }] })[0];
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
  }
  return aspectModulesOf({ entries: [entry] })[0];
}
