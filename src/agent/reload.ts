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
import { watchForLateCopies } from './late-copies.js';
import type { Session } from './session.js';

const FIXED_KEYS = ['root', 'sourceRoots', 'basePackage'] as const;

/** Applies each save of the configuration. Every thread and fork does so for itself, and one of them speaks. */
export function reloadOnSave(session: Session, first: Configuration, firstText: string, reloaded: () => void): void {
  const { file } = first;
  const speaks = isMainThread && !isForkOfWoven();
  const tell = speaks ? say : () => {};
  let appliedText = firstText;
  let lastText = firstText;
  let lastFault = '';

  function reload(): void {
    const text = withoutAdvice(() => readConfigurationText(file));
    if (text === appliedText && lastFault === '') return;
    // Each new text gets an answer, even if that is the same fault.
    if (text !== lastText) [lastText, lastFault] = [text, ''];
    const configuration = withoutAdvice(() => withRunFlags(parseConfiguration(text, file)));
    const lateCopies = speaks ? watchForLateCopies(session) : () => [];
    const { started, stopped } = session.apply(configuration);
    [appliedText, lastFault] = [text, ''];
    bequeathConfiguration(file, text);
    const fixed = FIXED_KEYS.filter((key) => String(configuration.scope[key]) !== String(first.scope[key]));
    tell(
      `reloaded ${shortPath(file)}: ${started} started, ${stopped} stopped`,
      ...lateCopies(),
      ...fixed.map((key) => `"${key}" decides names, so it changes only with a restart`),
      ...(configuration.watch ? [] : ['"watch" is now off, so later saves need a restart']),
    );
    if (!configuration.watch) unwatch();
    reloaded();
  }

  const unwatch = watchConfiguration(file, () => {
    try {
      reload();
    } catch (error) {
      const { message, details } = error instanceof Fault ? error : new Fault(`${shortPath(file)}: ${causeOf(error)}`);
      if (message !== lastFault)
        tell(message, ...details, 'nothing has changed: the last good configuration stays in effect');
      lastFault = message;
    }
  });
}
