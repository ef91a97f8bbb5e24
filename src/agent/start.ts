// What `node --require heddle/agent` runs.
import path = require('node:path');
import { type Configuration, parseConfiguration } from '../config/configuration.js';
import { Fault } from '../config/fault.js';
import type * as RequiredEntries from '../config/required.js';
import { withRunFlags } from '../config/run-flags.js';
import { isAppFile } from '../loader/app-files.js';
import { declareRuntime, isRuntimeDeclared } from '../loader/runtime.js';
import { lazy } from '../system/memo.js';
import { say, sayOnce } from '../system/messages.js';
import { isOwnFile } from '../system/own-files.js';
import { stopWhenIdle } from '../system/process/ending.js';
import { isInherited, markAsApp, watchForForks } from '../system/process/forks.js';
import { entryScript, isLauncher } from '../system/process/launchers.js';
import { isUnderRunner, type RunnerRole, runnerRoleOf, TEST_RUN_VARIABLE } from '../system/process/runners.js';
import { deferred, whenStarted } from '../system/process/started.js';
import { openStderr } from '../system/stderr.js';
import {
  bequeathConfiguration,
  inheritedConfiguration,
  isInTestRun,
  isLoaderThread,
  isMainThread,
  noteAgent,
} from '../system/threads.js';
import type * as AspectImports from './aspect-imports.js';
import { EXIT_FAULT, failClosed } from './fail-closed.js';
import { reportIdleAtExit, reportIdleNow } from './idle-entries.js';
import type * as LateImport from './late-import.js';
import { locateConfiguration } from './locate.js';
import type * as Reload from './reload.js';
import type { ImportingTest } from './runners/importing-test.js';
import type * as TestRun from './runners/test-run.js';
import { createSession, type Session } from './session.js';
import type * as SharedProbes from './shared-probes.js';
import type * as WorkerStart from './worker-start.js';
import { isAgentImportedFirst, watchForWorkers } from './workers.js';

interface Found {
  readonly file: string;
  readonly text: string;
}

export function startAgent(): void {
  if (isRuntimeDeclared()) return;
  // A loader's own modules pass through the hooks too, and may come back edited.
  if (isLoaderThread) return declareRuntime([], () => undefined);
  noteAgent();
  const script = isMainThread ? entryScript() : undefined;
  if (isLauncher(script)) return;
  openStderr();
  // A thread does not know its script yet.
  const role = isMainThread ? runnerRoleOf(script) : isUnderRunner() ? 'worker' : undefined;
  if (role) testRun().enterTestRun(role);
  // Tests may bring their own entries.
  const found = inheritedConfiguration ?? handlingFaults(() => locateConfiguration(script, role !== undefined));
  if (found) handlingFaults(() => weaveApp(found, script, role), found);
}

/** For `weave` in a thread that has no session. It needs no `heddle.json`, and throws the faults of one. */
export function startLate(): void {
  const { configuration, text, script } = openLate();
  runSession(createSession(configuration, script, true), configuration, text, script);
}

/** For a test that imports `heddle` under a runner that has no agent. It throws as `startLate` does. */
export function startInTest(test: ImportingTest): void {
  testRun().standByForWeave(test, () => {
    const { configuration } = openLate();
    return [createSession(configuration, process.argv[1]), configuration];
  });
}

function openLate(): { configuration: Configuration; text: string; script: string | undefined } {
  noteAgent();
  openStderr();
  const script = isMainThread ? entryScript() : undefined;
  const { file, text } = inheritedConfiguration ?? locateConfiguration(script, true)!;
  return { configuration: withRunFlags(parseConfiguration(text, file)), text, script };
}

function testRun(): typeof TestRun {
  return require('./runners/test-run.js') as typeof TestRun;
}

/** A fault ends the process, unless HEDDLE_ON_ERROR is "warn" and the configuration has no required entry. */
function handlingFaults<Result>(work: () => Result, found?: Found): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    if (found && (require('../config/required.js') as typeof RequiredEntries).mayHaveRequired(found.text, found.file))
      failClosed(error);
    if (process.env.HEDDLE_ON_ERROR === 'warn') {
      return void sayOnce(error.message, ...error.details, 'the app runs unwoven, since HEDDLE_ON_ERROR is "warn"');
    }
    // Each worker of a test run meets the same fault.
    (isInTestRun() ? sayOnce : say)(error.message, ...error.details);
    process.exit(EXIT_FAULT);
  }
}

function weaveApp(found: Found, script: string | undefined, role: RunnerRole | undefined): void {
  const { file, text } = found;
  const base = (name: string): string | undefined => inheritedConfiguration?.bases?.get(name);
  const configuration = withRunFlags(parseConfiguration(text, file, { base }));
  bequeathConfiguration(file, text, configuration.bases);
  if (!module.isPreloading && !process.mainModule && !isAgentImportedFirst())
    (require('./late-import.js') as typeof LateImport).warnOfLateImport(
      isMainThread ? script : process.argv[1],
      configuration.entries,
    );
  const session = createSession(configuration, script);
  const run = (current: Configuration = configuration): void => runSession(session, current, text, script);
  const runLater = (given?: Configuration): void => handlingFaults(() => run(given), found);
  if (role) return testRun().startWithTests(session, configuration, role, runLater);
  if (process.env[TEST_RUN_VARIABLE]) testRun().joinTests(session, file, false);
  session.loader.whenJestLoads(() => testRun().joinTests(session, file, true));
  if (isMainThread && module.isPreloading && /\.(m?ts|tsx)$/.test(script ?? '')) {
    const { startAfterImports } = require('./aspect-imports.js') as typeof AspectImports;
    return startAfterImports(session, configuration, () => runLater());
  }
  if (isMainThread) return run();
  session.standBy(configuration);
  (require('./worker-start.js') as typeof WorkerStart).startWithApp(session, () => runLater());
}

function runSession(session: Session, configuration: Configuration, text: string, script: string | undefined): void {
  const { file, scope, watch } = configuration;
  const isInScope = (other: string): boolean => {
    const source = session.reach().sourceOf(path.resolve(scope.root, other), '');
    return source !== undefined && !isOwnFile(source.file) && !session.reach().exclusionOf(source);
  };
  // What could not be woven in a file is reported when it has run, and a file with a top-level `await` may never end.
  session.beforeWeaving(deferred(session.report));
  if (isMainThread && isInherited()) session.beforeWeaving(lazy(() => markAsApp(file)));
  if (isInherited() && isAppFile(session.reach(), script ?? '')) markAsApp(file);
  session.apply(configuration);
  if (isMainThread && configuration.entries.some(({ use }) => use === 'diagnose'))
    (require('./shared-probes.js') as typeof SharedProbes).shareProbes(session, configuration);

  const mustStop = watch || session.aspects().some(({ hasStop }) => hasStop);
  if (mustStop) stopWhenIdle(session.stop);
  const circumstances = { configurationFile: file, script, hasForked: watchForForks(isInScope) };
  const reportWorkers = watchForWorkers(isInScope);
  // A test run is judged as a whole, at its end.
  const isJudge = (): boolean => isMainThread && !isInTestRun();
  // One listener for all, since each counts towards Node's warning of too many.
  process.on('exit', () => {
    if (mustStop) session.stop();
    reportWorkers();
    session.report();
    if (isJudge()) reportIdleAtExit(session, circumstances);
  });
  const reportIdle = (): void => void (isJudge() && reportIdleNow(session, circumstances));
  if (isMainThread) whenStarted(() => session.loader.texts().size, reportIdle);
  if (watch) (require('./reload.js') as typeof Reload).reloadOnSave(session, configuration, text, deferred(reportIdle));
}
