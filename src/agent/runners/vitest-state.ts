// What Vitest keeps of its worker, in a global variable. It has no public way to ask for this from outside a test file.
import { isObject, isProxy } from '../../system/intrinsics.js';

interface Task {
  readonly type: string;
  readonly file?: object;
  readonly concurrent?: boolean;
  onFinished?: unknown[];
}

type Modules = ReadonlyMap<string, { readonly promise?: unknown; readonly exports?: unknown }>;

export interface VitestState {
  readonly filepath?: string;
  current?: Task;
  readonly evaluatedModules?: { readonly idToModuleMap: Modules };
  /** Before version 4. */
  readonly moduleCache?: Modules;
}

export function vitestStateIn(globals: object): VitestState | undefined {
  return Reflect.get(globals, '__vitest_worker__') as VitestState | undefined;
}

/** By file, the exports of each module that has begun to run. */
export function modulesOf({ evaluatedModules, moduleCache }: VitestState): Map<string, unknown> {
  const modules = [...(evaluatedModules?.idToModuleMap ?? moduleCache ?? [])];
  return new Map(modules.flatMap(([file, { promise, exports }]) => (promise ? [[file, exports]] : [])));
}

/** An export is a getter that only reads a variable. A mocked module is a proxy, which throws for unknown names. */
export function exportsNamed(state: VitestState, name: string): unknown[] {
  return [...modulesOf(state).values()].flatMap((exports) => {
    try {
      return isObject(exports) && !isProxy(exports)
        ? [Reflect.get(exports, name), Reflect.get(exports, 'default')]
        : [];
    } catch {
      // It is not initialised yet.
      return [];
    }
  });
}
