// An entry that matched nothing is reported at exit, with what would most likely mend it.
import { withoutAdvice } from '../advice/guard.js';
import type * as Catalogue from '../explain/catalogue.js';
import type * as Verdict from '../explain/verdict.js';
import type { Reach } from '../loader/reach.js';
import { formatMessage } from '../system/messages.js';
import { writeStderr } from '../system/stderr.js';
import { Progress } from '../weaver/rule.js';
import type { LiveAspect } from './aspect.js';
import { loadedFilesOf } from './loaded-files.js';
import { nearestNames, offerOf } from './nearest-names.js';
import { progressOf } from './progress.js';
import type { Session } from './session.js';
import { causesOf, isPassingBy } from './unmatched-causes.js';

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
    const loaded = loadedFilesOf(session.loader.texts(), reach);
    if (isPassingBy(loaded, script)) return;
    const causes = causesOf(loaded, reach, script, hasForked);
    const messages = (hasForked ? unmatchedOnDisk(idle, reach) : idle).map(({ pointcut, written }, index) => {
      const headline = `${written.locate(0)}: ${written.text.replace(/\s+/g, ' ').slice(0, 300)} matched nothing`;
      if (progressOf(written.text) === Progress.Refused) {
        return formatMessage(headline, ['methods that it may match were called, but never with values that fit it']);
      }
      const nearest =
        index < MAX_SEARCHES && index * loaded.listed.length < MAX_FILES_SEARCHED
          ? nearestNames(pointcut, loaded.listed, loaded.isIncluded)
          : [];
      const hint = '"heddle explain --why NAME" shows why a method is not selected';
      return formatMessage(headline, [...offerOf(nearest), ...causes, hint]);
    });
    writeStderr(messages.join(''));
  });
}

/** What a fork has matched cannot be known here, so only a pointcut that fits no file at all is reported. */
function unmatchedOnDisk(rules: Rules, reach: Reach): Rules {
  const { catalogueOf, sourcesOf } = require('../explain/catalogue.js') as typeof Catalogue;
  const { verdictOf } = require('../explain/verdict.js') as typeof Verdict;
  const { methods } = catalogueOf(sourcesOf(reach, reach.isListed).filter(reach.reaches), reach, true);
  return rules.filter(({ pointcut }) => methods.every(({ method }) => verdictOf(pointcut, method) === 'never'));
}
