// An entry that matched nothing is reported at exit, with what would most likely mend it.
import { withoutAdvice } from '../advice/guard.js';
import type * as Catalogue from '../explain/catalogue.js';
import type * as Verdict from '../explain/verdict.js';
import type { Reach } from '../loader/reach.js';
import type { SourceFile } from '../source/source-file.js';
import { readSourceMap } from '../source/source-map.js';
import { existsSync } from '../system/intrinsics.js';
import { say } from '../system/messages.js';
import { closest } from '../system/suggestion.js';
import { Progress } from '../weaver/rule.js';
import type { LiveAspect } from './aspect.js';
import { nearestNames } from './nearest-names.js';
import { progressOf } from './progress.js';
import type { Session } from './session.js';

type Rules = LiveAspect['rules'];

/** A search for the nearest names delays the exit, so a large app gets fewer, and always one. */
const MAX_SEARCHES = 5;
const MAX_FILES_SEARCHED = 1000;

export function reportUnmatched(
  idle: Rules,
  session: Session,
  { script, hasForked }: { script: string | undefined; hasForked: boolean },
): void {
  withoutAdvice(() => {
    const reach = session.reach();
    const texts = new Map([...session.loader.texts()].filter(([file]) => !reach.plan.aspectFiles.includes(file)));
    const named = [...texts].flatMap(([file, text]) => reach.sourceOf(file, text) ?? []);
    const included = named.filter((source) => !reach.exclusionOf(source));
    const ownLoader = /[\\/](jest|vitest)(-[\w-]+)?[\\/]/.exec([script, ...texts.keys()].join('\n'))?.[1];
    // With NODE_OPTIONS, a tool that a script runs before the app has the agent too.
    if (!ownLoader && /[\\/]node_modules[\\/]/.test(script ?? '') && included.length === 0) return;
    // So does a `node -p`. Nor is there anything to mend here if the entry script is missing.
    if (![...texts.keys()].some((file) => existsSync(file))) return;

    const causes = [
      ...causesOf(included, named, ownLoader, reach.plan.scope.root),
      ...(hasForked ? [] : unloadedPackages(reach, named)),
    ];
    (hasForked ? unmatchedOnDisk(idle, reach) : idle).forEach(({ pointcut, written }, index) => {
      const headline = `${written.locate(0)}: ${written.text.replace(/\s+/g, ' ').slice(0, 300)} matched nothing`;
      if (progressOf(written.text) === Progress.Refused) {
        return say(headline, 'methods that it may match were called, but never with values that fit it');
      }
      const nearest =
        index < MAX_SEARCHES && index * included.length < MAX_FILES_SEARCHED ? nearestNames(pointcut, included) : [];
      const names = nearest.length > 0 ? [`the nearest names: ${nearest.join(', ')}`] : [];
      say(headline, ...names, ...causes, '"heddle explain --why NAME" shows why a method is not selected');
    });
  });
}

/** What a fork has matched cannot be known here, so only a pointcut that fits no file at all is reported. */
function unmatchedOnDisk(rules: Rules, reach: Reach): Rules {
  const { catalogueOf, sourcesOf } = require('../explain/catalogue.js') as typeof Catalogue;
  const { verdictOf } = require('../explain/verdict.js') as typeof Verdict;
  const { methods } = catalogueOf(sourcesOf(reach, reach.isListed).filter(reach.reaches), reach, true);
  return rules.filter(({ pointcut }) => methods.every(({ method }) => verdictOf(pointcut, method) === 'never'));
}

function causesOf(included: SourceFile[], named: SourceFile[], ownLoader: string | undefined, root: string): string[] {
  if (ownLoader)
    return [`${ownLoader} loads modules by itself, past Node's hooks: run the app or its tests with plain node`];
  const bundle = included.find(isBundle);
  if (bundle)
    return [
      `${bundle.place.path} is a bundle, which has lost its folders and so its packages: run the unbundled build`,
    ];
  if (included.length > 0) return [];
  const isExcluded = named.some(({ place }) => place.dependency === undefined);
  return [
    isExcluded
      ? '"include" and "exclude" keep out every file that was loaded'
      : `no file under ${root} was loaded: check "root"`,
  ];
}

function unloadedPackages({ plan }: Reach, named: readonly SourceFile[]): string[] {
  const loaded = [...new Set(named.flatMap(({ place }) => place.dependency ?? []))];
  return plan.scope.dependencies
    .filter((name) => !/^node:|[*?{[]/.test(name) && !loaded.includes(name))
    .map((name) => {
      const near = closest(name, loaded);
      return `"${name}" of "dependencies" was never loaded${near ? `: did you mean "${near}"?` : ''}`;
    });
}

function isBundle({ file, text }: SourceFile): boolean {
  const paths = text.match(/^\/\/ [\w./@-]+\.[cm]?[jt]sx?$/gm)?.length ?? 0;
  return (
    paths > 1 ||
    /__webpack_require__|__commonJS|__nccwpck_require__/.test(text) ||
    (readSourceMap(file, text)?.sources.length ?? 0) > 1
  );
}
