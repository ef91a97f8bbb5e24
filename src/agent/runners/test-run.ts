// The agent in a test run. Aspects start only where the app runs, and the runner's own process speaks for the whole run.
import { endWaitingCalls } from '../../advice/observation.js';
import type { Configuration } from '../../config/configuration.js';
import { CONFIGURATION_NAME } from '../../config/find.js';
import { addTap } from '../../loader/taps.js';
import { type AnyFunction, apply, existsSync, NativePromise } from '../../system/intrinsics.js';
import { lazy } from '../../system/memo.js';
import { say } from '../../system/messages.js';
import { ownFile } from '../../system/own-files.js';
import { isInherited } from '../../system/process/forks.js';
import { type RunnerRole, runnerRoleOf } from '../../system/process/runners.js';
import { appRealm, enterRealm } from '../../system/realms.js';
import { findRunnerExportsWith } from '../../system/runner-exports.js';
import { isMainThread, isMarked, mark } from '../../system/threads.js';
import { reportIdleAtExit } from '../idle-entries.js';
import type { Session } from '../session.js';
import { startWithApp } from '../worker-start.js';
import type { ImportingTest } from './importing-test.js';
import { createRunFolder, isRunOf, joinRunFolder, type RunFolder } from './run-folder.js';
import { confineWeave, refuseWeave } from './test-weave.js';
import { exportsNamed, vitestStateIn } from './vitest-state.js';
import { askWorkersToStop, stopWhenAsked } from './worker-end.js';

/** These files configure the runner, and are no part of the app. */
const TOOL_CONFIGURATIONS = ['**/{jest,vitest,vite,babel}.config.*', '**/.babelrc.*'];

const HAS_RUN_APP = 'the app has run';
const HAS_WOVEN = 'a test has called weave';

/** The run that this process belongs to, once it has joined one. */
let folder: RunFolder | undefined;

/** Call before anything may be said. */
export function enterTestRun(role: RunnerRole): void {
  folder = role === 'command' ? createRunFolder() : joinRunFolder();
}

/** For a runner's own thread. `start` is called once, when that is about to run a file of the app. */
export function startWithTests(
  session: Session,
  given: Configuration,
  role: RunnerRole,
  start: (configuration: Configuration) => void,
): void {
  const configuration = {
    ...given,
    scope: { ...given.scope, exclude: [...TOOL_CONFIGURATIONS, ...given.scope.exclude] },
  };
  let isStarted = false;
  function startOnce(): void {
    if (isStarted) return;
    isStarted = true;
    start(configuration);
    if (role === 'worker') reportToRunner(session);
  }
  if (role === 'command') {
    // This finds a faulty aspect before any worker does, and gives the pointcuts to judge at the end.
    session.apply(switchedOff(configuration));
    leadRun(session, configuration.file);
  } else session.standBy(configuration);
  if (isMainThread) session.beforeWeaving(startOnce);
  else startWithApp(session, startOnce);
  followModules(session, startOnce);
}

/** For a process whose aspects have started as usual: a command that loads Jest, or a child of a test. */
export function joinTests(session: Session, configurationFile: string, loadsModules: boolean): void {
  if (!folder && isRunOf(configurationFile)) {
    enterTestRun('worker');
    process.on('exit', () => handOver(session));
  } else if (!folder && loadsModules) {
    enterTestRun('command');
    leadRun(session, configurationFile);
  }
  if (loadsModules) followModules(session, () => {});
}

/** For a test that imports `heddle` where no agent runs. The entries of `heddle.json` do not start then. */
export function standByForWeave(test: ImportingTest, open: () => [Session, Configuration]): void {
  const isCounting = Object.keys(require.cache).some((file) => file.includes('collect-v8-coverage'));
  const obstacle = test.obstacle ?? (isCounting ? "Jest measures coverage with V8's counters" : undefined);
  if (obstacle !== undefined) return refuseWeave(obstacle);
  const [session, configuration] = open();
  session.apply({ ...configuration, entries: [] });
  if (test.evaluate('Object') !== Object) enterRealm(test.evaluate);
  followModules(session, () => {}, test.loaded);
}

function switchedOff(configuration: Configuration): Configuration {
  const entries = configuration.entries.map((entry) => ({
    ...entry,
    enabled: false,
    fingerprint: () => `off ${entry.fingerprint()}`,
  }));
  return { ...configuration, entries };
}

function followModules(session: Session, start: () => void, unedited: readonly string[] = []): void {
  const noteApp = lazy(() => mark(HAS_RUN_APP));
  const endEntries = confineWeave(session, unedited, () => (mark(HAS_WOVEN), start()));
  const modules = session.loader.followRunner({
    beforeAppFile: () => (noteApp(), start()),
    afterContext(files) {
      endWaitingCalls();
      session.report();
      endEntries();
      session.weaver.forget(files);
      session.injector()?.clear();
    },
  });
  findRunnerExportsWith((name) => {
    const vitest = vitestStateIn(appRealm().globals);
    return vitest ? exportsNamed(vitest, name) : session.weaver.exportsNamed(name).map((exported) => exported.get());
  });
  // Jest checks for leaks before the next context begins.
  addTap({
    pattern: /\/jest-runtime\/build\/index\.js$/,
    take: (_, exports) =>
      afterTeardown((exports as { default?: { prototype?: Teardown } }).default?.prototype, modules.endContext),
  });
}

interface Teardown {
  teardown?: AnyFunction;
}

function afterTeardown(prototype: Teardown | undefined, listener: () => void): void {
  const previous = prototype?.teardown;
  if (!previous) return;
  prototype.teardown = function teardown(...args) {
    listener();
    return apply(previous, this, args);
  };
}

function leadRun(session: Session, configurationFile: string): void {
  mark(configurationFile);
  askWorkersToStop();
  // Vitest does not pass its own flags on to its workers.
  if (!isInherited())
    process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(ownFile('agent/index.js'))}`;
  // In front of the listener that removes the folder.
  process.prependListener('exit', () => isMarked(HAS_RUN_APP) && judgeRun(session, configurationFile));
}

function judgeRun(session: Session, configurationFile: string): void {
  session.report();
  session.loader.noteLoaded(folder?.files() ?? []);
  // The tests may load only a part of the app, so as with forks, an entry is no mistake if it fits a file on disk.
  reportIdleAtExit(session, { configurationFile, script: process.argv[1], hasForked: () => true });
  if (session.aspects().length > 0 || isMarked(HAS_WOVEN) || existsSync(configurationFile)) return;
  say(
    `there is no ${CONFIGURATION_NAME}, and no test has called weave(), so nothing was woven; "heddle init" writes one`,
  );
}

function reportToRunner(session: Session): void {
  const finish = lazy(() => handOver(session));
  process.on('exit', finish);
  // A thread that the app has started must end as the app tells it to.
  if (runnerRoleOf(process.argv[1])) stopWhenAsked(() => (finish(), NativePromise.all(session.stop())));
}

/** Leaves what the runner's own process needs to judge the run. */
function handOver(session: Session): void {
  session.report();
  folder?.addFiles(session.loader.texts().keys());
}
