// What the command says on stderr about an attach, around the output itself.
import { nearestNames, offerOf } from '../explain/nearest-names.js';
import { otherKindsIn } from '../explain/unmatched/on-disk.js';
import { createReach } from '../loader/reach.js';
import { DEFAULT_KINDS } from '../pointcut/model.js';
import { Failure } from '../system/failure.js';
import { readText } from '../system/intrinsics.js';
import { say } from '../system/messages.js';
import { listOf } from '../system/name-list.js';
import { writeStderr } from '../system/stderr.js';
import { counted, formatCount, formatDuration } from '../system/units.js';
import type { AttachRequest } from './plan.js';
import { hintAtChildren } from './process-checks.js';
import type { Ended, Plan, Woven } from './protocol.js';

/** A wide pointcut on a large app has something out of reach in most files. */
const MESSAGES_OF_A_KIND = 2;

const METHODS_ONLY = 'attach reaches only methods: to reach these, start the app with the agent and "joinPoints"';

export interface Reporter {
  message(text: string): void;
  /** Throws if nothing was woven. */
  woven(message: Woven, plan: Plan): void;
  /** If this is there, it is told twice a second how many requests have come. */
  readonly requests?: ((count: number) => void) | undefined;
  ended(message: Ended): void;
}

export function createReporter({ pid, entries: requested, settings, isVerbose }: AttachRequest): Reporter {
  /** By their first words, such as "cannot weave". */
  const counts = new Map<string, number>();
  const hints = new Set<string>();
  let withheld = 0;
  let isWoven = false;
  let hasMethods = false;

  function sayUnmatched({ unmatched, files, hasProbes }: Woven, { scope, entries }: Plan): void {
    const reach = createReach({ scope, selectors: [], isLive: false, aspectFiles: [] });
    const texts = new Map(files.map((file) => [file, readText(file) ?? '']));
    const sources = [...texts].flatMap(([file, text]) => reach.sourceOf(file, text) ?? []);
    for (const index of unmatched) {
      const { pointcut, kinds } = entries[index]!;
      const [others] = otherKindsIn(
        { pointcut, kinds: hasProbes ? kinds : DEFAULT_KINDS, needsValues: true },
        reach.plan,
        texts,
      );
      say(
        `${requested[index]!.label.slice(0, 300)} matched nothing`,
        ...(others ? [others, ...(hasProbes ? [] : [METHODS_ONLY])] : offerOf(nearestNames(pointcut, sources))),
      );
    }
  }

  return {
    message(text) {
      const kind = text.split(' ', 3).join(' ');
      counts.set(kind, (counts.get(kind) ?? 0) + 1);
      if (!isWoven && !isVerbose && counts.get(kind)! > MESSAGES_OF_A_KIND) return void withheld++;
      const [headline, ...details] = text.trimEnd().split('\n');
      writeStderr(`${[headline, ...details.filter((detail) => !hints.has(detail))].join('\n')}\n`);
      for (const detail of details) hints.add(detail);
    },
    woven(message, plan) {
      const { root, hasProbes } = message;
      isWoven = true;
      hasMethods = message.methods > 0;
      if (withheld > 0) {
        say(`and ${counted(withheld, 'more message')} on what is out of reach; --verbose shows all`);
      }
      sayUnmatched(message, plan);
      // A tree shows requests and queries even without the app's functions.
      if (!hasMethods && !requested.some(({ aspect, options }) => aspect === 'trace' && !options.onlyMatching)) {
        throw new Failure(
          `there is nothing to weave in process ${pid}`,
          hasProbes
            ? `its agent reaches what its "diagnose" entry selects under ${root}`
            : `attach reaches what loaded files under ${root} export; --root names another folder`,
          ...hintAtChildren(pid),
        );
      }
      const ends = [
        settings.duration !== undefined && `after ${formatDuration(settings.duration)}`,
        settings.calls !== undefined && `after ${counted(settings.calls, 'call')}`,
        'on Ctrl-C',
      ];
      const reached =
        hasProbes && hasMethods ? "its agent's probes are used" : `${counted(message.methods, 'method')} woven`;
      const woven = `${reached} under ${root}${hasMethods ? '' : ', so the trees show only requests and what they wait for'}`;
      say(`attached to process ${pid}: ${woven}; it ends ${ends.filter(Boolean).join(' or ')}`);
    },
    ended({ hasExited, calls, omitted, left }) {
      if (omitted > 0) {
        say(
          `left out ${counted(omitted, 'call')} to stay within ${formatCount(settings.linesPerSecond)} lines a second`,
          'narrow the pointcut, or use --slower-than, --stats or --rate',
        );
      }
      if (hasMethods && calls === 0) {
        say(
          `no woven method was called${requested.some(({ pointcut }) => /\bif\(/.test(pointcut)) ? ' with values that fit' : ''}`,
          'calls in worker threads, and through references that the app took before the attach, are not seen',
          ...hintAtChildren(pid),
        );
      }
      if (hasExited) return say(`process ${pid} has ended`);
      say(`detached from process ${pid}`, ...(left.length > 0 ? [describeLeft(left)] : []));
    },
  };
}

export function describeLeft(left: Ended['left']): string {
  return `${listOf(left)} got wrapped again or frozen meanwhile: a wrapper stays there, and passes calls through`;
}
