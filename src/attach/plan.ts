// Turns what the command line asks for into the plan that the app is sent.
import { installedAppOf } from '../config/own-code.js';
import { readPointcutArgument } from '../config/pointcut-argument.js';
import { kindsOfFlag } from '../config/run-flags.js';
import { JOIN_POINT_KINDS } from '../pointcut/model.js';
import { siblingsUsedBy } from '../source/workspaces.js';
import { guessAppLocation, layoutOf } from './app-layout.js';
import type { Plan, PlanEntry, Settings, AppLocation } from './protocol.js';

export interface RequestedEntry extends Pick<PlanEntry, 'aspect' | 'options'> {
  readonly pointcut: string;
  /** What was typed, for messages. */
  readonly label: string;
}

/** What the command line asks for. */
export interface AttachRequest {
  readonly pid: number;
  readonly entries: readonly RequestedEntry[];
  readonly root: string | undefined;
  readonly dependencies: readonly string[];
  readonly settings: Settings;
  readonly waitMs: number;
  readonly isVerbose: boolean;
}

/** Finds a mistake in the use of named pointcuts before the app is touched, if that can be done from outside. */
export function checkRequest(request: AttachRequest): void {
  const location = guessAppLocation(request.pid);
  if (location) makePlan(request, location);
}

export function makePlan(request: AttachRequest, location: AppLocation): Plan {
  const { root, sourceRoots, basePackage, definitions, redact } = layoutOf(request.pid, location);
  const isDiagnose = request.entries.some(({ aspect }) => aspect === 'diagnose');
  return {
    hasOwnScope: request.root !== undefined || request.dependencies.length > 0,
    scope: {
      root: request.root ?? root,
      sourceRoots,
      basePackage,
      include: ['**'],
      exclude: [],
      dependencies: isDiagnose
        ? [...installedAppOf(location.script), ...siblingsUsedBy(request.root ?? root)]
        : request.dependencies,
    },
    entries: request.entries.map(({ aspect, pointcut, options }) => ({
      aspect,
      options: isDiagnose ? { ...options, redact } : options,
      kinds: isDiagnose ? JOIN_POINT_KINDS : kindsOfFlag(pointcut),
      pointcut: readPointcutArgument(pointcut, `--${aspect}`, definitions),
    })),
    settings: request.settings,
  };
}
