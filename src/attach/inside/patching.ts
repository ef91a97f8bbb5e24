// Without the probes of an agent, an attach puts shells on what the loaded modules export.
import type { Watcher } from '../../agent/shared-probes.js';
import { adoptFile } from '../../loader/adoption.js';
import { createReach } from '../../loader/reach.js';
import { readRunningTexts } from '../../loader/running-texts.js';
import { releaseToString } from '../../patch/source-text.js';
import { DEFAULT_KINDS } from '../../pointcut/model.js';
import { sourceMapAddress } from '../../source/maps/source-map.js';
import type { SourceFile } from '../../source/source-file.js';
import { OBSERVERS_GUARD } from '../../system/guard.js';
import { say } from '../../system/messages.js';
import { isOwnFile } from '../../system/own-files.js';
import { createLoadedTexts } from '../../weaver/loaded-texts.js';
import { createRule, type Rule } from '../../weaver/rule.js';
import { createWeaver } from '../../weaver/weaver.js';
import { type Plan, showsValues } from '../protocol.js';
import { reportEarlyReferences } from './early-references.js';
import type { Strategy } from './weaving.js';

/** A file is parsed in one step, while the app waits. */
const MAX_CODE_LENGTH = 1_000_000;
const USE_THE_AGENT = 'to reach it, start the app with the agent and "watch": true';

/** What has loaded can only be patched, which reaches methods alone. */
function ruleOf({ pointcut, observer, note }: Watcher): Rule {
  const selector = { pointcut, kinds: DEFAULT_KINDS, needsValues: true };
  return createRule(selector, { observer, name: 'attach', guard: OBSERVERS_GUARD }, note);
}

export function byPatching({ scope, entries }: Plan, watchers: readonly Watcher[]): Strategy {
  const rules = watchers.map(ruleOf);
  const reach = createReach({ scope, selectors: rules, isLive: false, aspectFiles: [] });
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

  const weave: Strategy['weave'] = function* (modules) {
    weaver.apply(rules);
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
    if (entries.some(({ aspect }) => aspect !== 'diagnose')) yield* reportEarlyReferences(woven, sources);
    // Masking goes by the names of parameters, which would otherwise be read in the middle of a first call.
    for (const signature of entries.some(showsValues) ? woven : []) yield void signature.parameterNames;
    return { methods: woven.length, files: [...texts.keys()] };
  };

  return {
    weave,
    frameAt: weaver.frameAt,
    unweave() {
      weaver.apply([]);
      const left = weaver.woven().map(({ fullName }) => fullName);
      if (left.length === 0) releaseToString();
      return left;
    },
    release: weaver.release,
  };
}

function reportUnloaded(dependencies: readonly string[], sources: readonly SourceFile[]): void {
  const loaded = new Set(sources.map(({ place }) => place.dependency));
  for (const name of dependencies) {
    if (!/[*?{[]/.test(name) && !loaded.has(name)) say(`--dependency ${name}: the app has loaded no such package`);
  }
}
