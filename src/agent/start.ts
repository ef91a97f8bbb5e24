// What `node --require heddle/agent` runs.
import path = require('node:path');
import { parseConfiguration } from '../config/configuration.js';
import { readConfigurationText } from '../config/decode.js';
import { Fault, shortPath } from '../config/fault.js';
import { CONFIGURATION_NAME, findConfiguration } from '../config/find.js';
import { declareHandOver, isHandOverTaken } from '../loader/receivers.js';
import { say, sayOnce } from '../system/messages.js';
import { bequeathConfiguration, inheritedConfiguration, isLoaderThread, isMainThread } from '../system/threads.js';
import { Progress } from '../weaver/rule.js';
import { stopAtEnd } from './ending.js';
import { entryScript, isForkOfWoven, isLauncher } from './launchers.js';
import { progressOf } from './progress.js';
import type * as Reload from './reload.js';
import { createSession, type Session } from './session.js';
import type * as Unmatched from './unmatched.js';

const EXIT_FAULT = 2;

export function startAgent(): void {
  if (isHandOverTaken()) return;
  // A loader's own modules pass through the hooks too, and may come back edited.
  if (isLoaderThread) return declareHandOver(() => undefined);
  const script = isMainThread ? entryScript() : undefined;
  if (isLauncher(script)) return;
  try {
    weaveApp(script);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    if (process.env.HEDDLE_ON_ERROR === 'warn') {
      return sayOnce(error.message, ...error.details, 'the app runs unwoven, since HEDDLE_ON_ERROR is "warn"');
    }
    say(error.message, ...error.details);
    process.exit(EXIT_FAULT);
  }
}

function weaveApp(script: string | undefined): void {
  const file = inheritedConfiguration?.file ?? locateConfiguration(script);
  if (file === undefined) return;
  const text = inheritedConfiguration?.text ?? readConfigurationText(file);
  const configuration = parseConfiguration(text, file);
  bequeathConfiguration(file, text);
  const session = createSession(configuration, script);
  session.apply(configuration);
  if (configuration.watch || session.aspects().some(({ hasStop }) => hasStop)) stopAtEnd(session.stop);
  process.on('exit', () => reportAtExit(session, script));
  if (configuration.watch) (require('./reload.js') as typeof Reload).reloadOnSave(session, configuration, text);
}

function locateConfiguration(script: string | undefined): string | undefined {
  const { file, distrusted } = findConfiguration([process.cwd(), ...(script ? [script] : [])]);
  // A child may start in another folder.
  if (file !== undefined && process.env.HEDDLE_CONFIG) process.env.HEDDLE_CONFIG = file;
  if ((file !== undefined && distrusted.length === 0) || isForkOfWoven()) return file;
  for (const other of distrusted) {
    sayOnce(
      `passed over ${other}: it is another user's, in a folder that anyone can write to`,
      'to use it, name it in HEDDLE_CONFIG',
    );
  }
  if (file !== undefined) return file;
  const where = shortPath(path.resolve());
  sayOnce(`no ${CONFIGURATION_NAME} in or above ${where}, so the app runs unwoven; "heddle init" writes one`);
  return undefined;
}

function reportAtExit(session: Session, script: string | undefined): void {
  session.report();
  const isIdle = (text: string): boolean =>
    progressOf(text) === Progress.Nothing || progressOf(text) === Progress.Refused;
  const idle = session.aspects().flatMap(({ rules }) => rules.filter(({ written }) => isIdle(written.text)));
  if (idle.length === 0 || !isMainThread || isForkOfWoven()) return;
  (require('./unmatched.js') as typeof Unmatched).reportUnmatched(idle, session, script);
}
