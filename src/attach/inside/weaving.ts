// Weaves the modules that are loaded, a step at a time, and unweaves them at once.
import { adoptFile } from '../../loader/adoption.js';
import { createReach } from '../../loader/reach.js';
import { offerToTaps } from '../../loader/taps.js';
import { read } from '../../patch/slot.js';
import { releaseToString } from '../../patch/source-text.js';
import { sourceMapAddress } from '../../source/maps/source-map.js';
import type { SourceFile } from '../../source/source-file.js';
import { say } from '../../system/messages.js';
import { isOwnFile } from '../../system/own-files.js';
import { redirectStderr } from '../../system/stderr.js';
import { createLoadedTexts } from '../../weaver/loaded-texts.js';
import { createWeaver } from '../../weaver/weaver.js';
import type { Ended, Plan, Woven } from '../protocol.js';
import { createAspects } from './aspects.js';
import { reportEarlyReferences } from './early-references.js';
import { loadedModules } from './loaded-modules.js';
import { createOutput, type Connection } from './output.js';
import { readRunningTexts } from './running-texts.js';

export interface Weaving {
  readonly steps: Generator<void, Woven | undefined>;
  /** It may come between any two steps. */
  end(): Omit<Ended, 'kind' | 'hasExited'>;
}

/** A file is parsed in one step, while the app waits. */
const MAX_CODE_LENGTH = 1_000_000;
const USE_THE_AGENT = 'to reach it, start the app with the agent and "watch": true';

export function createWeaving(plan: Plan, connection: Connection): Weaving {
  const { scope, entries, settings } = plan;
  const output = createOutput(settings, connection);
  redirectStderr({ write: output.write, isColoured: settings.isColoured });
  const aspects = createAspects(plan, output, connection);
  const reach = createReach({ scope, selectors: aspects.rules, isLive: false, aspectFiles: [] });
  const loaded = createLoadedTexts();
  const weaver = createWeaver({
    placeOf: reach.placeOf,
    texts: loaded,
    isDebugging: false,
    uneditedAdvice: () => USE_THE_AGENT,
  });

  function isInScope(file: string): boolean {
    const source = isOwnFile(file) ? undefined : reach.sourceOf(file, '');
    return source !== undefined && !reach.exclusionOf(source);
  }

  function* weave(): Generator<void, Woven> {
    weaver.apply(aspects.rules);
    const modules = loadedModules();
    yield;
    const texts = yield* readRunningTexts([...modules.keys()].filter(isInScope));
    const sources = [...texts].map(([file, text]) => reach.sourceOf(file, text)!);
    reportUnloaded(scope.dependencies, sources);
    for (const { file, text } of sources) loaded.add(file, text);
    for (const source of sources) {
      yield;
      const { file, text, place } = source;
      if (text.length - (sourceMapAddress(text)?.length ?? 0) <= MAX_CODE_LENGTH) {
        adoptFile(weaver, reach, file, text, modules.get(file)!);
      } else if (reach.reaches(source)) {
        say(
          `cannot weave ${place.path}: parsing over ${MAX_CODE_LENGTH} characters would stall the app`,
          USE_THE_AGENT,
        );
      }
    }
    const woven = weaver.woven();
    yield* reportEarlyReferences(woven, sources);
    // Masking goes by the names of parameters, which would otherwise be read in the middle of a first call.
    const showsValues = settings.values || entries.some(({ aspect }) => aspect === 'log');
    for (const signature of showsValues ? woven : []) yield void signature.parameterNames;
    aspects.start();
    for (const [file, exports] of modules) offerToTaps(file, read(exports));
    const unmatched = aspects.unmatched();
    return { kind: 'woven', methods: woven.length, unmatched, files: unmatched.length > 0 ? [...texts.keys()] : [] };
  }

  const steps: Weaving['steps'] = weave();
  return {
    steps,
    end() {
      weaver.apply([]);
      const left = weaver.woven().map(({ fullName }) => fullName);
      if (left.length === 0) releaseToString();
      weaver.release();
      steps.return(undefined);
      aspects.stop();
      // A call in flight ends with the advice that it began with, and must not print to the app's stderr.
      redirectStderr({ write: discard, isColoured: false });
      return { calls: aspects.calls(), omitted: output.omitted(), left };
    },
  };
}

function reportUnloaded(dependencies: readonly string[], sources: readonly SourceFile[]): void {
  const loaded = new Set(sources.map(({ place }) => place.dependency));
  for (const name of dependencies) {
    if (!/[*?{[]/.test(name) && !loaded.has(name)) say(`--dependency ${name}: the app has loaded no such package`);
  }
}

function discard(): void {}
