// Turns what the command line asks for into the plan that the app is sent.
import { readPointcutArgument } from '../cli/pointcut-argument.js';
import type { Fault } from '../config/fault.js';
import { layoutOf } from './app-layout.js';
import type { AspectName, Plan, Settings, Whereabouts } from './protocol.js';

/** What the command line asks for. */
export interface Request {
  readonly pid: number;
  readonly pointcuts: readonly { readonly aspect: AspectName; readonly texts: readonly string[] }[];
  readonly root: string | undefined;
  readonly dependencies: readonly string[];
  readonly settings: Settings;
  readonly waitMs: number;
  readonly isVerbose: boolean;
}

/** `warn` is told if the app's configuration cannot be read. */
export function makePlan(request: Request, whereabouts: Whereabouts, warn: (fault: Fault) => void): Plan {
  const { root, sourceRoots, basePackage, definitions } = layoutOf(whereabouts, warn);
  return {
    scope: {
      root: request.root ?? root,
      sourceRoots,
      basePackage,
      include: ['**'],
      exclude: [],
      dependencies: request.dependencies,
    },
    entries: request.pointcuts.map(({ aspect, texts }) => ({
      aspect,
      pointcut: { kind: 'or', operands: texts.map((text) => readPointcutArgument(text, `--${aspect}`, definitions)) },
    })),
    settings: request.settings,
  };
}
