// Turns what the command line asks for into the plan that the app is sent.
import { installedAppOf } from '../config/own-code.js';
import { checkPointcutArgument, readPointcutArgument } from '../config/pointcut-argument.js';
import { kindsOfFlag } from '../config/run-flags.js';
import { JOIN_POINT_KINDS } from '../pointcut/model.js';
import { guessWhereabouts, layoutOf } from './app-layout.js';
import type { Plan, PlanEntry, Settings, Whereabouts } from './protocol.js';

/** What the command line asks for. */
export interface Request {
  readonly pid: number;
  readonly pointcuts: readonly { readonly aspect: PlanEntry['aspect']; readonly texts: readonly string[] }[];
  readonly root: string | undefined;
  readonly dependencies: readonly string[];
  readonly settings: Settings;
  readonly waitMs: number;
  readonly isVerbose: boolean;
}

/** Finds a mistake in a pointcut before the app is touched, as far as that can be done from outside. */
export function checkRequest(request: Request): void {
  const whereabouts = guessWhereabouts(request.pid);
  if (whereabouts) return void makePlan(request, whereabouts);
  for (const { aspect, texts } of request.pointcuts)
    for (const text of texts) checkPointcutArgument(text, `--${aspect}`);
}

export function makePlan(request: Request, whereabouts: Whereabouts): Plan {
  const { root, sourceRoots, basePackage, definitions } = layoutOf(whereabouts);
  const isDiagnose = request.pointcuts.some(({ aspect }) => aspect === 'diagnose');
  return {
    hasOwnScope: request.root !== undefined || request.dependencies.length > 0,
    scope: {
      root: request.root ?? root,
      sourceRoots,
      basePackage,
      include: ['**'],
      exclude: [],
      dependencies: isDiagnose ? installedAppOf(whereabouts.script) : request.dependencies,
    },
    entries: request.pointcuts.map(({ aspect, texts }) => ({
      aspect,
      kinds: isDiagnose ? JOIN_POINT_KINDS : kindsOfFlag(texts.join(' ')),
      pointcut: { kind: 'or', operands: texts.map((text) => readPointcutArgument(text, `--${aspect}`, definitions)) },
    })),
    settings: request.settings,
  };
}
