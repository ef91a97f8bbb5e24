// What all policies share: each method gets a policy of its own, with the options of its annotation.
import type { Advice, Signature } from '../../advice/aspect.js';
import type { Document } from '../../config/document.js';
import type { Entry } from '../../config/entry.js';
import { Fault } from '../../config/fault.js';
import { readTypeFilter } from '../../config/pointcuts.js';
import { POLICY_OPTIONS } from '../../config/policy-options.js';
import { validate } from '../../config/validate.js';
import type { TypePattern } from '../../pointcut/syntax.js';
import { causeOf } from '../../system/messages.js';
import { functionName } from '../../values/reflection.js';
import { Call } from './call.js';
import { Method } from './method.js';

/** What a policy needs besides its options. */
export interface Setting {
  readonly entry: Entry;
  /** Compiles a type pattern into a test of what was thrown. */
  errorFilter(pattern: TypePattern): (error: unknown) => boolean;
}

/** Decides one call, at once or later. It holds the state of one method. */
export type Policy = (call: Call) => void;

/** Checks the options, with a `Fault`, and gives the function that makes a method's policy. */
export type PolicyFactory<Options> = (options: Options, setting: Setting) => () => Policy;

/** An option without a default, which an annotation may yet give. */
class MissingOption extends Fault {}

export function needed<Value>(value: Value | undefined, key: string, example: Value): Value {
  if (value !== undefined) return value;
  throw new MissingOption(`the option "${key}" is missing`, `try: "options": { "${key}": ${example} }`);
}

/** The test for an option `on`. */
export function errorTestOf(on: string | undefined, { errorFilter }: Setting): (error: unknown) => boolean {
  return on === undefined ? () => true : errorFilter(readTypeFilter({ text: on, locate: () => '"on"' }));
}

export function createPolicyAspect(define: PolicyFactory<never>, setting: Setting): Advice {
  const { entry } = setting;
  const annotation = (entry.options.annotation as string | undefined)?.replace(/^@/, '');
  checkCompletion(setting);
  /** Makes the policy of a method that has no annotation. */
  let usual: () => Policy;
  try {
    usual = define(entry.options as never, setting);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    if (!(error instanceof MissingOption && annotation)) throw entry.fault('options', error.message, ...error.details);
    usual = () => refusing(error.message, `give it in @${annotation}, or in the entry's options`);
  }

  function policyOf(signature: Signature): Policy {
    if (annotation === undefined) return usual();
    try {
      const given = signature.annotation(annotation)?.args[0];
      if (given === undefined) return usual();
      return define({ ...entry.options, ...overridesIn(given, entry.use) } as never, setting)();
    } catch (error) {
      const place = `${signature.file}:${signature.line}`;
      if (error instanceof Fault) return refusing(`in @${annotation}, ${error.message}`, place, ...error.details);
      // The annotation's values cannot be known.
      return refusing(causeOf(error).replace(/^heddle: /, ''), place);
    }
  }

  const methods = new WeakMap<Signature, { readonly method: Method; readonly policy: Policy }>();
  return {
    around(joinPoint) {
      const { signature, kind } = joinPoint;
      let known = methods.get(signature);
      if (!known) {
        const policy =
          kind === 'method-execution'
            ? policyOf(signature)
            : refusing('it is a constructor', 'leave it out of the pointcut');
        methods.set(signature, (known = { method: new Method(entry, signature), policy }));
      }
      const call = new Call(joinPoint, known.method);
      known.policy(call);
      return call.result();
    },
  };
}

function refusing(cause: string, ...details: string[]): Policy {
  return (call) => {
    call.refuse(cause, ...details);
    call.pass();
  };
}

function checkCompletion({ entry }: Setting): void {
  const other = entry.completion.find((kind) => kind !== 'promise' && kind !== 'thenable' && kind !== 'callback');
  if (other === undefined) return;
  const hint = 'a policy takes "promise", "thenable" and "callback"';
  throw entry.fault('completion', `${entry.use} needs one answer to a call, so it cannot take "${other}"`, hint);
}

const ANNOTATION: Document = {
  value: undefined,
  locate: () => '',
  fault: (_, message, ...details) => new Fault(message, ...details),
};

/** `@Retry(5)` means `@Retry({ attempts: 5 })`. Files are named only in the configuration. */
function overridesIn(given: unknown, use: string): object {
  const all = Object.entries(POLICY_OPTIONS[use as keyof typeof POLICY_OPTIONS].keys);
  const allowed = all.filter(([key, shape]) => key !== 'annotation' && !('isPath' in shape));
  const isOptions = typeof given === 'object' && given !== null && !Array.isArray(given);
  const written = isOptions ? Object.entries(given) : [[allowed[0]![0], given]];
  const overrides: Record<string, unknown> = Object.fromEntries(written.filter(([, value]) => value !== undefined));
  // A decorator can name the classes themselves.
  const classes = [overrides.on].flat().map(functionName);
  if (classes.length > 0 && !classes.includes('')) overrides.on = classes.join(' || ');
  validate(overrides, { type: 'object', keys: Object.fromEntries(allowed) }, ['options'], ANNOTATION);
  return overrides;
}
