import { type Configuration, parseConfiguration } from '../config/configuration.js';
import { readConfigurationText } from '../config/decode.js';
import { Fault } from '../config/fault.js';
import { withRunFlags } from '../config/run-flags.js';
import { watchConfiguration } from '../config/watch.js';
import { withoutAdvice } from '../system/guard.js';
import { causeOf, say } from '../system/messages.js';
import { isForkOfWoven } from '../system/process/forks.js';
import { shortPath } from '../system/short-path.js';
import { bequeathConfiguration, isMainThread } from '../system/threads.js';
import { importAspects } from './aspect-imports.js';
import { watchForLateCopies } from './late-copies.js';
import type { Session } from './session.js';

const FIXED_KEYS = ['root', 'sourceRoots', 'basePackage'] as const;

/** Applies each save of the configuration or a base. Every thread and fork does so for itself, and one of them reports it. */
export function reloadOnSave(session: Session, first: Configuration, firstText: string, reloaded: () => void): void {
  const { file } = first;
  const speaks = isMainThread && !isForkOfWoven();
  const tell = speaks ? say : () => {};
  const watches = new Map<string, () => void>();
  let applied = new Map([[file, firstText], ...first.bases]);
  let lastText = firstText;
  let lastFault = '';

  function reload(mayWait: boolean): void {
    const text = withoutAdvice(() => readConfigurationText(file));
    const isApplied = ([name, known]: [string, string]): boolean => known === (name === file ? text : textOf(name));
    if (lastFault === '' && [...applied].every(isApplied)) return;
    // Each new text gets an answer, even if that is the same fault.
    if (text !== lastText) [lastText, lastFault] = [text, ''];
    const configuration = withoutAdvice(() => withRunFlags(parseConfiguration(text, file, { base: watch })));
    const imports = mayWait && withoutAdvice(() => importAspects(configuration));
    if (imports) return void imports.then(() => tryReload(false));
    const lateCopies = speaks ? watchForLateCopies(session) : () => [];
    const { started, stopped } = session.apply(configuration);
    [applied, lastFault] = [new Map([[file, text], ...configuration.bases]), ''];
    bequeathConfiguration(file, text, configuration.bases);
    const fixed = FIXED_KEYS.filter((key) => String(configuration.scope[key]) !== String(first.scope[key]));
    tell(
      `reloaded ${shortPath(file)}: ${started} started, ${stopped} stopped`,
      ...lateCopies(),
      ...fixed.map((key) => `"${key}" decides names, so it changes only with a restart`),
      ...(configuration.watch ? [] : ['"watch" is now off, so later saves need a restart']),
    );
    if (!configuration.watch) watches.forEach((unwatch) => unwatch());
    reloaded();
  }

  function tryReload(mayWait: boolean): void {
    try {
      reload(mayWait);
    } catch (error) {
      const { message, details } = error instanceof Fault ? error : new Fault(`${shortPath(file)}: ${causeOf(error)}`);
      if (message !== lastFault)
        tell(message, ...details, 'nothing has changed: the last good configuration stays in effect');
      lastFault = message;
    }
  }

  /** A base is watched as soon as it is named, so that making or mending it counts as a save. */
  function watch(name: string): undefined {
    const onSave = (): void => tryReload(true);
    if (!watches.has(name)) watches.set(name, watchConfiguration(name, onSave));
  }

  for (const name of applied.keys()) watch(name);
}

function textOf(base: string): string | undefined {
  try {
    return withoutAdvice(() => readConfigurationText(base));
  } catch {
    // The reload says why, at the place that names the base.
    return undefined;
  }
}
