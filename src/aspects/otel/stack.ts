// V8 formats a stack when it is first read, and keeps the text. Reading it plainly would run the app's
// `Error.prepareStackTrace`, and hide from the app's own logs what it later adds to the message.
import { apply, getOwnPropertyDescriptor, isObject, isProxy, ownValue } from '../../system/intrinsics.js';
import { withProperty } from '../../system/with-property.js';
import { boundedText } from '../../values/bounded-text.js';
import type { NameTest } from '../../values/secret-names.js';

type Format = (error: object, sites: NodeJS.CallSite[]) => string;

const HOOK = 'prepareStackTrace';
const MAX_FRAMES = 50;
const MAX_FRAME_LENGTH = 500;
const MAX_STACK_LENGTH = 100_000;
const NativeError = Error;

/** From Node 22, `stack` is an accessor of the engine's. */
const engineGetter = withHook(
  () => '',
  () => getOwnPropertyDescriptor(new NativeError(), 'stack')?.get,
);

/** Node's own formatter applies source maps. */
const installed = ownValue(NativeError, HOOK);
const format: Format =
  isObject(installed) && ownValue(installed, 'name') === 'ErrorPrepareStackTrace'
    ? (installed as Format)
    : (_, sites) => sites.map((site) => `\n    at ${String(site)}`).join('');

function withHook<Result>(hook: Format, work: () => Result): Result | undefined {
  return withProperty(NativeError, HOOK, hook, work);
}

function peek(error: object): unknown {
  let text: string | undefined;
  try {
    return withHook(
      (_, sites) => {
        text = format({}, sites);
        // V8 keeps no text of a formatting that throws, so the app can still format the stack itself.
        throw text;
      },
      () => {
        const { get, value } = getOwnPropertyDescriptor(error, 'stack') ?? {};
        return get && get === engineGetter ? apply(get, error, []) : value;
      },
    );
  } catch {
    return text;
  }
}

/** The `at …` lines of an error's stack, read without changing the error or running the app's code. */
export function stackFramesOf(error: unknown, isSecret: NameTest): string[] {
  const stack = isObject(error) && !isProxy(error) ? peek(error) : undefined;
  if (typeof stack !== 'string' || stack.length > MAX_STACK_LENGTH) return [];
  return stack
    .split('\n')
    .filter((line) => line.startsWith('    at '))
    .slice(0, MAX_FRAMES)
    .map((line) => boundedText(line, MAX_FRAME_LENGTH, isSecret));
}
