// What `node --require heddle/agent` runs.
import path = require('node:path');
import { parseConfiguration } from '../config/configuration.js';
import { Fault } from '../config/fault.js';
import { withRunFlags } from '../config/run-flags.js';
import { declareHandOver, isHandOverTaken } from '../loader/receivers.js';
import { say, sayOnce } from '../system/messages.js';
import {
  bequeathConfiguration,
  inheritedConfiguration,
  isLoaderThread,
  isMainThread,
  noteAgent,
} from '../system/threads.js';
import { Progress } from '../weaver/rule.js';
import { saveCaches } from './code-cache.js';
import { stopWhenIdle } from './ending.js';
import { isForkOfWoven, watchForForks } from './forks.js';
import { entryScript, isLauncher } from './launchers.js';
import { locateConfiguration } from './locate.js';
import { progressOf } from './progress.js';
import type * as Reload from './reload.js';
import { createSession, type Session } from './session.js';
import type * as Unmatched from './unmatched.js';
import { watchForWorkers } from './workers.js';

const EXIT_FAULT = 2;

export function startAgent(): void {
  if (isHandOverTaken()) return;
  // A loader's own modules pass through the hooks too, and may come back edited.
  if (isLoaderThread) return declareHandOver(() => undefined);
  noteAgent();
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
  const { file, text } = inheritedConfiguration ?? locateConfiguration(script) ?? {};
  if (file === undefined || text === undefined) return;
  const configuration = withRunFlags(parseConfiguration(text, file));
  bequeathConfiguration(file, text);
  const session = createSession(configuration, script);
  session.apply(configuration);
  const mustStop = configuration.watch || session.aspects().some(({ hasStop }) => hasStop);
  if (mustStop) stopWhenIdle(session.stop);
  const isInScope = (other: string): boolean => {
    const source = session.reach().sourceOf(path.resolve(configuration.scope.root, other), '');
    return source !== undefined && !session.reach().exclusionOf(source);
  };
  const hasForked = watchForForks(isInScope);
  const reportWorkers = watchForWorkers(isInScope);
  // One listener for all, since each counts towards Node's warning of too many.
  process.on('exit', () => {
    if (mustStop) session.stop();
    reportWorkers();
    reportAtExit(session, script, hasForked());
    saveCaches();
  });
  if (configuration.watch) (require('./reload.js') as typeof Reload).reloadOnSave(session, configuration, text);
}

function reportAtExit(session: Session, script: string | undefined, hasForked: boolean): void {
  session.report();
  const isIdle = (text: string): boolean => [Progress.Nothing, Progress.Refused].includes(progressOf(text));
  const idle = session.aspects().flatMap(({ rules }) => rules.filter(({ written }) => isIdle(written.text)));
  if (idle.length === 0 || !isMainThread || isForkOfWoven()) return;
  (require('./unmatched.js') as typeof Unmatched).reportUnmatched(idle, session, { script, hasForked });
}
